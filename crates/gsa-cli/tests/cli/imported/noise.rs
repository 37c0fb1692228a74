//! Noisy models whose runs are made elsewhere.

use serde_json::Value as Json;

use super::support::*;
use crate::support::{assert_covers, items};

/// The inputs of [`model`], and one that it never reads.
const INPUTS: &str = "inputs = { a = [-1, 1], b = [-1, 1], c = [-1, 1], d = [-1, 1], u = [-1, 1] }";
/// The model's variance is 3, and that of the noise is 9 · 4/3 · 1/3 = 4.
const NOISE: f64 = 4.0 / 7.0;

/// The noise grows with `b`, so that a single figure for all runs would not do.
fn noisy(x: &[Vec<f64>]) -> Lines {
    let mut random = Random(7);
    x.iter().map(|x| vec![model(x) + 3.0 * (1.0 + x[1]) * random.uniform()]).collect()
}

fn with_noisy_runs(x: &[Vec<f64>]) -> Folder {
    let folder = Folder::with_study(INPUTS);
    folder.table("X", "", x);
    folder.table("Y", "", &noisy(x));
    folder
}

fn sampled(flags: &str) -> Folder {
    with_noisy_runs(&Folder::with_study(INPUTS).sample(&format!("--noisy {flags}")))
}

/// Shares of the mean response as shares of the whole, for so many inputs.
fn diluted(shares: [f64; 4], inputs: usize) -> Vec<f64> {
    shares.into_iter().chain([0.0]).map(|share| share * (1.0 - NOISE)).take(inputs).collect()
}

#[track_caller]
fn assert_noise(result: &Json, truth: f64) {
    let [estimate, se] = ["estimate", "se"].map(|key| result["outputs"][0]["noise"][key].as_f64());
    let (estimate, se) = estimate.zip(se).unwrap();
    assert!((estimate - truth).abs() < 4.5 * se && se < 0.04, "{estimate} ± {se} ≠ {truth}");
}

#[track_caller]
fn assert_true_indices(result: &Json, inputs: usize) {
    assert_noise(result, NOISE);
    let lists = [("first_order", FIRST_ORDER), ("total", TOTAL), ("shapley", SHAPLEY)];
    let given = lists.into_iter().filter(|(list, _)| result["outputs"][0][list].is_array());
    assert!(given.clone().count() > 0);
    given.for_each(|(list, truth)| assert_agrees(result, list, &diluted(truth, inputs)));
}

#[test]
fn every_design_gives_the_indices_of_the_mean_response() {
    for flags in [
        "--design full -n 512",
        "--design full -n 2048 --estimator jansen",
        "--design pairs -n 2048",
        "--design saltelli -n 2048",
        "--design radial -n 2048",
        "--design radial -n 2048 --control-variate",
        "--design permutation -n 2048",
        "--design permutation -n 2048 --estimator jansen",
        "--design winding-stairs -n 2048",
    ] {
        // The sample tells that it has repeats, so the flag need not be given again.
        let flags = format!("{flags} --batches 64");
        let result = sampled(&flags).analyze(&format!("study.toml {flags}"));
        assert_true_indices(&result, 5);
        assert_eq!(codes(&result), [""; 0], "{flags}");
    }
}

#[test]
fn the_noise_leaves_every_index_of_every_set() {
    let flags = "--design full -n 2048 --batches 64";
    let result = sampled(flags).analyze(&format!("study.toml --all-sets {flags}"));
    // The terms a, b, d and ac, by their bits.
    let terms = [(1, 1.0), (2, 4.0), (8, 1.0), (5, 3.0)].map(|(set, ninths)| (set, ninths / 21.0));
    let sum = |holds: &dyn Fn(usize) -> bool| -> f64 {
        terms.iter().filter(|(term, _)| holds(*term)).map(|(_, share)| share).sum()
    };
    let all = |index: &dyn Fn(usize) -> f64| Vec::from_iter((1..32).map(index));
    let superset = |set: usize| sum(&|term| term & set == set);
    assert_agrees(&result, "sobol", &all(&|set| sum(&|term| term == set)));
    assert_agrees(&result, "closed", &all(&|set| sum(&|term| term & !set == 0)));
    assert_agrees(&result, "set_total", &all(&|set| sum(&|term| term & set != 0)));
    assert_agrees(&result, "superset", &all(&superset));
    assert_agrees(
        &result,
        "dual",
        &all(&|set| -(-1f64).powi(set.count_ones() as i32) * superset(set)),
    );
    assert_near(&result, "variance_by_order", &[6.0 / 21.0, 3.0 / 21.0, 0.0, 0.0, 0.0], 0.2);
}

