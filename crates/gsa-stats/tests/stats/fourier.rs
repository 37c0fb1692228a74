//! The FAST family, on Fruth et al.'s test functions.

use gsa_stats::design::{CurveOptions, Fast, Fixing, Pairs, RbdFast};
use gsa_stats::{Index, Plan, Sampler};

use crate::support::*;

/// Truncated harmonics bias these methods, so they are held to 0.02 and not to their errors.
const BIAS: f64 = 0.02;

fn function_1(x: &[f64]) -> f64 {
    (x[0] + x[1]).sin() + 0.4 * (x[2] + x[3]).cos()
}

/// The total interaction indices of `function_1` on U[−1, 1], from the angle-sum formulas.
fn function_1_truth() -> [f64; 6] {
    let (mean_cos, sin2) = (1f64.sin(), 0.5 - 2f64.sin() / 4.0);
    let cos2 = 1.0 - sin2;
    let var_cos = cos2 - mean_cos * mean_cos;
    let variance = 2.0 * sin2 * cos2 + 0.16 * (cos2 * cos2 + sin2 * sin2 - mean_cos.powi(4));
    [2.0 * sin2 * var_cos, 0.0, 0.0, 0.0, 0.0, 0.16 * (var_cos * var_cos + sin2 * sin2)]
        .map(|v| v / variance)
}

#[test]
fn fast_finds_ishigamis_indices() {
    let design = Fast::new(3, CurveOptions::default()).unwrap();
    let analysis = analyse(ishigami_inputs(), design, &options(32, Sampler::Random), ishigami);
    assert_close(&values(&analysis, Index::FirstOrder), &[0.3139, 0.4424, 0.0], BIAS);
    assert_close(&values(&analysis, Index::Total), &[0.5576, 0.4424, 0.2437], BIAS);
}

#[test]
fn second_order_interactions_are_found() {
    let (inputs, options) = (uniform(4, -1.0, 1.0), options(64, Sampler::Random));
    let rbd = analyse(
        inputs.clone(),
        RbdFast::new(4, CurveOptions::default()).unwrap(),
        &options,
        function_1,
    );
    let fixing =
        analyse(inputs, Fixing::new(4, CurveOptions::default()).unwrap(), &options, function_1);
    assert_close(&values(&rbd, Index::TotalInteraction), &function_1_truth(), BIAS);
    assert_close(&values(&fixing, Index::TotalInteraction), &function_1_truth(), BIAS / 10.0);
}

#[test]
fn rbd_fast_is_biased_on_a_third_order_interaction_and_liu_owen_is_not() {
    let (inputs, product) = (uniform(3, -1.0, 1.0), |x: &[f64]| x[0] * x[1] * x[2]);
    let design = RbdFast::new(3, CurveOptions::default()).unwrap();
    let rbd = list(
        &analyse(inputs.clone(), design, &options(64, Sampler::Random), product),
        Index::TotalInteraction,
    );
    println!("{rbd:?}");
    assert!(rbd.iter().any(|pair| (pair.value - 1.0).abs() > 10.0 * pair.se + BIAS));
    let pairs =
        analyse(inputs, Pairs::new(3).unwrap(), &options(1 << 14, Sampler::Random), product);
    list(&pairs, Index::TotalInteraction).into_iter().for_each(|pair| assert_agrees(pair, 1.0));
}

#[test]
fn curves_do_not_depend_on_where_they_are_cut() {
    let options = options(2, Sampler::Random);
    let plans = [
        Plan::new(
            uniform(3, 0.0, 1.0),
            RbdFast::new(3, CurveOptions::default()).unwrap(),
            &options,
        ),
        Plan::new(uniform(3, 0.0, 1.0), Fixing::new(3, CurveOptions::default()).unwrap(), &options),
    ];
    for plan in plans.map(Result::unwrap) {
        let all = plan.points(0..plan.run_count());
        for run in (0..plan.run_count()).step_by(199) {
            assert_eq!(plan.point(run), [0, 1, 2].map(|j| all[j][run as usize]));
        }
    }
}
