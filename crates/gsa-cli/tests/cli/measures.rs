//! Measures of the whole distribution, beside any analysis that has independent runs.

use serde_json::json;

use crate::support::*;

/// x2 changes only the spread, and x4 nothing.
fn folder() -> Folder {
    Folder::with_study(&unit_study(4, "x1 + 4*x2^2*(x3 - 0.5) + 0*x4"))
}

#[test]
fn every_design_with_independent_runs_gets_them() {
    let folder = folder();
    for (flags, runs) in
        [("--design radial -n 512", "1,024"), ("--design winding-stairs -n 1024", "1,088")]
    {
        let result = folder.run(&format!("{flags} --measures delta,pawn,hsic,rank"));
        let output = &result["outputs"][0];
        assert_holds(&result["notes"].to_string(), &[&format!("from {runs} independent runs")]);
        for name in ["delta", "pawn", "hsic"] {
            let adjusted = field(&output["measures"][name], "p_adjusted");
            assert!(
                adjusted[..3].iter().all(|&p| p < 0.01) && adjusted[3] > 0.05,
                "{name}: {adjusted:?}"
            );
            assert_eq!(items(&finding(output, name).unwrap()["inputs"]).len(), 3);
        }
        // The variances are 1/12, 0 and 4/27, of 7/20.
        assert_covers(&output["measures"]["rank"], &[5.0 / 21.0, 0.0, 80.0 / 189.0, 0.0], 0.2);
    }
}

#[test]
fn a_table_gets_them_and_its_repeats_are_no_evidence() {
    let line = |k: u32| {
        let [a, b, c] = [0.819_173, 0.671_044, 0.549_701].map(|step| (f64::from(k) * step).fract());
        format!(
            "{a},{b},{},{}\n",
            ["no", "yes"][usize::from(c < 0.5)],
            a + f64::from(c < 0.5) / 2.0
        )
    };
    let folder = Folder::with_study("");
    let lines = String::from_iter((1..=60).map(line));
    let measures = |copies: usize| {
        folder.write("runs.csv", format!("a,b,wet,y\n{}", lines.repeat(copies)));
        let result = folder.json("analyze -Y runs.csv --output-columns y --measures hsic");
        assert_eq!(
            finding(&result["outputs"][0], "hsic").unwrap()["inputs"].as_array().unwrap().len(),
            2
        );
        assert_eq!(result["inputs"], json!(["a", "b", "wet"]));
        result["outputs"][0]["measures"].clone()
    };
    assert_eq!(measures(1), measures(3));
}

#[test]
fn the_text_marks_what_the_test_cannot_tell_from_the_floor() {
    let text = folder().stdout("run study.toml --design radial -n 256 --measures pawn");
    let table =
        Vec::from_iter(text.lines().skip_while(|line| !line.ends_with("PAWN")).skip(1).take(4));
    assert_eq!(
        Vec::from_iter(table.iter().map(|line| line.contains('~'))),
        [false, false, false, true]
    );
}

#[test]
fn runs_that_are_not_independent_are_refused() {
    let folder = folder();
    folder.assert_fails("run study.toml --design fast --measures pawn", 2, &["search curves"]);
    folder.assert_fails("run study.toml --measures hsci", 2, &["hsic"]);
    let few = folder.run("--design radial -n 4 --measures pawn");
    assert_holds(warning(&few, "no-measures"), &["at least 16"]);
    assert_eq!(few["outputs"][0]["measures"], json!(null));
}

/// The study takes a and b for independent. In the runs b is large wherever a is far from ½, which no
/// rank correlation shows.
#[test]
fn the_ranks_contradict_a_surrogate_whose_runs_hide_a_dependence() {
    let line = |k: u32| {
        let [a, jitter] = [0.754_878, 0.569_840].map(|step| (f64::from(k) * step).fract());
        let b = ((2.0 * a - 1.0).abs() * 2.0).floor() / 2.0 + jitter / 2.0;
        format!("{a},{b},{}\n", b + a / 10.0)
    };
    let folder = Folder::with_study("inputs = { a = [0, 1], b = [0, 1] }");
    folder.write("runs.csv", format!("a,b,y\n{}", String::from_iter((1..=300).map(line))));
    let result = folder.json("analyze study.toml -Y runs.csv");
    assert_holds(warning(&result, "surrogate-disagrees"), &["gives a a first-order index"]);
}
