//! Tables of runs, and their checks against the inputs.

use gsa_stats::{Dataset, Distribution, Ranks};

use crate::support::*;

/// An evenly spread column on (0, 1). Different irrational `step`s give uncorrelated columns.
fn column(step: f64) -> Vec<f64> {
    (1..=500).map(|k| (f64::from(k) * step).fract()).collect()
}

fn of_points(points: Vec<Vec<f64>>) -> Dataset {
    Dataset::new(points, Vec::new()).unwrap()
}

#[test]
fn a_table_may_lack_outputs_or_runs() {
    assert_eq!(of_points(vec![vec![1.0, 2.0]]).run_count(), 2);
    assert_eq!(Dataset::new(vec![vec![]; 2], vec![vec![]]).unwrap().run_count(), 0);
    assert_eq!(of_points(Vec::new()).run_count(), 0);
}

#[test]
fn a_bad_column_is_named() {
    let message = |points, outputs| Dataset::new(points, outputs).unwrap_err().to_string();
    let good = || vec![1.0, 2.0];
    assert!(message(vec![good(), vec![1.0]], vec![]).starts_with("input 1 has 1 values"));
    assert!(message(vec![good()], vec![vec![0.0; 3]]).starts_with("output 0 has 3 values"));
    assert!(message(vec![vec![1.0, f64::NAN]], vec![]).starts_with("input 0 is NaN in run 1"));
    let infinite = vec![good(), vec![f64::INFINITY, 0.0]];
    assert!(message(vec![good()], infinite).starts_with("output 1 is inf in run 0"));
}

#[test]
fn a_point_repeats_only_if_all_its_inputs_do() {
    let points = vec![vec![3.0, 0.0, 3.0, -0.0, 3.0, 3.0], vec![1.0, 2.0, 1.0, 2.0, 9.0, 1.0]];
    assert_eq!(of_points(points).repeated_points(), [vec![0, 2, 5], vec![1, 3]]);
}

#[test]
fn tied_values_share_their_ranks() {
    // The mid-ranks (1, 2.5, 2.5, 4) and (1, 3, 2, 4) have a correlation of 4.5 / √(4.5 · 5).
    let r = Ranks::of(&[0.1, 7.0, 7.0, 90.0]).correlation(&Ranks::of(&[-5.0, 2.0, 1.0, 3.0]));
    assert_close(&[r], &[0.9f64.sqrt()], 1e-15);
}

#[test]
fn only_the_dependent_pair_is_found() {
    let (a, b) = (column(2f64.sqrt()), column(3f64.sqrt()));
    let falling = a.iter().map(|a| 1.0 - a).collect();
    let (dataset, inputs) = (of_points(vec![a, b, falling]), uniform(3, 0.0, 1.0));

    let found = dataset.rank_correlations(|_, _| true);
    assert_eq!(Vec::from_iter(found.iter().map(|pair| pair.columns)), [[0, 2]]);
    assert_close(&[found[0].value], &[-1.0], 1e-12);
    assert_eq!(dataset.rank_correlations(|a, b| (a, b) != (0, 2)), []);

    dataset.check_uncorrelated(&inputs, &[0, 1]).unwrap();
    let error = dataset.check_uncorrelated(&inputs, &[0, 1, 2]).unwrap_err();
    assert!(error.to_string().contains("`x1` and `x3` are correlated"), "{error}");
}

#[test]
fn only_the_column_of_another_distribution_is_found() {
    let (a, b) = (column(2f64.sqrt()), column(3f64.sqrt()));
    let (unit, inputs) = (Distribution::uniform(0.0, 1.0).unwrap(), uniform(2, 0.0, 1.0));
    of_points(vec![a.clone(), b.clone()]).check_marginals(&inputs, 1).unwrap();

    let dataset = of_points(vec![a, b.iter().map(|b| b * b).collect()]);
    assert_eq!(dataset.mismatched_marginals(&[&unit, &unit]), [1]);
    let error = dataset.check_marginals(&inputs, 1).unwrap_err();
    assert!(error.to_string().starts_with("the values of `x2`"), "{error}");
    assert!(dataset.check_marginals(&uniform(3, 0.0, 1.0), 1).is_err());
}