#[test]
fn dependent_inputs_keep_their_dependence_in_every_run() {
    // The mean response a has all of its variance from a, and 0.64 of it from b too.
    let folder = Folder::with_study(
        "inputs = { a = { dist = 'normal', mean = 0, sd = 1 }, b = { dist = 'normal', mean = 0, sd = 1 } }
         dependence.pairs = [['a', 'b', 0.8]]
         analysis = { noisy = true, batches = 64 }",
    );
    let shapley = [0.68 / 2.0, 0.32 / 2.0];
    for design in ["full", "permutation"] {
        let (x, mut random) = (folder.sample(&format!("--design {design} -n 4096")), Random(3));
        folder.table("X", "", &x);
        let y = Vec::from_iter(x.iter().map(|x| vec![x[0] + 3f64.sqrt() * random.uniform()]));
        folder.table("Y", "", &y);
        let result = folder.analyze("study.toml");
        assert_agrees(&result, "shapley", &shapley);
        assert_noise(&result, 0.5);
    }
    // The mean of 1,024 independent products would have a standard error of 0.04.
    let x = folder.sample("--surrogate -n 4096");
    for place in 0..4 {
        let products = x.iter().skip(place).step_by(4).map(|x| x[0] * x[1]);
        assert!((products.sum::<f64>() / 1024.0 - 0.8).abs() < 0.1, "run {place} of a row");
    }
}

#[test]
fn a_surrogate_tells_noise_from_misfit() {
    let result = sampled("--surrogate -n 202").analyze("study.toml");
    assert_eq!((&result["runs"], &result["seed"]), (&200.into(), &0.into()));
    let output = &result["outputs"][0];
    assert_covers(&output["total"], &diluted(TOTAL, 5), 0.6);
    assert_near(&result, "total", &diluted(TOTAL, 5), 0.12);
    assert_covers(&Json::from([output["noise"].clone()]), &[NOISE], 0.5);
    assert!(output["unexplained"].as_f64().unwrap() < 0.2, "{}", output["unexplained"]);

    let unrepeated = with_noisy_runs(&Random(2).points(32, 5)).analyze("study.toml --noisy");
    assert!(unrepeated["outputs"][0]["noise"].is_null());
    assert_holds(warning(&unrepeated, "unmeasured-noise"), &["Too few points"]);
}

#[test]
fn a_sample_has_a_seed_for_each_run_which_is_no_output() {
    let folder = Folder::with_study(&format!("{INPUTS}\nanalysis.noisy = true"));
    let text = folder.stdout("sample study.toml --design radial -n 512");
    let (header, lines) = text.split_once('\n').unwrap();
    let mut lines = parse(lines, ',');
    assert_eq!((header, lines.len()), ("run,a,b,c,d,u,seed", 512 * 8));
    assert!(lines.chunks(8).all(|row| row[0][1..6] == row[1][1..6] && row[1][1] != row[2][1]));
    let mut seeds = Vec::from_iter(lines.iter().map(|line| line[6] as i32));
    seeds.sort_unstable();
    assert!(seeds[0] > 0 && seeds.is_sorted_by(|a, b| a < b));

    lines.iter_mut().for_each(|line| line.push(model(&line[1..])));
    folder.table("runs.csv", &format!("{header},y"), &lines);
    let result = folder.json("analyze study.toml -Y runs.csv");
    assert_eq!((items(&result["outputs"]).len(), codes(&result)), (1, vec!["no-noise"]));
    assert_eq!(result["outputs"][0]["noise"]["high"], 0.0);
}

#[test]
fn copies_of_rows_are_no_new_rows() {
    let x = salib(&draws(32, 4), &SINGLES, false);
    let [once, copied] =
        [1, 10].map(|copies| Folder::with_runs(&vec![&x[..]; copies].concat()).analyze(""));
    assert_eq!((&copied["n"], &copied["runs"]), (&32.into(), &(10 * x.len()).into()));
    assert_eq!(copied["outputs"][0]["noise"]["high"], 0.0);
    assert_eq!(copied["outputs"][0]["total"], once["outputs"][0]["total"]);
}

#[test]
fn copies_of_rows_measure_the_noise_however_many_there_are() {
    let x = salib(&draws(5000, 4), &SINGLES, true);
    assert_true_indices(&with_noisy_runs(&[&x[..], &x].concat()).analyze(""), 4);
    let one_after_another = Vec::from_iter(x[..20_000].iter().flat_map(|run| vec![run.clone(); 3]));
    let result = with_noisy_runs(&one_after_another).analyze("");
    assert_true_indices(&result, 4);
    assert_eq!(result["n"], 2000);

    // A third of the rows has no copy, and every 97th run fails.
    let x = [&x[..], &x[..33_000], &x[..15_000]].concat();
    let (folder, mut y) = (with_noisy_runs(&x), noisy(&x));
    y.iter_mut().step_by(97).for_each(|y| y[0] = f64::NAN);
    folder.table("Y", "", &y);
    folder.assert_fails("analyze -X X -Y Y", 1, &["run 0 failed"]);
    let result = folder.analyze("--on-failure drop");
    assert_true_indices(&result, 4);
    assert_holds(warning(&result, "dropped-rows"), &["fewer repeats"]);
}

#[test]
fn without_repeats_a_floor_under_the_totals_is_warned_of() {
    let x = salib(&draws(1024, 4), &SINGLES, false);
    assert_eq!(codes(&Folder::with_runs(&x).analyze("")), [""; 0]);
    let folder = with_noisy_runs(&x);
    assert_holds(warning(&folder.analyze(""), "possible-noise"), &["one floor", "`--noisy`"]);
    folder.assert_refuses("--noisy", &["too few rows", "`--surrogate`"]);

    let x = salib(&draws(1024, 2), &SINGLES[..2], false);
    assert_eq!(codes(&with_noisy_runs(&x).analyze("")), ["possible-noise"]);
}
