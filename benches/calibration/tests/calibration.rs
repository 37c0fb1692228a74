//! Small seeded versions of the calibration study.

use bench_calibration::{Case, TESTS, calibrate};
use gsa_stats::Index;
use gsa_study::RunOptions;

const SEEDS: u64 = 400;

/// Three standard errors of a rate near `rate`, from so many `trials`. A mean of correlated rates
/// has no more than one of them has.
fn margin(rate: f64, trials: u64) -> f64 {
    3.0 * (rate * (1.0 - rate) / trials as f64).sqrt()
}

/// Holds the mean rates over some cases to the targets as they stand, and each single rate within
/// its error. With 1,200 studies or more, a true coverage of 91% or 99% has no chance to pass.
fn assert_calibrated(cases: &[(&'static str, &str, &str, u64)]) {
    assert!(cases.len() as u64 * SEEDS >= 1200);
    let rates = |&(name, design, sampler, rows): &(_, &str, &str, u64)| {
        let case = Case::named(name).with("design", design).with("sampler", sampler);
        let rates = calibrate(&case.with("n", rows), SEEDS);
        let (worst, share) = &rates["unwarned"].lowest;
        assert!(*worst >= 0.88 - margin(0.88, SEEDS), "{name}, {design}: {share} {worst}");
        rates
    };
    let rates = Vec::from_iter(cases.iter().map(rates));
    let mean = |group: &str| {
        let means = Vec::from_iter(rates.iter().filter_map(|x| Some(x.get(group)?.mean)));
        means.iter().sum::<f64>() / means.len().max(1) as f64
    };
    assert!((0.93..0.975).contains(&mean("inputs")), "{}", mean("inputs"));
    TESTS.iter().for_each(|kind| assert!(mean(kind) <= 0.07, "{kind}: {}", mean(kind)));
}

#[test]
fn intervals_cover_and_tests_hold_their_level_with_32_rows() {
    assert_calibrated(&[
        ("ishigami", "full", "sobol", 32),
        ("ishigami", "winding-stairs", "random", 32),
        ("g-function", "pairs", "sobol", 32),
        ("borehole", "saltelli", "sobol", 32),
        ("flood", "radial", "random", 32),
        ("dependent", "permutation", "sobol", 32),
    ]);
}

#[test]
fn so_they_do_with_many_rows() {
    assert_calibrated(&[
        ("ishigami", "permutation", "sobol", 512),
        ("g-function", "radial", "random", 512),
        ("ishigami", "full", "sobol", 512),
    ]);
}

#[test]
fn so_they_do_with_noise_and_heavy_tails() {
    assert_calibrated(&[
        ("noisy ishigami", "radial", "sobol", 64),
        ("noisy ishigami", "full", "random", 128),
        ("log-normal", "radial", "sobol", 256),
    ]);
}

#[test]
fn intervals_cover_when_precision_stops_the_study() {
    let case = Case::named("ishigami").with("design", "radial").with("n", 32);
    let coverage = calibrate(&case.with("precision", 0.1), SEEDS)["inputs"].mean;
    assert!((coverage - 0.95).abs() < margin(0.95, SEEDS), "{coverage}");
}

/// With 32 batches an honest estimate lies 6 standard errors off with a chance of 1.2e-6. There are
/// some 1,500 of them, so a false alarm has a chance of about 0.2%.
#[test]
fn every_design_finds_the_published_indices() {
    let independent = ["full", "pairs", "saltelli", "radial", "permutation", "winding-stairs"];
    let cases = ["ishigami", "g-function", "borehole", "piston", "flood"]
        .map(|name| (name, &independent[..]));
    let others = [
        ("dependent", &["full", "permutation"][..]),
        ("dependent-linear", &["full", "permutation"]),
        ("harmonic", &["radial"]),
    ];
    for (name, designs) in cases.into_iter().chain(others) {
        for &design in designs {
            let case = Case::named(name).with("design", design).with("n", 8192).with("batches", 32);
            let outcome = case.draft.build().unwrap().run(&RunOptions::default()).unwrap();
            let estimates = outcome.estimates(None).unwrap();
            for (index, list) in
                Index::ALL.iter().filter_map(|&index| Some((index, estimates.list(index).ok()?)))
            {
                for (set, estimate) in list.sets().iter().zip(list.to_vec()) {
                    let Some(truth) = case.truth.get(index, &set) else { continue };
                    let is_near = (estimate.value - truth).abs() <= 6.0 * estimate.se + 1e-12;
                    assert!(
                        is_near && estimate.se < 0.05,
                        "{name} {design} {index:?} {set:?}: {estimate:?} ≠ {truth}"
                    );
                }
            }
        }
    }
}
