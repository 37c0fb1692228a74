//! Tables of runs that come without a study.

use serde_json::{Value as Json, json};

use super::support::*;
use crate::support::{assert_covers, finding};

const ANALYZE: &str = "analyze -Y runs.csv --output-columns y";

/// A Latin hypercube on (0, 1), whose columns have all but exactly the uniform distribution.
fn latin(runs: u32, width: usize) -> Lines {
    let mut random = Random(11);
    let strata = Vec::from_iter((0..width).map(|_| random.shuffled(0..runs)));
    let centre = |stratum: u32| (f64::from(stratum) + 0.5) / f64::from(runs);
    (0..runs as usize)
        .map(|run| strata.iter().map(|column| centre(column[run])).collect())
        .collect()
}

fn shares<const N: usize>(variances: [f64; N]) -> [f64; N] {
    variances.map(|variance| variance / variances.iter().sum::<f64>())
}

fn distribution(result: &Json, input: usize) -> &str {
    result["distributions"][input]["distribution"].as_str().unwrap()
}

#[test]
fn inputs_take_the_distributions_of_their_columns() {
    let folder = Folder::with_study("");
    let header = "case,flat,skewed,rounded,soil,fixed,seed,host,note,y";
    folder.lines("runs.csv", header, latin(120, 4).iter().zip(1..), |(u, case)| {
        let (flat, skewed, rounded) = (u[0], u[1].powi(3), (4.0 * u[2]).floor());
        let (soil, effect) = [("sand", 0.0), ("none", 0.9), ("clay", 0.3)][(3.0 * u[3]) as usize];
        let (seed, host, y) =
            (case * 7919 % 1009, case % 3, flat + skewed + rounded / 4.0 + effect);
        format!("{case},{flat},{skewed},{rounded},{soil},9.81,{seed},n{host},run {case} ended,{y}")
    });
    let result = folder.json(ANALYZE);
    assert_eq!(result["inputs"], json!(["flat", "skewed", "rounded", "soil"]));
    assert_near(&result, "total", &shares([1.0 / 12.0, 9.0 / 112.0, 5.0 / 64.0, 0.14]), 0.005);
    assert_holds(&result["notes"].to_string(), &["seen in its column", "not analysed: fixed"]);
    assert_holds(&result["warnings"].to_string(), &["`case`", "`seed`", "`host`", "`note`"]);
    assert!(codes(&result).iter().all(|code| ["file-form", "surrogate"].contains(code)));
    assert_holds(distribution(&result, 1), &["continuous"]);
    assert_holds(distribution(&result, 2), &["4 values from 0 to 3"]);
    assert_holds(distribution(&result, 3), &["clay, none or sand"]);
    let extremes = finding(&result["outputs"][0], "categories").unwrap();
    assert_holds(&extremes.to_string(), &["highest with soil = none", "lowest with sand"]);
}

#[test]
fn columns_are_chosen_by_names_numbers_and_ranges() {
    let (folder, x) = (Folder::with_study(""), latin(24, 3));
    let lines = Vec::from_iter(x.iter().map(|x| vec![x[0], x[1], x[2], x[0] + 2.0 * x[1], 7.0]));
    folder.table("runs.csv", "x1,x2,x3,Depth (m),cost", &lines);
    let chosen = folder.json("analyze -Y runs.csv --input-columns x1:x3 --output-columns depth");
    assert_near(&chosen, "total", &[0.2, 0.8, 0.0], 1e-3);
    folder.table("bare.csv", "", &lines);
    for flags in [
        "-Y runs.csv --output-columns 4 --ignore-columns cost",
        "-Y runs.csv --input-columns 1,x2 --input-columns 3 --ignore-columns 5",
        "-X runs.csv -Y runs.csv --input-columns 1-3 --output-columns 4",
        "-Y bare.csv --input-columns :3 --output-columns 4",
    ] {
        let result = folder.json(&format!("analyze {flags}"));
        assert_eq!(result["outputs"][0]["total"], chosen["outputs"][0]["total"], "{flags}");
    }
    folder.assert_fails("analyze runs.csv", 2, &["-Y runs.csv --output-columns"]);
    for (flags, parts) in [
        ("", ["`--output-columns`", "Depth (m)"]),
        ("--output-columns costs", ["no such column", "`cost`"]),
        ("--output-columns 6", ["`6`", "1 to 5"]),
        ("--output-columns x3:x1", ["`x3:x1`", "a later one"]),
        ("--output-columns 4 --input-columns 1:4", ["`Depth (m)`", "and as an output"]),
        ("--output-columns 1:5", ["0 column(s) of inputs", "runs.csv"]),
        ("--output-columns 4 --ignore-columns 4", ["leaves nothing", "runs.csv"]),
        ("--output-columns 4 --ignore-columns 1:", ["leaves nothing", "runs.csv"]),
        ("-X bare.csv --ignore-columns 2", ["of X or of Y", "`2`"]),
        ("--output-columns 4 --sheet a --sheet b", ["`--sheet`", "2 times"]),
    ] {
        folder.assert_fails(&format!("analyze -Y runs.csv {flags}"), 2, &parts);
    }
}

