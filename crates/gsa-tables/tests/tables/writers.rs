use gsa_tables::{Writer, text_cell};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_reads, stream};

#[test]
fn names_stay_text_and_come_back() {
    let names = [
        "=cmd()",
        "+1",
        "-x",
        "@a",
        " =b",
        "'c",
        "'=d",
        "<script>",
        "a,b",
        "a;b",
        "say \"hi\"",
        "#1",
        "12",
        "NA",
        "two\nlines",
        "x 1",
    ];
    for name in names {
        assert!(!text_cell(name).trim_start_matches(['"', ' ']).starts_with(['=', '+', '-', '@']));
        let mut alone = Writer::csv(Vec::new(), &[name]).unwrap();
        alone.write_line(&[1.0]).unwrap();
        assert_reads(alone.finish().unwrap(), &[name], &[[1.0]]);
        let mut pair = Writer::csv(Vec::new(), &[name, "z"]).unwrap();
        pair.write_line(&[1.0, 2.0]).unwrap();
        assert_reads(pair.finish().unwrap(), &[name, "z"], &[[1.0, 2.0]]);
    }
}

#[test]
fn bare_text_is_short() {
    let mut writer = Writer::bare(Vec::new(), 4);
    writer.write_line(&[0.1, -2.0, 1e-300, f64::NAN]).unwrap();
    assert_eq!(writer.finish().unwrap(), b"0.1 -2 1e-300 NaN\n");
}

#[test]
fn an_array_must_get_the_lines_it_declared() {
    assert!(Writer::npy(Vec::new(), 1, 1).unwrap().finish().is_err());
    let mut writer = Writer::npy(Vec::new(), 1, 1).unwrap();
    assert!(writer.write_line(&[1.0, 2.0]).is_err());
    writer.write_line(&[1.0]).unwrap();
    assert!(writer.write_line(&[1.0]).is_err());
    assert_eq!(writer.finish().unwrap().len(), 128 + 8);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn every_format_keeps_every_bit(lines in prop::collection::vec(any::<[f64; 3]>(), 1..20)) {
        for mut writer in [
            Writer::csv(Vec::new(), &["a", "b", "c"]).unwrap(),
            Writer::bare(Vec::new(), 3),
            Writer::npy(Vec::new(), lines.len() as u64, 3).unwrap(),
        ] {
            lines.iter().try_for_each(|line| writer.write_line(line)).unwrap();
            let read = stream(writer.finish().unwrap()).unwrap().lines.concat();
            prop_assert!(read.iter().map(|x| x.to_bits()).eq(lines.iter().flatten().map(|x| x.to_bits())));
        }
    }
}
