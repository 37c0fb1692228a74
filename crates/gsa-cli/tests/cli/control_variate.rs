//! `--control-variate`.

use serde_json::Value as Json;

use crate::support::*;

/// On the unit cube its Sobol terms are 1/12 for x1, and 1/48, 1/48 and 1/144 for x2, x3 and both.
const PRODUCT: &str = "x1 + x2 * x3";
const TOTALS: [f64; 3] = [12.0 / 19.0, 4.0 / 19.0, 4.0 / 19.0];
const SHAPLEY: [f64; 3] = [12.0 / 19.0, 3.5 / 19.0, 3.5 / 19.0];
const NOISE: &str = "sin(1e7 * (x1 + sqrt(2) * x2 + sqrt(3) * x3))";
const HINT: &str = "`--control-variate` would probably";

fn product(x: &[f64]) -> f64 {
    x[0] + x[1] * x[2]
}

fn study(formula: &str) -> Folder {
    Folder::with_study(&unit_study(3, formula))
}

#[track_caller]
fn assert_exact(list: &Json, truth: &[f64]) {
    let estimates = field(list, "estimate");
    assert_eq!(estimates.len(), truth.len());
    assert!(estimates.iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-10), "{list}");
}

/// The points of a sample of the study.
fn sample(folder: &Folder, flags: &str) -> Vec<Vec<f64>> {
    folder.stdout(&format!("sample study.toml -o sample.csv {flags}"));
    let point = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        cells[cells.len() - 3..].to_vec()
    };
    folder.read("sample.csv").lines().skip(1).map(point).collect()
}

