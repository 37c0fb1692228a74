//! Correlated inputs.

use gsa_stats::{Distribution, Error, Hypothesis, Index, Inputs};

use crate::support::*;

/// Standard normal inputs of which the first two have a correlation of 0.6, and draws of them.
fn correlated(count: usize, runs: usize) -> (Inputs, Columns) {
    let inputs = inputs_of(vec![Distribution::normal(0.0, 1.0).unwrap(); count]);
    let mut points = draws(&inputs, runs, 1);
    points[1] = run(&points, |x| 0.6 * x[0] + 0.8 * x[1]);
    let entry =
        |k: usize| if k == 1 || k == count { 0.6 } else { f64::from(k / count == k % count) };
    (inputs.with_correlation(&Vec::from_iter((0..count * count).map(entry))).unwrap(), points)
}

// In x₀ + x₂, knowing x₁ explains 0.36 of x₀'s variance, and Shapley's rule gives it half of that.
const SHAPLEY: [f64; 3] = [0.41, 0.09, 0.5];

#[test]
fn shapley_effects_of_a_linear_gaussian_model() {
    let (inputs, points) = correlated(3, 32);
    let surrogate = fit(&inputs, &points, |x| x[0] + x[2]);
    let y = surrogate.output(0).unwrap();
    assert_cover(&list(&y, Index::Shapley), &SHAPLEY, 0.01);
    assert_near(&list(&y, Index::FirstOrder), &[0.5, 0.18, 0.5], 0.003);
    assert_near(&list(&y, Index::Total), &[0.32, 0.0, 0.5], 0.003);
    assert_cover(&[y.mean(), y.variance()], &[0.0, 2.0], 0.03);
    assert!(y.test(&Hypothesis::greater(Index::Shapley, &[2], &[0])).unwrap().p_value < 1e-3);
    assert_near(&y.effect(1, &[-1.0, 0.0, 1.0]).unwrap(), &[-0.6, 0.0, 0.6], 0.05);
    assert!(matches!(y.list(Index::Sobol), Err(Error::NotGiven { .. })));
    assert!(y.surface([0, 1], &[0.0], &[0.0]).is_err());
}

#[test]
fn many_factors_get_shapley_effects_alone() {
    let (inputs, points) = correlated(8, 32);
    let surrogate = fit(&inputs, &points, |x| x[0] + x[2]);
    let effects = list(&surrogate.output(0).unwrap(), Index::Shapley);
    assert_cover(&effects, &[&SHAPLEY[..], &[0.0; 5]].concat(), 0.05);
    assert_eq!(surrogate.gives(Index::Total), None);
}

#[test]
fn variance_that_no_run_shows_widens_the_intervals() {
    // Of x³, whose variance is 15, runs within two standard deviations show about 4.
    let (inputs, points) = correlated(2, 60);
    let inside = Vec::from_iter((0..60).filter(|&run| points[0][run].abs() < 2.0));
    let points: Columns =
        points.iter().map(|x| inside.iter().map(|&run| x[run]).collect()).collect();
    let surrogate = fit(&inputs, &points, |x| x[0].powi(3) + 0.3 * (1e4 * x[1]).sin());
    let y = surrogate.output(0).unwrap();
    assert!((0.3..0.9).contains(&y.unseen()), "{}", y.unseen());
}
