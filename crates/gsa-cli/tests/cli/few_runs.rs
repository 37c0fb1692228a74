//! The surrogate method: small budgets, `--surrogate`, and tables of runs.

use serde_json::Value as Json;

use crate::support::*;

/// On the unit cube its Sobol terms are 1/12 for x1, and 1/48, 1/48 and 1/144 for x2, x3 and both.
const PRODUCT: &str = "x1 - x2 * x3";
const FIRST_ORDER: [f64; 3] = [12.0 / 19.0, 3.0 / 19.0, 3.0 / 19.0];
const TOTALS: [f64; 3] = [12.0 / 19.0, 4.0 / 19.0, 4.0 / 19.0];
const SHAPLEY: [f64; 3] = [12.0 / 19.0, 3.5 / 19.0, 3.5 / 19.0];
const INPUTS: &str = "inputs = { x1 = [0, 1], x2 = [0, 1], x3 = [0, 1] }\n";
const ANALYZE: &str = "analyze study.toml -Y runs.csv";

fn product(x: &[f64]) -> f64 {
    x[0] - x[1] * x[2]
}

fn study(formula: &str) -> Folder {
    Folder::with_study(&unit_study(3, formula))
}

fn sample(folder: &Folder, flags: &str) -> Vec<Vec<f64>> {
    let points = folder.stdout(&format!("sample study.toml --bare {flags}"));
    points.lines().map(|line| line.split(' ').map(|x| x.parse().unwrap()).collect()).collect()
}

fn random_points(folder: &Folder, count: usize) -> Vec<Vec<f64>> {
    sample(folder, &format!("--surrogate --sampler random --seed 5 -n {count}"))
}

fn write_runs(folder: &Folder, points: &[Vec<f64>], model: impl Fn(&[f64]) -> f64) {
    let line = |x: &Vec<f64>| format!("{},{},{},{}\n", x[0], x[1], x[2], model(x));
    folder.write(
        "runs.csv",
        String::from("x1,x2,x3,y\n") + &String::from_iter(points.iter().map(line)),
    );
}

#[test]
fn a_budget_too_small_for_any_design_gives_every_list() {
    let tests = "[[tests]]\nkind = 'interaction'\ninput = 'x2'\n\
                 [[tests]]\nkind = 'interaction'\ninput = 'x1'";
    let result = Folder::with_study(&(unit_study(3, PRODUCT) + tests)).run("--max-runs 50");
    assert!(result["method"] == "surrogate" && result["design"] == "surrogate");
    assert!(result["runs"] == 50 && result["sampler"] == "sobol-single");
    assert_holds(warning(&result, "surrogate"), &["not of the model"]);

    let output = &result["outputs"][0];
    assert_covers(&output["first_order"], &FIRST_ORDER, 0.01);
    assert_covers(&output["total"], &TOTALS, 0.01);
    assert_covers(&output["shapley"], &SHAPLEY, 0.01);
    assert_covers(&output["total_interaction"], &[0.0, 0.0, 1.0 / 19.0], 0.01);
    assert_covers(&output["variance_by_order"], &[18.0 / 19.0, 1.0 / 19.0, 0.0], 0.01);
    assert_covers(&[entry(&output["sobol"], &["x2", "x3"]).clone()].into(), &[1.0 / 19.0], 0.01);
    let p_values = field(&output["tests"], "p_adjusted");
    assert!(p_values[0] < 1e-6 && p_values[1] > 0.05);
    assert_eq!(output["edges"], Json::from([["x2", "x3"]]));
    assert_eq!(finding(output, "increasing").unwrap()["inputs"], Json::from(["x1"]));
    assert_eq!(items(&finding(output, "decreasing").unwrap()["inputs"]).len(), 2);

    // E(y | x2) = (1 − x2)/2, and E(y | x2, x3) = ½ − x2·x3.
    let numbers = |list: &Json| Vec::from_iter(items(list).iter().map(|x| x.as_f64().unwrap()));
    let [x, mean] = ["x", "mean"].map(|key| numbers(&output["effects"][1][key]));
    assert!(x.len() > 20 && x.iter().zip(mean).all(|(x, y)| (y - (1.0 - x) / 2.0).abs() < 1e-3));
    let [x, y, mean] = ["x", "y", "mean"].map(|key| numbers(&output["surface"][key]));
    let truth = x.iter().flat_map(|x| y.iter().map(move |y| 0.5 - x * y));
    assert!(mean.len() > 100 && truth.zip(mean).all(|(truth, mean)| (truth - mean).abs() < 1e-3));
    let runs = [0, 1, 2].map(|input| numbers(&result["scatter"][input]["x"]));
    let actual = numbers(&output["held_out"]["actual"]);
    assert!((0..50).all(|k| actual[k] == product(&runs.each_ref().map(|x| x[k]))));
}

