//! Without a study, the intervals allow for the chance in which values a table holds.

use serde_json::Value as Json;

use super::support::*;
use crate::support::{assert_covers, finding, items};

const RUNS: usize = 64;
const SEEDS: u64 = 4;

/// The analysis of y = a + b at these points.
fn of_sum(points: &[Vec<f64>]) -> Json {
    of_sum_with(points, "")
}

fn of_sum_with(points: &[Vec<f64>], flags: &str) -> Json {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,y", points, |x| format!("{},{},{}", x[0], x[1], x[0] + x[1]));
    folder.json(&format!("analyze -Y runs.csv --output-columns y {flags}"))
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

#[test]
fn points_that_are_run_in_several_scenarios_count_once() {
    let table = |seed| {
        let folder = Folder::with_study("");
        let points = Random(seed).points(RUNS, 2);
        let runs = points.iter().flat_map(|x| ["dry", "mild", "wet"].map(|climate| (x, climate)));
        folder.lines("runs.csv", "a,b,climate,y", runs, |(x, climate)| {
            format!("{},{},{climate},{}", x[0], x[1], x[0] + x[1])
        });
        folder.json("analyze -Y runs.csv --output-columns y")
    };
    assert_mean_se(&Vec::from_iter((1..=SEEDS).map(table)), share_se, (0.8_f64 / 8.0).sqrt());
}

#[test]
fn a_variance_has_the_error_of_its_own_column() {
    // The second input is balanced. The first has the variance 1/3, and the kurtosis 1.8.
    let table = |seed| {
        let mut random = Random(seed);
        let point = |run: usize| vec![random.uniform(), (run % 2) as f64];
        of_sum_with(&Vec::from_iter((0..RUNS).map(point)), "--scale variance")
    };
    assert_mean_se(&Vec::from_iter((1..=SEEDS).map(table)), share_se, 0.8_f64.sqrt() / 3.0);
}

#[test]
fn a_long_tail_is_unsure_even_in_a_latin_hypercube() {
    let others = Random(1).shuffled(0..RUNS);
    let score = |stratum: usize| (stratum as f64 + 0.5) / RUNS as f64;
    // Pareto's distribution with the index 3 has the variance 3/4, and so has the other input.
    let point = |run: usize| vec![score(run).powf(-1.0 / 3.0), 3.0 * score(others[run])];
    let result = of_sum(&Vec::from_iter((0..RUNS).map(point)));
    assert_covers(&result["outputs"][0]["total"], &[0.5, 0.5], 0.5);
    assert_holds(warning(&result, "long-tail"), &["in part in a."]);
}

#[test]
fn a_central_composite_design_is_a_table() {
    let corner = |k: u32| Vec::from([4, 2, 1].map(|bit| if k & bit == 0 { -1.0 } else { 1.0 }));
    let star = |k: usize| {
        Vec::from_iter((0..3).map(|j| if j == k % 3 { [1.68, -1.68, 0.0][k / 3] } else { 0.0 }))
    };
    let points = (0..8).map(corner).chain((0..9).chain(6..9).map(star));
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,c,y", points, |x| {
        format!("{},{},{},{}", x[0], x[1], x[2], x[0] + 2.0 * x[1])
    });
    let result = folder.json("analyze -Y runs.csv --output-columns y");
    assert_near(&result, "total", &[0.2, 0.8, 0.0], 0.01);
}
