//! Programs that give curves.

use serde_json::Value as Json;

use crate::support::*;

/// A study whose program runs the awk `code`, in which `point(t)` prints the line a + b t.
fn folder(code: &str, entry: &str) -> Folder {
    let folder = Folder::with_study(&study(entry));
    let point = r#"function point(t) { printf "%.17g,%.17g\n", t, a + b * t }"#;
    let log = r#"print a, b >> (ENVIRON["GSA_STUDY_DIR"] "/calls")"#;
    folder.write("sim.awk", format!("{point}\nBEGIN {{ {log}; print \"t,y\"; {code} }}"));
    folder
}

fn study(entry: &str) -> String {
    format!(
        "inputs = {{ a = [0, 1], b = [0, 1] }}\nanalysis = {{ n = 8, control_variate = false }}\n\
         model.command = ['awk', '-v', 'a={{a}}', '-v', 'b={{b}}', '-f', 'sim.awk']\n\
         model.outputs.y = {{ column = 'y', axis = 't', {entry} }}\n"
    )
}

fn calls(folder: &Folder) -> usize {
    folder.read("calls").lines().count()
}

/// The points of the series have the mean and the indices of the formula a + b t.
#[track_caller]
fn assert_is_the_line(result: &Json) {
    for point in items(&result["outputs"]) {
        let inputs = "inputs = { a = [0, 1], b = [0, 1] }";
        let line =
            Folder::with_study(&format!("{inputs}\nmodel.formula = 'a + b * {}'", point["at"]));
        let numbers = |output: &Json| {
            [
                field(&output["total"], "estimate"),
                vec![output["mean"]["estimate"].as_f64().unwrap()],
            ]
        };
        let pairs = numbers(point)
            .concat()
            .into_iter()
            .zip(numbers(&line.run("-n 8")["outputs"][0]).concat());
        pairs.for_each(|(found, truth)| assert!((found - truth).abs() < 1e-9, "{found} ≠ {truth}"));
    }
}

fn notes(result: &Json) -> String {
    result["notes"].to_string()
}

const ADAPTIVE: &str = "for (t = 0; t < 2; t += 0.2 + a / 2) point(t); point(2)";

#[test]
fn axes_that_differ_are_interpolated_to_the_same_bits_however_the_runs_are_made() {
    let whole = folder(ADAPTIVE, "");
    let result = whole.run("--jobs 3");
    assert_is_the_line(&result);
    assert_holds(&notes(&result), &["differs between runs"]);
    assert_eq!(
        (&result["outputs"][0]["name"], &result["outputs"][0]["series"]),
        (&"y[0]".into(), &"y".into())
    );
    // The run that gives the axis is not paid for twice; three are the repeat check's.
    assert_eq!(calls(&whole), 32 + 3);
    assert_eq!((whole.run(""), calls(&whole)), (result.clone(), 32 + 3));

    let parts = folder(ADAPTIVE, "");
    parts.stdout("run study.toml --shard 3/3 --jobs 1");
    parts.stdout("run study.toml --shard 2/3");
    parts.stdout(
        "merge study.shard-3-of-3.runs.sqlite study.shard-2-of-3.runs.sqlite -o all.sqlite",
    );
    assert_eq!(parts.run("--store all.sqlite --jobs 1"), result);
}

#[test]
fn an_axis_may_fall_and_repeat_but_not_turn() {
    let result = folder("point(2); point(1); point(1); point(0.5)", "").run("");
    assert_eq!(field(&result["outputs"], "at"), [0.5, 1.0, 2.0]);
    assert_is_the_line(&result);
    assert!(!notes(&result).contains("differs"));
    folder("point(0); point(2); point(1)", "").assert_fails(
        "check study.toml",
        1,
        &["turns back, from 2 to 1"],
    );
    folder("point(1)", "").assert_fails("check study.toml", 1, &["add `reduce"]);
}

#[test]
fn a_run_that_ends_early_is_not_extrapolated_and_a_range_needs_no_new_run() {
    // The first run goes all the way.
    let folder = folder("for (t = 0; t <= (b > 0.9 ? 2 : 4); t++) point(t)", "");
    let parts = ["goes from 0 to 2, but is analysed from 0 to 4", "`range = [0, 2]`"];
    folder.assert_fails("run study.toml", 1, &parts);
    warning(&folder.run("--on-failure drop"), "dropped-rows");
    let made = calls(&folder);
    folder.write("study.toml", study("range = [0, 2]"));
    let result = folder.run("");
    assert_eq!((field(&result["outputs"], "at"), calls(&folder)), (vec![0.0, 1.0, 2.0], made));
    assert_is_the_line(&result);
    folder.write("study.toml", study("range = [7, 9]"));
    folder.assert_fails("run study.toml", 2, &["fewer than two points", "from 0 to 4"]);
}