#[test]
fn a_member_whose_whole_fit_breaks_down_is_not_trusted_for_its_folds() {
    let formula = "exp(x1) + 2*x2*x3 + abs(x4 - 0.3) + 0.3*x5 + 0.1*sin(6*x6)";
    let result = Folder::with_study(&unit_study(12, formula)).run("--max-runs 200");
    // The terms' variances are 0.24204, 0.19444, 0.03923, 0.0075 and 0.00522.
    let variance = result["outputs"][0]["variance"]["estimate"].as_f64().unwrap();
    assert!((variance - 0.48843).abs() < 0.003, "{variance}");
}

#[test]
fn findings_tell_a_peak_from_a_trough() {
    let result = study("(x2 - 0.5)^2 - (x1 - 0.5)^2 + sin(15 * x3) / 9").run("--surrogate -n 64");
    let findings = result["outputs"][0]["findings"].to_string();
    assert_holds(
        &findings,
        &["rises and then falls with x1", "falls and then rises with x2", "turns with x3"],
    );
}

#[test]
fn what_a_surrogate_cannot_do_is_refused_before_any_run() {
    let folder = study(PRODUCT);
    folder.assert_fails("run study.toml --max-runs 15", 2, &["at least 16", "`max_runs`"]);
    folder.assert_fails("run study.toml --surrogate -n 8", 2, &["at least 16", "`n`"]);
    folder.assert_fails("run study.toml --design radial --max-runs 50", 2, &["`--surrogate`"]);
    folder.assert_fails("run study.toml --surrogate -n 1e9", 2, &["`max_memory`"]);
    let wide = Folder::with_study(&unit_study(13, PRODUCT));
    wide.assert_fails("run study.toml --surrogate --all-sets", 2, &["limited to 12"]);
    let test = "[[tests]]\nkind = 'zero'\nindex = 'total'\ninputs = ['x1', 'x2']";
    let tested = Folder::with_study(&(unit_study(3, PRODUCT) + test));
    tested.assert_fails("check study.toml --surrogate", 2, &["`total` belongs to 1 input"]);
}

#[test]
fn few_rows_keep_their_points_and_get_the_narrower_intervals() {
    let folder = study(PRODUCT);
    assert_eq!(sample(&folder, "--max-runs 170"), sample(&folder, "--design radial -n 32"));
    let result = folder.run("--max-runs 170");
    assert!(result["method"] == "surrogate" && result["design"] == "radial");
    assert!(result["n"] == 32 && result["runs"] == 160 && result["estimator"] == "symmetric");
    assert!(result["outputs"][0]["convergence"].is_object());
    assert_covers(&result["outputs"][0]["total"], &TOTALS, 0.01);
    assert_eq!(folder.run("--max-runs 170 --design radial")["method"], "pick-freeze");
    assert_holds(&folder.stdout("check study.toml --max-runs 170"), &["`--surrogate` would"]);

    // Pick-freeze sees that x2 and x3 do nothing, whereas no fit can place this much detail.
    let rough = study("sin(1e7 * x1)").run("--max-runs 170");
    assert_eq!(rough["method"], "pick-freeze");
    assert_holds(&rough["notes"].to_string(), &["no narrower intervals"]);
}

#[test]
fn precision_adds_runs_to_the_same_sequence() {
    let folder = study("abs(x1 - 0.4) + x2 * x3");
    let result = folder.run("--surrogate -n 16 --precision 0.04");
    let n = result["n"].as_u64().unwrap();
    assert!([20, 25, 32, 40, 50, 63].contains(&n), "{n}");
    assert_eq!(result["outputs"], folder.run(&format!("--surrogate -n {n}"))["outputs"]);
    let cut = folder.run("--surrogate -n 16 --precision 0.001 --max-runs 22");
    assert_eq!(cut["runs"], 22);
    assert_holds(warning(&cut, "precision-not-reached"), &["22 runs"]);
}

