//! Outputs that are the points of one curve.

use serde_json::json;

use crate::support::*;

/// `d_t = (20 − t)·x1 + 2t·x2`, whose two variances sum to 1 : 4 over t, beside a huge `cost = x3`.
fn crossing() -> Folder {
    let names = Vec::from_iter((0..=20).map(|t| format!("d_{t}")).chain(["cost".into()]));
    let points = (0..=20).map(|t| format!("d_{t} = (20 - {t})*x1 + 2*{t}*x2\n"));
    let formula = String::from_iter(points) + "cost = 1e9*x3";
    Folder::with_study(&format!("{}outputs = {names:?}\n", unit_study(3, &formula)))
}

#[test]
fn a_series_has_one_aggregate_that_leaves_out_other_units() {
    let folder = crossing();
    let result = folder.run("--series d");
    let series = &result["series"][0];
    assert_eq!((&series["name"], &result["aggregated"]), (&json!("d"), &json!(null)));
    assert_agrees(&series["total"], &[0.2, 0.8, 0.0]);
    let [point, cost] = [7, 21].map(|k| &result["outputs"][k]);
    assert_eq!(
        (&point["series"], &point["at"], &cost["at"]),
        (&json!("d"), &json!(7.0), &json!(null))
    );

    // The two terms are equal at t = 6⅔.
    let message = |kind| finding(series, kind).unwrap()["message"].as_str().unwrap();
    assert_holds(message("leading"), &["x2 matters most"]);
    assert_holds(message("changing-lead"), &["x1 from 0 to 6 and x2 from 7 to 20"]);
    assert_eq!(finding(series, "fixable").unwrap()["inputs"], json!(["x3"]));

    let text = folder.stdout("run study.toml --series d");
    assert_holds(&text, &["Output cost:", "Series d: 21 points, from 0 to 20"]);
    assert!(!text.contains("Output d_"), "{text}");
    let csv = folder.stdout("run study.toml --series d --format csv");
    assert!(csv.lines().any(|line| line.starts_with("d_7,total,x1,") && line.ends_with(",d,7.0")));
    assert!(csv.lines().any(|line| line.starts_with("d,total,x2,0.") && line.ends_with(",d,")));
}

#[test]
fn a_series_has_one_figure() {
    let folder = crossing();
    folder.stdout("run study.toml --series d -n 64 -o result.json");
    folder.stdout("report result.json -o page.html --figures figures");
    let files = std::fs::read_dir(folder.path("figures")).unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    assert_eq!(Vec::from_iter(files.filter(|name| !name.starts_with("cost-"))), ["d-series.svg"]);
    assert_eq!(folder.read("page.html").matches("data-kind=\"series\"").count(), 1);
}

#[test]
fn unlike_outputs_are_not_shown_pooled_and_a_note_offers_the_series() {
    let folder = crossing();
    let text = folder.stdout("run study.toml -n 64 --report page.html");
    assert_holds(&text, &["d=d_0:d_20"]);
    assert!(
        !text.contains("outputs together") && !folder.read("page.html").contains("all outputs")
    );
}

#[test]
fn points_weigh_by_their_stretch_of_the_axis() {
    let model = unit_study(2, "a = x1\nb = x1\nc = x2") + "outputs = ['a', 'b', 'c']\n";
    let series = "[analysis.series]\nq = { columns = 'a:c', axis = 'time', at = [0, 1, 10] }";
    // The widths are 1, 5 and 9.
    for flags in ["", "--surrogate -n 32"] {
        let result = Folder::with_study(&format!("{model}{series}")).run(flags);
        assert_covers(&result["series"][0]["first_order"], &[0.4, 0.6], 0.1);
        assert_eq!(result["aggregated"]["total"], result["series"][0]["total"]);
        assert_holds(&result["notes"].to_string(), &["a linear axis, the heaviest for 60%"]);
    }
    // Numbers in names may be dates, whose differences mean nothing.
    let months = "q202011 = x1\nq202012 = x1\nq202101 = x2";
    let study = unit_study(2, months) + "outputs = ['q202011', 'q202012', 'q202101']";
    let result = Folder::with_study(&study).run("--series q");
    assert_covers(&result["series"][0]["total"], &[2.0 / 3.0, 1.0 / 3.0], 0.1);
}

