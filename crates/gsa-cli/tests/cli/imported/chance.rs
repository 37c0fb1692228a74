//! Without a study, the intervals allow for the chance in which values a table holds.

use serde_json::Value as Json;

use super::support::*;
use crate::support::{finding, items};

const RUNS: usize = 64;
const SEEDS: u64 = 4;

/// The analysis of y = a + b at these points.
fn of_sum(points: &[Vec<f64>]) -> Json {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,y", points, |x| format!("{},{},{}", x[0], x[1], x[0] + x[1]));
    folder.json("analyze -Y runs.csv --output-columns y")
}

fn share_se(result: &Json) -> f64 {
    field(result, "first_order", "se")[0]
}

/// One table's standard error is right to about 15%, and the mean of four to half that.
#[track_caller]
fn assert_mean_se(results: &[Json], se: impl Fn(&Json) -> f64, times_root_runs: f64) {
    let found = results.iter().map(se).sum::<f64>() / results.len() as f64 * (RUNS as f64).sqrt();
    assert!((found / times_root_runs - 1.0).abs() < 0.3, "{found}, not {times_root_runs}");
}

fn random_tables(point: impl Fn(Vec<f64>) -> Vec<f64>) -> Vec<Json> {
    let points = |seed| Vec::from_iter(Random(seed).points(RUNS, 3).into_iter().map(&point));
    (1..=SEEDS).map(|seed| of_sum(&points(seed))).collect()
}

// By the delta method, the share of one of two like inputs has the variance (κ − 1)/8n, for their
// kurtosis κ.
#[test]
fn random_runs_have_the_errors_of_their_columns() {
    let results = random_tables(|u| u);
    assert_mean_se(&results, share_se, (0.8_f64 / 8.0).sqrt());
    let se = |moment| move |result: &Json| result["outputs"][0][moment]["se"].as_f64().unwrap();
    assert_mean_se(&results, se("mean"), (2.0_f64 / 3.0).sqrt());
    assert_mean_se(&results, se("variance"), (1.6_f64 / 9.0).sqrt());
    for result in &results {
        assert_eq!(items(&finding(&result["outputs"][0], "leading").unwrap()["inputs"]).len(), 2);
        assert_holds(&result["notes"].to_string(), &["allow for the chance"]);
    }
}

#[test]
fn so_do_the_frequencies_of_levels() {
    // The levels −1, 0 and 1 with the chances 1/6, 2/3 and 1/6 have the kurtosis 3.
    let results = random_tables(|u| u.iter().map(|u| (0.75 * u).round()).collect());
    assert_mean_se(&results, share_se, 0.5);
}

#[test]
fn so_does_a_fitted_correlation() {
    // Nearly normal, with a correlation of 0.8. The first-order indices sum to 1 + ρ, and each errs
    // by (1 − ρ²)/2√n from that; the columns' own variances add about a third.
    let table = |seed| {
        let sum = |u: &[f64]| u.iter().sum::<f64>();
        let point = |u: Vec<f64>| vec![sum(&u[..5]), sum(&u[1..])];
        of_sum(&Vec::from_iter(Random(seed).points(RUNS, 6).into_iter().map(point)))
    };
    let se = (1..=2).map(|seed| share_se(&table(seed))).sum::<f64>() / 2.0 * (RUNS as f64).sqrt();
    assert!((0.12..0.36).contains(&se), "{se}");
}

#[test]
fn repeats_add_no_certainty_and_the_order_of_the_lines_changes_nothing() {
    let points = Random(1).points(RUNS, 2);
    let once = of_sum(&points);
    assert_eq!(
        of_sum(&Random(2).shuffled(points.clone()))["outputs"][0]["total"],
        once["outputs"][0]["total"]
    );
    let thrice = of_sum(&[&points[..]; 3].concat());
    assert!((share_se(&thrice) / share_se(&once) - 1.0).abs() < 0.05);
}

#[test]
fn even_designs_keep_narrow_intervals() {
    let mut random = Random(1);
    let strata = [(); 2].map(|()| random.shuffled(0..RUNS));
    let latin =
        |run: usize| Vec::from(strata.each_ref().map(|s| s[run] as f64 + random.uniform() / 2.0));
    let latin = of_sum(&Vec::from_iter((0..RUNS).map(latin)));
    // Random runs have 0.04.
    assert!(share_se(&latin) < 0.015);
    assert_holds(&latin["notes"].to_string(), &["spread evenly"]);
    let grid = Vec::from_iter((0..RUNS).map(|run| vec![(run / 8) as f64, (run % 8) as f64]));
    assert!(share_se(&of_sum(&grid)) < 1e-4);
}