#[test]
fn groups_discrete_inputs_and_dependence_have_their_closed_forms() {
    // The group's variance is 7/144, and that of the integer 2/3 over 16.
    let grouped = Folder::with_study(
        "[inputs]\na = { dist = 'uniform', min = 0, max = 1, group = 'g' }\nc = 3\n\
         b = { dist = 'uniform', min = 0, max = 1, group = 'g' }\n\
         k = { dist = 'integer', min = 1, max = 3 }\n[model]\nformula = 'a * b + k / 4 + c'",
    );
    let output = &grouped.run("--surrogate -n 48")["outputs"][0];
    assert_covers(&output["shapley"], &[7.0 / 13.0, 6.0 / 13.0], 0.01);
    assert_eq!(output["effects"][2]["x"], Json::from([1.0, 2.0, 3.0]));

    // For a + 2b with a correlation of ½, first order is 4/7 and 6.25/7, and total 0.75/7 and 3/7.
    let dependent = Folder::with_study(
        "inputs.a = { dist = 'normal', mean = 0, sd = 1 }\n\
         inputs.b = { dist = 'normal', mean = 0, sd = 1 }\n\
         dependence.pairs = [['a', 'b', 0.5]]\nmodel.formula = 'a + 2 * b'",
    );
    let output = &dependent.run("--surrogate -n 48")["outputs"][0];
    assert_covers(&output["shapley"], &[4.75 / 14.0, 9.25 / 14.0], 0.05);
    assert!(output.get("total_interaction").is_none());
}

#[cfg(unix)]
#[test]
fn a_programs_runs_are_stored_sharded_and_kept_as_the_study_grows() {
    let folder = Folder::with_study(&format!(
        "{INPUTS}model = {{ command = ['sh', 'sim.sh'], outputs = ['y'] }}"
    ));
    let script = r#"tail -n +2 | tee -a runs.log | awk -F, '{ printf "%.17g\n", $1 - $2 * $3 }'"#;
    folder.write("sim.sh", script);
    let made = || folder.read("runs.log").lines().count();
    for shard in ["1/2", "2/2"] {
        folder.stdout(&format!("run study.toml --max-runs 25 --shard {shard}"));
    }
    folder.stdout(
        "merge study.shard-1-of-2.runs.sqlite study.shard-2-of-2.runs.sqlite -o study.runs.sqlite",
    );
    assert_eq!(made(), 25);
    let result = folder.run("--max-runs 40");
    assert_eq!(made(), 40);
    assert_eq!(result["outputs"], study(PRODUCT).run("--max-runs 40 --threads 1")["outputs"]);
}

#[test]
fn a_table_needs_no_flag_and_its_order_changes_nothing() {
    let folder = Folder::with_study(INPUTS);
    let mut points = sample(&folder, "--surrogate -n 40");
    write_runs(&folder, &points, product);
    let own = folder.json(ANALYZE);
    assert_eq!(own["outputs"], study(PRODUCT).run("--surrogate -n 40")["outputs"]);
    assert_eq!(own["seed"], 0);

    points.reverse();
    write_runs(&folder, &points, product);
    let table = folder.json(ANALYZE);
    assert!(table["outputs"] == own["outputs"] && table["scatter"] == own["scatter"]);
    assert_holds(&table["notes"].to_string(), &["follow no pick-freeze design"]);
    folder.assert_fails("analyze -X runs.csv -Y runs.csv", 2, &["`--output-columns`"]);

    folder.write("result.json", table.to_string());
    folder.stdout("report result.json -o report.html --figures .");
    assert_holds(&folder.read("y-effects.svg"), &[">x1<", ">x3<", "40 runs"]);
    assert_holds(&folder.read("report.html"), &["Mean of y over x2 and x3", "Predicted against"]);
}

#[test]
fn a_damaged_design_is_an_error_that_the_flag_gets_past() {
    let folder = Folder::with_study(INPUTS);
    let mut points = sample(&folder, "--design saltelli -n 16 --seed 9");
    points.sort_by(|a, b| a[1].total_cmp(&b[1]));
    write_runs(&folder, &points, product);
    folder.assert_fails(ANALYZE, 2, &["not a whole pick-freeze design", "`--surrogate`"]);
    let result = folder.json(&format!("{ANALYZE} --surrogate"));
    assert_eq!(result["design"], "surrogate");
    assert_covers(&result["outputs"][0]["total"], &TOTALS, 0.05);
}