#[test]
fn correlated_columns_get_shapley_effects_under_a_fitted_copula() {
    let normal = "{ dist = 'normal', mean = 0, sd = 1 }";
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = {normal}, b = {normal} }}\ndependence.pairs = [['a', 'b', 0.5]]"
    ));
    let x = folder.sample("--surrogate -n 128");
    folder.lines("runs.csv", "a,b,y", &x, |x| format!("{},{},{}", x[0], x[1], x[0] + 2.0 * x[1]));
    let result = folder.json(ANALYZE);
    // First order is 4/7 and 6.25/7, and total 0.75/7 and 3/7.
    assert_near(&result, "shapley", &[4.75 / 14.0, 9.25 / 14.0], 0.03);
    assert_holds(warning(&result, "fitted-dependence"), &["a with b (0.50)", "copula"]);
    assert_holds(&result["notes"].to_string(), &["rank them by Shapley effect"]);
    assert!(!codes(&result).contains(&"suspect-input"));

    folder.write("independent.toml", "dependence.pairs = []");
    assert_near(&folder.json(&format!("{ANALYZE} independent.toml")), "shapley", &[0.2, 0.8], 0.02);
}

#[test]
fn a_result_taken_for_an_input_is_the_first_warning() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,seconds,y", latin(96, 3), |u| {
        let y = u[0] + u[1];
        format!("{},{},{},{y}", u[0], u[1], y + 0.4 * u[2])
    });
    let result = folder.json(ANALYZE);
    assert_eq!(codes(&result)[0], "suspect-input");
    assert_holds(warning(&result, "suspect-input"), &["much to seconds,", "`--ignore-columns`"]);
    let mended = folder.json(&format!("{ANALYZE} --ignore-columns seconds"));
    assert!(!codes(&mended).contains(&"suspect-input"));
}

#[test]
fn words_that_differ_only_in_case_are_named() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,soil,y", latin(36, 2), |u| {
        let soil = ["Clay", "clay", "sand"][(3.0 * u[1]) as usize];
        format!("{},{soil},{}", u[0], u[0] + f64::from(soil == "sand"))
    });
    assert_holds(warning(&folder.json(ANALYZE), "file-form"), &["Clay and clay", "only in case"]);
}

#[test]
fn columns_that_move_together_are_one_input() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "radius,load,area,y", latin(32, 2), |u| {
        format!("{},{},{},{}", u[0], u[1], u[0] * u[0], u[0] + 2.0 * u[1])
    });
    let result = folder.json(ANALYZE);
    assert_eq!(result["inputs"], json!(["radius+area", "load"]));
    assert_covers(&result["outputs"][0]["total"], &[0.2, 0.8], 0.2);
}

#[test]
fn dakotas_file_needs_no_flag_but_the_mark_of_its_failed_runs() {
    let folder = Folder::with_study("");
    let header = "%eval_id interface x1 x2 response_fn_1 response_fn_2";
    folder.lines("dakota.dat", header, latin(100, 2).iter().zip(1..), |(u, id)| {
        let y = if u[1] > 0.7 { -1.0 } else { u[0] + u[1] };
        format!("{id} NO_ID {} {} {y} -1", u[0] - 1.005, u[1])
    });
    // An input is -1 in one run too, where that is no mark.
    let result = folder.json("analyze -Y dakota.dat --missing -1");
    assert_eq!((&result["inputs"], &result["dropped_rows"]), (&json!(["x1", "x2"]), &json!(30)));
    assert_near(&result, "shapley", &shares([1.0, 0.49]), 0.04);
    assert_holds(warning(&result, "dropped-rows"), &["30 of 100", "high x2", "dakota.dat, line"]);
    assert_holds(warning(&result, "dropped-outputs"), &["response_fn_2"]);
}

