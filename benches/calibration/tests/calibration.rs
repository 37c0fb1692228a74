//! Small seeded versions of the calibration study.

use bench_calibration::{Case, calibrate};
use gsa_stats::Index;
use gsa_study::RunOptions;

const SEEDS: u64 = 150;

/// Three standard errors of a rate near `rate`. A mean of correlated rates has no more than one.
fn margin(rate: f64) -> f64 {
    3.0 * (rate * (1.0 - rate) / SEEDS as f64).sqrt()
}

fn assert_calibrated(case: &Case) {
    let rates = calibrate(case, SEEDS);
    let coverage = &rates["inputs"];
    assert!((0.95 - margin(0.95)..0.995).contains(&coverage.mean), "{}: {coverage:?}", case.name);
    assert!(coverage.lowest.0 >= 0.88 - margin(0.88), "{}: {coverage:?}", case.name);
    for rejections in
        ["zero", "interaction", "contribution", "greater"].iter().filter_map(|kind| rates.get(kind))
    {
        assert!(rejections.mean <= 0.05 + margin(0.05), "{}: {rejections:?}", case.name);
    }
}

#[test]
fn intervals_cover_and_tests_hold_their_level() {
    for (name, design, sampler) in [
        ("ishigami", "full", "sobol"),
        ("ishigami", "permutation", "sobol"),
        ("ishigami", "winding-stairs", "random"),
        ("g-function", "full", "random"),
        ("g-function", "pairs", "sobol"),
        ("borehole", "saltelli", "sobol"),
        ("flood", "radial", "random"),
        ("dependent", "permutation", "sobol"),
    ] {
        assert_calibrated(&Case::named(name).with("design", design).with("sampler", sampler));
    }
}

#[test]
fn intervals_cover_when_precision_stops_the_study() {
    assert_calibrated(
        &Case::named("ishigami").with("design", "radial").with("n", 256).with("precision", 0.05),
    );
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
