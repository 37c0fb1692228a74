//! Designs for many inputs and small budgets.

use serde_json::json;

use crate::support::*;

fn sum_study(inputs: usize) -> Folder {
    let formula: Vec<String> = (1..=inputs).map(|j| format!("x{j}/{j}")).collect();
    Folder::with_study(&unit_study(inputs, &formula.join(" + ")))
}

#[test]
fn auto_takes_the_richest_design_that_the_budget_buys() {
    for (inputs, flags, expected) in [
        (14, "", "`full`: 1,024 rows"),
        (15, "", "`pairs`: 1,024 rows"),
        (15, "-n 512", "`full`: 512 rows"),
        (200, "", "`radial`: 1,024 rows"),
        (6, "--max-runs 65535", "`pairs`: 2,048 rows"),
        (6, "--max-runs 300000", "`full`: 4,096 rows"),
        (6, "--max-runs 300000 --precision 0.1", "`full`: 1,024 rows"),
        (6, "--max-runs 5000", "`radial`: 512 rows"),
        (6, "--max-runs 256", "`radial`: 32 rows"),
        (6, "--max-runs 5000 --design full", "`full`: 64 rows"),
        (6, "--max-runs 100 -n 10", "`radial`: 10 rows"),
        (20, "--design full", "`full`: 1,024 rows"),
        (200, "-n 1000000", "`radial`: 1,000,000 rows"),
    ] {
        assert_holds(&sum_study(inputs).stdout(&format!("check study.toml {flags}")), &[expected]);
    }
    sum_study(6).assert_fails(
        "run study.toml --max-runs 255 --design radial",
        2,
        &["needs 256 runs for 32 rows"],
    );
    let result = sum_study(6).run("--max-runs 5000 -n 1000");
    assert_holds(warning(&result, "budget"), &["the stated 1,000"]);
    assert_holds(
        &result["notes"].to_string(),
        &["`full` would take 64,000 runs", "--design permutation", "would halve the widest"],
    );
}

#[test]
fn each_design_gives_its_lists_at_its_cost() {
    let folder = sum_study(5);
    for (design, runs, lists) in [
        ("pairs", 17 * 64, "first_order total sobol total_interaction"),
        ("saltelli", 12 * 64, "first_order total sobol total_interaction"),
        ("radial", 7 * 64, "first_order total sobol total_interaction"),
        ("permutation", 6 * 64, "shapley"),
        ("winding-stairs --batches 8", 5 * 64 + 8, "shapley"),
        ("fast --curve-points 257", 5 * 257 * 64, "first_order total sobol"),
        ("rbd-fast --curve-points 300", 15 * 300 * 64, "total total_interaction"),
        ("fixing", 11 * 512 * 64, "total_interaction"),
    ] {
        let result = folder.run(&format!("-n 64 --design {design}"));
        let all =
            ["first_order", "total", "shapley", "sobol", "total_interaction", "variance_by_order"];
        let given: Vec<&str> =
            all.into_iter().filter(|list| result["outputs"][0].get(list).is_some()).collect();
        assert_eq!((&result["runs"], given.join(" ").as_str()), (&json!(runs), lists), "{design}");
    }
    assert_holds(warning(&folder.run("--design rbd-fast"), "biased-design"), &["biased"]);
}

#[test]
fn the_bias_of_fast_is_not_reported_as_an_interaction() {
    let result = Folder::with_study("model.builtin = 'ishigami'").run("--design fast");
    assert_eq!(finding(&result["outputs"][0], "interacting"), None);
    assert_eq!(
        result["distributions"][1]["distribution"],
        "uniform(min = -3.14159, max = 3.14159)"
    );
}

#[test]
fn with_few_inputs_a_cheap_design_is_the_full_one() {
    let folder = Folder::with_example("ishigami");
    assert_eq!(
        folder.run("--design saltelli")["outputs"][0]["shapley"],
        folder.run("")["outputs"][0]["shapley"]
    );
    assert_eq!(sum_study(2).run("--design saltelli")["runs"], 4096);
}

#[test]
fn precision_doubles_the_rows_and_reuses_them() {
    let folder = Folder::with_example("borehole");
    let result = folder.run("--design radial --precision 0.002");
    let (n, output) = (result["n"].as_u64().unwrap(), &result["outputs"][0]);
    assert!(n > 1024 && result["runs"] == 10 * n);
    for list in [&output["first_order"], &output["total"]] {
        assert!(
            field(list, "high")
                .iter()
                .zip(field(list, "low"))
                .all(|(high, low)| high - low < 0.004)
        );
    }
    assert_eq!(&folder.run(&format!("--design radial -n {n}"))["outputs"][0], output);
    let cut_short = folder.run("--design radial --precision 1e-6 --max-runs 50000");
    assert_holds(warning(&cut_short, "precision-not-reached"), &["raise `max_runs`"]);
    assert_eq!(cut_short["runs"], 40_960);
}

#[test]
fn screening_keeps_the_leading_inputs_and_groups_the_rest() {
    let checked = sum_study(30).stdout("check study.toml --screen 3 -n 64");
    assert_holds(&checked, &["3,072 runs", "2,048 of the runs"]);
    let result = sum_study(30).run("--screen 3");
    assert_eq!(
        (&result["inputs"], &result["runs"]),
        (&json!(["x1", "x2", "x3", "others"]), &json!(1024 * (32 + 16)))
    );
    let variance: f64 = (1..=30).map(|j| f64::from(j).powi(-2)).sum();
    let truth = [1.0, 0.25, 1.0 / 9.0, variance - 49.0 / 36.0].map(|part| part / variance);
    assert_agrees(&result["outputs"][0]["total"], &truth);
    assert_eq!(items(&result["screening"]["grouped"]).len(), 27);
}

#[test]
fn fruth_et_als_twelve_inputs_fall_into_their_cliques() {
    let folder = Folder::with_example("block-additive");
    let output = &folder.run("")["outputs"][0];
    let cliques = json!([
        ["x1", "x2", "x3"],
        ["x2", "x4", "x5", "x6"],
        ["x7", "x8"],
        ["x7", "x9"],
        ["x10"],
        ["x11"],
        ["x12"]
    ]);
    assert_eq!(output["cliques"], cliques);
    assert_holds(
        &finding(output, "structure").unwrap().to_string(),
        &["f ≈ f(x1, x2, x3) + f(x2, x4, x5, x6) + f(x7, x8) + f(x7, x9)."],
    );
    assert_eq!(
        items(&folder.run("--threshold 0.13")["outputs"][0]["edges"]),
        [json!(["x7", "x8"])]
    );
}