#[test]
fn runs_that_are_absent_or_failed_need_no_flag() {
    let folder = Folder::with_study("");
    let runs = latin(40, 2).into_iter().zip(0..).filter(|(_, run)| run % 9 != 4);
    folder.lines("runs.csv", "run,a,b,y", runs, |(u, run)| match run {
        7 => format!("{run},{},{},NA", u[0], u[1]),
        8 => format!("{run},,,"),
        _ => format!("{run},{},{},{}", u[0], u[1], u[1]),
    });
    let result = folder.json(ANALYZE);
    assert_near(&result, "total", &[0.0, 1.0], 1e-3);
    assert_holds(
        &result["warnings"].to_string(),
        &["lacks 4 run(s)", "`a` has no value", "Run 7:"],
    );
    folder.assert_fails(&format!("{ANALYZE} --on-failure stop"), 2, &["`a` has no value"]);
}

#[test]
fn a_design_keeps_an_input_that_is_named_like_a_seed() {
    let whole = |draw: Lines| {
        Vec::from_iter(draw.iter().map(|x| vec![x[0], (99.0 * x[1]).round(), x[2], x[3]]))
    };
    let x = salib(&draws(32, 4).map(whole), &SINGLES, false);
    let folder = Folder::with_runs(&x);
    folder.table("X", "a,seed,c,d", &x);
    assert_eq!(folder.analyze("")["inputs"], json!(["a", "seed", "c", "d"]));
}

#[test]
fn inputs_that_reach_where_no_run_lies_are_warned_of() {
    // Only runs near the two axes were kept, so the product varies far less than it would.
    let folder = Folder::with_study("");
    let centred = latin(200, 2).into_iter().map(|u| [2.0 * u[0] - 1.0, 2.0 * u[1] - 1.0]);
    let kept = centred.filter(|[a, b]| (a * b).abs() < 0.1);
    folder.lines("runs.csv", "a,b,y", kept, |[a, b]| format!("{a},{b},{}", a * b));
    assert_holds(
        warning(&folder.json(ANALYZE), "extrapolation"),
        &["in y (", "times their variance"],
    );
}

#[test]
fn a_code_in_an_input_does_not_pass_for_a_value() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,y", latin(40, 2).into_iter().zip(0..), |(u, run)| {
        format!("{},{},{}", if run == 4 { -9999.0 } else { u[0] }, u[1], u[0] + 2.0 * u[1])
    });
    assert_holds(warning(&folder.json(ANALYZE), "failure-marker"), &["input a", "-9999"]);
    let mended = folder.json(&format!("{ANALYZE} --missing -9999"));
    assert_near(&mended, "total", &[0.2, 0.8], 0.02);
    assert_holds(warning(&mended, "file-form"), &["line 6", "`a` is -9999"]);
}

#[test]
fn a_mark_of_failure_leads_to_its_way_out_and_not_to_more_runs() {
    let folder = Folder::with_study("");
    let write = |mark: &str| {
        folder.lines("runs.csv", ",a,b,y", latin(40, 2).into_iter().zip(0..), |(u, run)| {
            let y = if run == 30 { mark.into() } else { (u[0] + u[1]).to_string() };
            format!("{run},{},{},{y}", u[0], u[1])
        });
    };
    write("FAILED");
    folder.assert_fails(ANALYZE, 2, &["line 32", "column 4, `y`", "`--missing FAILED`"]);
    write("-9999");
    let result = folder.json(ANALYZE);
    assert!(codes(&result).contains(&"failure-marker") && result["runs_to_settle"].is_null());
}