#[test]
fn runs_that_go_further_than_the_first_are_told_of() {
    let result = folder("for (t = 0; t <= (b > 0.9 ? 9 : 2); t++) point(t)", "").run("");
    assert_holds(&notes(&result), &["analysed from 0 to 2", "from 0 to 9"]);
}

#[test]
fn a_long_series_is_thinned_and_says_so() {
    let long = folder("for (t = 0; t <= 30000; t++) point(t)", "");
    let text = long.stdout("check study.toml --check-repeats=false").replace("\n    ", " ");
    assert_holds(&text, &["y at 200 points", "30,001 points. Only 20,000", "at 30000."]);
    let result = folder("for (t = 0; t <= 10; t++) point(t)", "points = 3").run("");
    assert_eq!(field(&result["outputs"], "at"), [0.0, 5.0, 10.0]);
    assert_holds(&notes(&result), &["thinned from 11 points to 3"]);
}

#[test]
fn noise_in_a_series_is_caught_and_can_be_declared() {
    // The number of calls so far differs in each run.
    let count = r#"calls = ENVIRON["GSA_STUDY_DIR"] "/calls"; close(calls); while ((getline < calls) > 0) n++"#;
    let folder = folder(&format!("{count}; point(0); a += n; point(1); a -= n; point(2)"), "");
    folder.assert_fails("run study.toml --jobs 1", 2, &["along its axis", "--noisy"]);
    let result = folder.run("--noisy --jobs 1");
    let noise = |point: usize| result["outputs"][point]["noise"]["estimate"].as_f64().unwrap();
    assert!(noise(0) == 0.0 && noise(1) > 0.0, "{result}");
}

#[test]
fn tests_name_a_point_or_the_series() {
    let folder = folder("point(0); point(1)", "");
    let with_test = |output: &str| {
        let test = format!(
            "[[tests]]\nkind = 'contribution'\nterms = [['a']]\nshare = 0.1\noutput = '{output}'"
        );
        folder.write("study.toml", study("") + &test);
    };
    for (output, counts) in [("y[1]", [0, 1]), ("y", [1, 1])] {
        with_test(output);
        let result = folder.run("");
        let tests = |point: usize| result["outputs"][point]["tests"].as_array().map_or(0, Vec::len);
        assert_eq!([0, 1].map(tests), counts);
        folder.stdout("check study.toml");
        folder.stdout("sample study.toml");
    }
    with_test("y[2]");
    folder.assert_fails("run study.toml", 2, &["there is no output `y[2]`"]);
    folder.assert_fails("check study.toml", 2, &["there is no output `y[2]`"]);
}

#[test]
fn runs_made_elsewhere_are_the_series_by_their_names() {
    let folder = folder("", "");
    let sample = folder.stdout("sample study.toml --bare");
    let line = |point: &str| {
        let x = Vec::from_iter(point.split_whitespace().map(|x| x.parse::<f64>().unwrap()));
        format!("{},{}\n", x[0] + 0.5 * x[1], x[0] + 2.0 * x[1])
    };
    folder.write("X.txt", &sample);
    folder.write("Y.csv", format!("y[0.5],y[2]\n{}", String::from_iter(sample.lines().map(line))));
    let result = folder.json("analyze study.toml -X X.txt -Y Y.csv");
    assert_eq!(
        (field(&result["outputs"], "at"), &result["series"][0]["axis"]),
        (vec![0.5, 2.0], &"t".into())
    );

    let twice = sample.lines().map(|point| format!("{0},{0}\n", line(point).trim_end()));
    folder.write("Y.csv", format!("y[0.5],y[2],q1,q2\n{}", String::from_iter(twice)));
    let result = folder.json("analyze study.toml -X X.txt -Y Y.csv --series flow=q1:q2");
    assert_eq!([0, 1].map(|k| result["series"][k]["name"].clone()), ["y", "flow"]);
}

#[test]
fn screening_and_dropped_failures_find_an_axis() {
    let screened = folder(ADAPTIVE, "");
    screened.write("study.toml", study("").replace("b = [0, 1]", "b = [0, 1], c = [0, 1]"));
    let result = screened.run("--screen 1");
    assert!(
        result["screening"]["runs"].as_u64() > Some(0) && result["outputs"][1]["series"] == "y"
    );

    let failing = folder(ADAPTIVE, "");
    let first = failing.stdout("sample study.toml --surrogate -n 32 --bare");
    let a = first.split_whitespace().next().unwrap();
    let code = failing
        .read("sim.awk")
        .replace("print \"t,y\"", &format!("if (a == {a}) exit 1; print \"t,y\""));
    failing.write("sim.awk", code);
    let result = failing.run("--surrogate -n 32 --on-failure drop --jobs 3");
    assert_holds(warning(&result, "dropped-rows"), &["1 of 32 runs failed"]);
    assert_eq!(
        failing.run("--surrogate -n 32 --on-failure drop --jobs 1 --store other.sqlite"),
        result
    );
}
