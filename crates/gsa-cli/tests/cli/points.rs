//! A store finds a run by the bits of its point, so those must not depend on the platform.

use crate::support::*;

const INPUTS: &str = include_str!("distributions.toml");
const DEPENDENCE: &str = "[dependence]\npairs = [['normal', 'gamma', 0.6], ['gamma', 'cut_gumbel', -0.3], \
                          ['lognormal', 'beta', 0.4], ['normal', 'integer', 0.2]]";

/// FNV-1a of a sample, whose decimals read back to the same bits.
fn digest(folder: &Folder, flags: &str) -> u64 {
    let text = folder.stdout(&format!("sample study.toml -n 16 {flags}"));
    let add = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, add)
}

/// The digests are those of Linux on x86-64. If one changes, stored runs are orphaned.
#[test]
fn every_design_and_distribution_gives_the_same_bits_everywhere() {
    let independent = Folder::with_study(INPUTS);
    let dependent = Folder::with_study(&format!("{INPUTS}{DEPENDENCE}"));
    let ungrouped = Folder::with_study("inputs = { a = [0, 1], b = [-1, 3], c = [2, 9] }");
    let cases: [(_, _, u64); 14] = [
        (&independent, "--design full", 0x194a_5bc7_475b_a3db),
        (&independent, "--design pairs", 0x2aa4_9e1c_ded4_e50e),
        (&independent, "--design saltelli", 0x545c_be73_b210_71f4),
        (&independent, "--design radial --noisy", 0xa3e2_c34b_245c_1d12),
        (&independent, "--design permutation --sampler random", 0xfbff_aa5f_0644_99f3),
        (&independent, "--design winding-stairs", 0xfbff_aa5f_0644_99f3),
        (&independent, "--design surrogate", 0x883d_1378_46d2_33d9),
        (&independent, "--design morris", 0x8fcd_4824_35a2_971d),
        (&ungrouped, "--design fast --harmonics 2 --curve-points 64", 0x20d6_7320_0c05_c80f),
        (&ungrouped, "--design rbd-fast --harmonics 2 --curve-points 256", 0x1ada_a1ab_8107_8b5e),
        (&ungrouped, "--design fixing --harmonics 2 --curve-points 128", 0x5101_d80f_2fb7_1cc2),
        (&dependent, "--design full", 0xa58f_73ff_7cd8_f8eb),
        (&dependent, "--design permutation", 0xfb4d_2fe3_c444_e6c0),
        (&dependent, "--design surrogate", 0x6d36_f783_d00b_2cc5),
    ];
    let found = cases.map(|(folder, flags, _)| (folder, flags, digest(folder, flags)));
    let shown = |(_, flags, digest): (_, &str, u64)| format!("{flags}: {digest:#018x}");
    assert_eq!(found.map(shown), cases.map(shown));
}