#[test]
fn a_poor_fit_is_wide_and_says_so() {
    let folder = Folder::with_study(INPUTS);
    // The second part has a variance of 1/18, and depends on all three inputs together.
    let rough =
        |x: &[f64]| x[0] + (1e7 * (x[0] + 2f64.sqrt() * x[1] + 3f64.sqrt() * x[2])).sin() / 3.0;
    write_runs(&folder, &random_points(&folder, 80), rough);
    let result = folder.json(ANALYZE);
    let output = &result["outputs"][0];
    assert_covers(&output["first_order"], &[0.6, 0.0, 0.0], 0.9);
    assert_covers(&output["total"], &[1.0, 0.4, 0.4], 0.9);
    assert!((0.25..0.55).contains(&output["unexplained"].as_f64().unwrap()));
    assert_holds(warning(&result, "poor-surrogate"), &["of y", "noise"]);
    assert!(finding(output, "leading-terms").is_none());
}

#[test]
fn a_fit_is_not_trusted_where_no_run_lies() {
    let folder = Folder::with_study(INPUTS);
    let levels = || (0..4).map(|k| f64::from(k) / 3.0);
    let grid =
        levels().flat_map(|a| levels().flat_map(move |b| levels().map(move |c| vec![a, b, c])));
    write_runs(&folder, &Vec::from_iter(grid), |x| x[0] + x[1]);
    let totals = &folder.json(ANALYZE)["outputs"][0]["total"];
    assert!(
        field(totals, "estimate").iter().zip([0.5, 0.5, 0.0]).all(|(a, b)| (a - b).abs() < 0.01)
    );

    // x1 acts only where no run lies. The fit is perfect without it, and yet must not rule it out.
    let mut points = random_points(&folder, 120);
    points.retain(|x| x[0] < 0.5);
    write_runs(&folder, &points, |x| 4.0 * (x[0] - 0.5).max(0.0) + x[1]);
    let result = folder.json(ANALYZE);
    assert!(field(&result["outputs"][0]["total"], "high")[0] > 0.25);
    assert_holds(warning(&result, "unseen-range"), &["x1 ", "0.49"]);
    assert!(finding(&result["outputs"][0], "fixable").is_none());

    let tied = Vec::from_iter(random_points(&folder, 60).iter().map(|x| vec![x[0], x[0], x[2]]));
    write_runs(&folder, &tied, |x| x[0] + x[2]);
    let result = folder.json(ANALYZE);
    assert_covers(&result["outputs"][0]["total"], &[0.5, 0.0, 0.5], 1.1);
    assert_holds(warning(&result, "dependent-inputs"), &["x1 and x2"]);
}

#[test]
fn an_exact_fit_to_aliased_runs_rules_nothing_out() {
    let levels = |values: &str| {
        let input = |j| format!("inputs.x{j} = {{ dist = 'discrete', values = {values} }}\n");
        Folder::with_study(&String::from_iter([1, 2, 3].map(input)))
    };
    let assert_open = |folder: &Folder, points: Vec<Vec<f64>>, model: fn(&[f64]) -> f64, totals| {
        write_runs(folder, &points, model);
        let result = folder.json(&format!("{ANALYZE} --surrogate"));
        assert_covers(&result["outputs"][0]["total"], totals, 1.1);
        assert!(!warning(&result, "unseen-range").is_empty() && result["runs_to_settle"].is_null());
    };
    // x3 = x1·x2 in every run, though the inputs are independent.
    let cell = |k: i32| [k % 3 - 1, k / 3 - 1].map(f64::from);
    let fraction = (0..9).map(cell).map(|[a, b]| vec![a, b, a * b]).collect();
    assert_open(&levels("[-1, 0, 1]"), fraction, |x| x[0] * x[1], &[1.0, 1.0, 0.0]);

    let folder = Folder::with_study(INPUTS);
    let folded = |x: Vec<f64>| vec![x[0], (2.0 * x[0] - 1.0).abs(), x[2]];
    let folded = random_points(&folder, 48).into_iter().map(folded).collect();
    assert_open(&folder, folded, |x| (2.0 * x[0] - 1.0).abs(), &[1.0, 0.0, 0.0]);

    // The variances of the two terms are 1/12 and 400/144.
    let step = |k: usize| {
        Vec::from_iter((0..3).map(|j| if j == k % 3 { (k / 3) as f64 / 9.0 } else { 0.5 }))
    };
    let model = |x: &[f64]| x[0] + 20.0 * (x[1] - 0.5) * (x[2] - 0.5);
    assert_open(&folder, (0..30).map(step).collect(), model, &[0.0292, 0.9708, 0.9708]);
}