#[test]
fn the_report_puts_remarks_on_the_files_after_the_other_warnings() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "host,a,b,y", latin(24, 2), |u| {
        format!("n1,{},{},{}", u[0], u[1], u[0] + u[1])
    });
    assert_eq!(codes(&folder.json(&format!("{ANALYZE} --report runs.html")))[0], "file-form");
    let page = folder.read("runs.html");
    let places = ["indices of a surrogate", "How the files were read", "was left out"];
    assert!(places.map(|text| page.find(text).unwrap()).is_sorted());
}

#[test]
fn a_declared_mark_in_an_input_is_left_out_or_warned_of() {
    let folder = Folder::with_study("");
    folder.lines("runs.csv", "a,b,y", latin(40, 2).into_iter().zip(0..), |(u, run)| {
        format!("{},{},{}", if run == 4 { 9999.0 } else { u[0] }, u[1], u[0] + 2.0 * u[1])
    });
    let kept = folder.json(&format!("{ANALYZE} --missing 0.5125"));
    assert_holds(&kept["warnings"].to_string(), &["0.5125 in `b`", "`--missing 9999`"]);
    let mended = folder.json(&format!("{ANALYZE} --missing 9999"));
    assert_near(&mended, "total", &[0.2, 0.8], 0.02);
    assert_holds(warning(&mended, "file-form"), &["line 6", "`a` is 9999"]);
}

#[test]
fn a_declared_word_in_a_status_fails_the_run() {
    let folder = Folder::with_study("");
    for good in ["ok", ""] {
        folder.lines("runs.csv", "a,b,status,y", latin(40, 2).into_iter().zip(0..), |(u, run)| {
            let (status, y) = if run % 20 == 0 { ("Failed", 0.0) } else { (good, u[1]) };
            format!("{},{},{status},{y}", u[0], u[1])
        });
        let result = folder.json(&format!("{ANALYZE} --missing failed,crashed"));
        assert_near(&result, "total", &[0.0, 1.0], 1e-3);
        assert_holds(warning(&result, "dropped-rows"), &["2 of 40", "`status` is \"failed\""]);
        assert_holds(&result["warnings"].to_string(), &["has `crashed`, which no run"]);
    }
}

#[test]
fn a_shared_counter_matches_the_lines_of_x_and_y() {
    let (folder, x) = (Folder::with_study(""), latin(24, 2));
    let y = |k: usize| x[k][0] + 2.0 * x[k][1];
    for step in [1, 7] {
        folder.lines("X", "a,b,case", (0..24).rev(), |k: usize| {
            format!("{},{},{}", x[k][0], x[k][1], step * k)
        });
        folder.lines("Y", "case,y", 0..24, |k| format!("{},{}", step * k, y(k)));
        let result = folder.analyze("");
        assert_eq!(result["outputs"].as_array().unwrap().len(), 1);
        assert_near(&result, "total", &[0.2, 0.8], 1e-3);
    }
    folder.lines("Y", "y,case", 0..24, |k| format!("{},{}", y(k), 7 * k.min(22)));
    folder.assert_refuses("", &["line 25: `case` is 154", "an earlier line"]);
}

#[test]
fn shuffled_whole_numbers_and_a_name_like_a_hash_are_inputs() {
    let (folder, x) = (Folder::with_study(""), latin(24, 2));
    folder.lines("X", "trees,mem_commit", &x, |u| format!("{},{}", (24.0 * u[0]).ceil(), u[1]));
    folder.lines("Y", "time_to_commit", &x, |u| (u[0] + 2.0 * u[1]).to_string());
    let result = folder.analyze("");
    assert_eq!(result["inputs"], json!(["trees", "mem_commit"]));
    assert_near(&result, "total", &[0.2, 0.8], 0.01);
}

#[test]
fn numbering_that_is_off_by_one_is_followed_only_in_order() {
    let x = latin(24, 3);
    let folder = Folder::with_runs(&x);
    folder.write("study.toml", "inputs = { x1 = [0, 1], x2 = [0, 1], x3 = [0, 1] }");
    folder.lines("Y", "y", &x, |u| (u[0] + 2.0 * u[1]).to_string());
    folder.table("X", "X0,X1,X2", &x);
    assert_near(&folder.analyze("study.toml"), "total", &[0.2, 0.8, 0.0], 0.01);
    folder.table("X", "X1,X0,X2", &x);
    folder.assert_refuses("study.toml", &["off by one", "`X0` to `X2`", "`x1` to `x3`"]);
}