#[test]
fn columns_of_a_table_are_a_series_in_the_order_of_their_numbers() {
    let line = |k: u32| {
        let [a, b] = [0.618_034, 0.414_214].map(|step| (f64::from(k) * step).fract());
        format!("{a},{b},{},{},{},5\n", 2.0 * b, a, a + b)
    };
    let folder = Folder::with_study("");
    let lines = String::from_iter((1..=60).map(line));
    folder.write("runs.csv", format!("a,b,h(t=30),h(t=10),h(t=20),h(t=0)\n{lines}"));
    let result = folder.json("analyze -Y runs.csv --series h=h(t=30):h(t=0)");
    assert_eq!(result["inputs"], json!(["a", "b"]));
    folder.assert_fails("analyze -Y runs.csv --series h=g", 2, &["`--series` has `g`"]);
    assert_eq!(field(&result["outputs"], "at"), [30.0, 10.0, 20.0, 0.0]);
    let totals = field(&result["series"][0]["total"], "estimate");
    assert!((totals[0] - 2.0 / 7.0).abs() < 0.03, "{totals:?}");
    // A curve that always starts from one value is no cause for a warning.
    assert!(items(&result["warnings"]).iter().all(|warning| warning["code"] != "no-variance"));
}

#[test]
fn many_points_get_one_warning_and_one_verdict() {
    let names = Vec::from_iter((1..=20).map(|t| format!("y{t}")));
    let formula = String::from_iter((1..=20).map(|t| format!("y{t} = {t}*x2 + x1^-3\n")));
    let test = "[[tests]]\nkind = 'greater'\nindex = 'total'\ninputs = ['x1']\nthan = ['x2']\noutput = 'y'\n";
    let study = format!("{}outputs = {names:?}\n{test}", unit_study(2, &formula));
    let folder = Folder::with_study(&study);
    let result = folder.run("--series y -n 64");
    let codes = Vec::from_iter(items(&result["warnings"]).iter().map(|warning| &warning["code"]));
    assert_eq!(codes, ["rough-intervals", "dominant-run"]);
    assert_holds(warning(&result, "rough-intervals"), &["intervals of y,"]);
    let text = folder.stdout("run study.toml --series y -n 256 --logarithm");
    assert_holds(&text, &["Series log(y)", "Tests of log(y):"]);
    assert_eq!(text.matches("hown at").count(), 1, "{text}");
}

#[test]
fn a_series_that_cannot_be_is_refused() {
    let folder = crossing();
    for (series, cause) in [
        ("dd", "no such output"),
        ("d=d_9:d_2", "no range"),
        ("d=1:5", "no range"),
        ("d=d_3", "two outputs or more"),
        ("cost=d_0:d_5", "as something else has"),
        ("d_19:cost", "needs a name"),
    ] {
        folder.assert_fails(&format!("run study.toml --series {series}"), 2, &[cause]);
    }
    let study = folder.read("study.toml");
    for (series, cause) in [
        ("['a=d_0:d_5', 'b=d_5:d_9']", "another series"),
        ("{ a = { columns = 'd_0:d_2', at = [1, 2] } }", "3 outputs, but 2 values"),
        ("{ a = { columns = 'd_0:d_2', at = [1, 2, 1] } }", "its own place"),
        ("3", "depth=d0:d99"),
    ] {
        folder.write("study.toml", format!("{study}[analysis]\nseries = {series}"));
        folder.assert_fails("run study.toml", 2, &[cause]);
    }
}