#[test]
fn factorials_and_repeats_are_tables_and_rounded_levels_are_restored() {
    let input = |j| format!("inputs.x{j} = {{ dist = 'discrete', values = [0.1, 0.3] }}\n");
    let folder = Folder::with_study(&String::from_iter([1, 2, 3].map(input)));
    let corner = |k: usize| Vec::from_iter((0..3).map(|j| f64::from([0.1_f32, 0.3][k >> j & 1])));
    write_runs(&folder, &Vec::from_iter((0..8).map(corner)), |x| x[0] + 2.0 * x[1]);
    let result = folder.json(ANALYZE);
    assert_covers(&result["outputs"][0]["total"], &[0.2, 0.8, 0.0], 1.1);
    assert!(!result["warnings"].to_string().contains("No run has"));

    let folder = Folder::with_study(INPUTS);
    let mut points = random_points(&folder, 24);
    points[0][1] = 1.13;
    let repeated = points.iter().flat_map(|x| vec![x.clone(); 5]);
    write_runs(&folder, &Vec::from_iter(repeated), product);
    assert_holds(warning(&folder.json(ANALYZE), "other-distribution"), &["x2 = 1.13"]);
}

#[test]
fn failed_runs_stop_the_study_or_are_left_out() {
    let folder = study(&format!("{PRODUCT} + 0 * sqrt(x1 - 0.1)"));
    folder.assert_fails("run study.toml --surrogate -n 64", 1, &["failed at x1 = 0.0"]);
    write_runs(&folder, &random_points(&folder, 64), |x| product(x) + 0.0 * (x[0] - 0.1).sqrt());
    folder.assert_fails(ANALYZE, 1, &["`--on-failure drop`"]);
    let result = folder.run("--surrogate -n 64 --on-failure drop");
    assert_covers(&result["outputs"][0]["total"], &TOTALS, 0.9);
    assert_holds(warning(&result, "dropped-rows"), &["of 64 runs failed", "low x1"]);
}

#[test]
fn the_runs_said_to_settle_a_ranking_mostly_do() {
    // The totals of x1 and x2 differ by 0.04.
    let folder = study("x1 + 0.95 * x2 + 0.6 * x3");
    let (mut open, mut settled) = (0, 0);
    for seed in 0..20 {
        let run =
            |n: u64| folder.run(&format!("--design radial --sampler random -n {n} --seed {seed}"));
        let Some(more) = run(256)["runs_to_settle"].as_u64() else { continue };
        open += 1;
        // Four times the advice halves the interval once more.
        settled += u32::from(run(4 * (256 + more / 5)).get("runs_to_settle").is_none());
        assert!(more < 5 * 100_000, "{more}");
    }
    assert!(open >= 15 && settled >= 10, "{settled} of {open}");
}

#[test]
fn a_run_that_fails_in_one_output_still_serves_the_others() {
    let formula = "whole = x1 - x2 * x3; holed = x1 + 0 * sqrt(0.7 - x3)";
    let folder = Folder::with_study(&(unit_study(3, formula) + "outputs = ['whole', 'holed']"));
    let result = folder.run("--surrogate -n 64 --on-failure drop");
    let alone = study(PRODUCT).run("--surrogate -n 64");
    assert_eq!(result["outputs"][0]["total"], alone["outputs"][0]["total"]);
    assert_holds(warning(&result, "dropped-rows"), &["of 64 runs failed in holed,", "high x3"]);
}

#[test]
fn a_study_wins_over_columns_that_disagree_and_says_so() {
    let folder = Folder::with_study(INPUTS);
    let squeezed = |x: Vec<f64>| vec![x[0], x[1], x[2] * x[2] * x[2]];
    let points = Vec::from_iter(random_points(&folder, 96).into_iter().map(squeezed));
    write_runs(&folder, &points, |x| x[0] + x[2]);
    let result = folder.json(ANALYZE);
    assert_covers(&result["outputs"][0]["total"], &[0.5, 0.0, 0.5], 0.9);
    assert_holds(warning(&result, "other-distribution"), &["x3", "are for the study's"]);

    folder.write("study.toml", format!("{INPUTS}dependence.pairs = [['x1', 'x2', 0.9]]"));
    let result = folder.json(ANALYZE);
    assert_holds(warning(&result, "dependent-inputs"), &["x1 and x2", "0.89", "for the study's"]);
}