type Output = (&'static str, fn(&[f64]) -> f64);

fn write_runs(folder: &Folder, points: &[Vec<f64>], outputs: &[Output]) {
    let table = |header: String, cells: &dyn Fn(&[f64]) -> Vec<f64>| {
        let line = |x: &Vec<f64>| Vec::from_iter(cells(x).iter().map(f64::to_string)).join(",");
        points.iter().map(line).fold(header + "\n", |table, line| table + &line + "\n")
    };
    let names: Vec<&str> = outputs.iter().map(|(name, _)| *name).collect();
    folder.write("X.csv", table("x1,x2,x3".into(), &|x| x.to_vec()));
    folder.write("Y.csv", table(names.join(","), &|x| outputs.iter().map(|(_, f)| f(x)).collect()));
}

const ANALYZE: &str = "analyze study.toml -X X.csv -Y Y.csv";

fn analyze(folder: &Folder, flags: &str) -> Json {
    folder.json(&format!("{ANALYZE} {flags}"))
}

fn inputs_only() -> Folder {
    Folder::with_study("[inputs]\nx1 = [0, 1]\nx2 = [0, 1]\nx3 = [0, 1]\n")
}

#[test]
fn every_supported_design_finds_a_polynomial_exactly() {
    // With a fourth input no design is `full` in disguise.
    let folder = Folder::with_study(&unit_study(4, PRODUCT));
    for design in ["full", "pairs", "saltelli", "radial", "permutation"] {
        let result = folder.run(&format!("--control-variate -n 128 --design {design}"));
        let output = &result["outputs"][0];
        let (index, truth) =
            if design == "permutation" { ("shapley", SHAPLEY) } else { ("total", TOTALS) };
        assert_exact(&output[index], &[&truth[..], &[0.0]].concat());
        assert!(output[index][3]["estimate"] == 0.0 && output[index][3]["se"] == 0.0);
        assert!(output["surrogate"]["gain"].as_f64().unwrap() > 1e6, "{design}");
        assert_holds(&result["notes"].to_string(), &["4 terms explain over 99.999999%"]);
    }
}

#[test]
fn each_output_gets_its_own_fit_and_noise_is_left_alone() {
    let formula = format!("smooth = {PRODUCT}\nnoise = {NOISE}\nflat = 2 + 0 * x1");
    let folder =
        Folder::with_study(&(unit_study(3, &formula) + "outputs = ['smooth', 'noise', 'flat']"));
    let [with, without] = ["true", "false"]
        .map(|switch| folder.run(&format!("-n 256 --design radial --control-variate={switch}")));
    assert_exact(&with["outputs"][0]["total"], &TOTALS);
    assert_eq!(with["outputs"][1]["total"], without["outputs"][1]["total"]);
    assert_eq!(with["outputs"][1]["surrogate"]["gain"], 1.0);
    assert_holds(warning(&with, "no-variance"), &["flat"]);
    assert_holds(&with["notes"].to_string(), &["did not narrow"]);
}

#[test]
fn the_hint_comes_only_where_it_would_help_and_can_be_followed() {
    let is_hinted = |folder: Folder, flags| folder.run(flags)["notes"].to_string().contains(HINT);
    assert!(is_hinted(study(PRODUCT), ""));
    for flags in ["--control-variate", "-n 32", "--design fast", "--design winding-stairs"] {
        assert!(!is_hinted(study(PRODUCT), flags), "{flags}");
    }
    assert!(!is_hinted(study(NOISE), "") && !is_hinted(study("x1 + x2 + x3 > 1"), ""));
    assert!(!is_hinted(Folder::with_example("dependent"), ""));
}

#[test]
fn what_cannot_work_is_refused_by_check_as_by_run() {
    for command in ["check", "run"] {
        let refuses = |folder: Folder, flags: &str, cause: &str| {
            let arguments = format!("{command} study.toml --control-variate {flags}");
            folder.assert_fails(&arguments, 2, &["control_variate", cause]);
        };
        refuses(study(PRODUCT), "--design fast", "does not work with `fast`");
        refuses(study(PRODUCT), "--design winding-stairs", "does not work with `winding-stairs`");
        refuses(study(PRODUCT), "-n 16", "at least 32 rows");
        refuses(Folder::with_example("dependent"), "", "independent inputs");
    }
}

#[test]
fn threads_change_no_bit() {
    let folder = Folder::with_example("flood");
    let on = |threads: u32| {
        folder.run(&format!("--control-variate --design radial -n 128 --threads {threads}"))
    };
    let alone = on(1);
    assert!(alone["outputs"][0]["surrogate"]["gain"] != 1.0);
    assert_eq!(alone, on(3));
}

#[test]
fn a_precision_is_reached_with_fewer_runs() {
    let folder = study("exp(x1) + x2 * x3");
    let runs = |switch: bool| {
        let result = folder.run(&format!("-n 64 --precision 0.002 --control-variate={switch}"));
        let [low, high] = ["low", "high"].map(|end| field(&result["outputs"][0]["total"], end));
        assert!(low.iter().zip(high).all(|(low, high)| high - low < 0.004));
        result["runs"].as_u64().unwrap()
    };
    assert!(16 * runs(true) <= runs(false));
}

#[test]
fn groups_and_dropped_rows_keep_the_exact_answer() {
    let folder = Folder::with_study(
        "[inputs]\nx1 = [0, 1]\nx2 = { min = 0, max = 1, dist = 'uniform', group = 'g' }\n\
         x3 = { min = 0, max = 1, dist = 'uniform', group = 'g' }\n\
         [model]\nformula = 'x1 + x2 * x3 + 0 * sqrt(x1 - 0.02)'\n",
    );
    let result = folder.run("--control-variate -n 256 --on-failure drop");
    assert!(result["dropped_rows"].as_u64().unwrap() > 0);
    assert_exact(&result["outputs"][0]["total"], &[12.0 / 19.0, 7.0 / 19.0]);
    assert_holds(&result["notes"].to_string(), &["stand in for the dropped rows"]);
}

#[test]
fn imported_runs_get_it_when_a_study_gives_the_distributions() {
    let folder = inputs_only();
    let points = sample(&folder, "--design radial -n 128 --seed 7");
    write_runs(&folder, &points, &[("y", product)]);
    // Under another seed the runs are taken for another tool's.
    for seed in [7, 8] {
        let result = analyze(&folder, &format!("--control-variate --seed {seed}"));
        assert_exact(&result["outputs"][0]["total"], &TOTALS);
        assert_eq!(result["notes"].to_string().contains("not guaranteed"), seed == 8);
        assert_holds(&analyze(&folder, &format!("--seed {seed}"))["notes"].to_string(), &[HINT]);
    }
    folder.assert_fails("analyze -X X.csv -Y Y.csv --control-variate", 2, &["distributions"]);
    folder.write("study.toml", "[inputs]\nx1 = [0, 1]\nx2 = [0, 2]\nx3 = [0, 1]\n");
    folder.assert_fails(&format!("{ANALYZE} --control-variate"), 2, &["`x2`", "distribution"]);
}
