//! Ordinary files that could give wrong numbers in silence.

use serde_json::Value as Json;

use super::support::*;

/// The study's own `radial` sample in `X` and `Y`, with its points, outputs and result.
fn radial(rows: usize) -> (Folder, Lines, Vec<f64>, Json) {
    let x = Folder::with_study(STUDY).sample(&format!("--design radial -n {rows}"));
    let folder = Folder::with_runs(&x);
    let (y, result) = (outputs(&x).concat(), folder.analyze("study.toml"));
    (folder, x, y, result)
}

fn column(values: &[f64]) -> Lines {
    values.iter().map(|&value| vec![value]).collect()
}

#[test]
fn names_win_over_places_apart_from_case_spaces_and_units() {
    let (folder, x, y, clean) = radial(32);
    let moved = Vec::from_iter(x.iter().map(|x| vec![x[2], x[0], x[3], x[1]]));
    for header in ["C,A,D,B", "c (m), A [kg/s],d,b", "# C A D B"] {
        folder.table("X", header, &moved);
        assert_eq!(folder.analyze("study.toml"), clean, "{header}");
    }
    folder.table("X", "C,A,depth,B", &moved);
    folder.assert_refuses("study.toml", &["no column for the input `d`"]);
    folder.table("X", "in_c,in_a,in_d,in_b", &moved);
    folder.assert_refuses("study.toml", &["no column `a`", "`in_a`"]);

    let both = Vec::from_iter(moved.iter().zip(&y).map(|(x, &y)| [&x[..], &[y]].concat()));
    folder.table("all", "C,A,D,B,y", &both);
    assert_eq!(folder.json("analyze study.toml -Y all"), clean);
    folder.table("all", "C,A,depth,B,y", &both);
    folder.assert_fails("analyze study.toml -Y all --surrogate", 2, &["input `d`"]);

    // An output may differ from an input in case alone.
    folder.table("X", "", &x);
    folder.table("Y", "A", &column(&y));
    assert_eq!(folder.analyze("study.toml")["outputs"][0]["total"], clean["outputs"][0]["total"]);
}

#[test]
fn a_mark_of_failure_is_named_and_can_be_left_out() {
    let (folder, x, y, _) = radial(64);
    let marked = |mark: f64, has_failed: &dyn Fn(usize) -> bool| {
        let values = (0..y.len()).map(|run| if has_failed(run) { mark } else { y[run] + 10.0 });
        folder.table("Y", "y", &column(&Vec::from_iter(values)));
    };
    let failures: [&dyn Fn(usize) -> bool; 3] =
        [&|run| x[run][3] > 0.6, &|run| run % 50 == 0, &|run| run == 7];
    for (text, has_failed) in ["-9999", "-1", "1e20"].into_iter().zip(failures) {
        marked(f64::NAN, has_failed);
        let dropped = folder.analyze("study.toml --on-failure drop");
        marked(text.parse().unwrap(), has_failed);
        let result = folder.analyze("study.toml");
        assert_holds(warning(&result, "failure-marker"), &[&format!("`--missing {text}`")]);
        assert!(!codes(&result).contains(&"no-variance"));
        let mended = folder.analyze(&format!("study.toml --missing {text}"));
        assert_eq!(mended["outputs"], dropped["outputs"]);
        assert_eq!(codes(&mended), ["dropped-rows"]);
    }
    let stop = "analyze study.toml -X X -Y Y --missing 1e20 --on-failure stop";
    folder.assert_fails(stop, 1, &["run 7 failed", "is 1e20"]);

    folder.lines(
        "Y",
        "y",
        0..y.len(),
        |k| if k == 7 { "crashed".into() } else { y[k].to_string() },
    );
    folder.assert_refuses("study.toml", &["\"crashed\"", "`--missing crashed`"]);
    assert_eq!(folder.analyze("study.toml --missing 0.5,crashed")["dropped_rows"], 1);
}

#[test]
fn outputs_of_other_runs_are_named_as_the_likely_cause() {
    let (folder, _, y, clean) = radial(640);
    assert!(codes(&clean).is_empty());
    let other_design = folder.json("analyze study.toml --design saltelli -Y Y");
    assert_holds(warning(&other_design, "other-design"), &["rows of 6 runs", "`--design radial`"]);
    assert!(codes(&folder.json("analyze study.toml --design radial -Y Y")).is_empty());

    // A line is lost, and another is added to make up the count.
    folder.table("Y", "", &column(&[&y[..100], &y[101..], &y[..1]].concat()));
    assert_holds(&folder.analyze("study.toml")["warnings"].to_string(), &["not in the order of X"]);

    // The runs that change a have an output of another scale.
    let scaled = y.iter().zip(0..).map(|(y, run)| if run % 6 == 1 { 3.0 * y } else { *y });
    folder.table("Y", "", &column(&Vec::from_iter(scaled)));
    assert_holds(warning(&folder.analyze("study.toml"), "impossible-indices"), &["cannot be true"]);

    for rows in [32, 64] {
        let (folder, _, y, clean) = radial(rows);
        folder.table("Y", "", &column(&Random(2).shuffled(y)));
        assert!(codes(&clean).is_empty());
        assert_holds(warning(&folder.analyze("study.toml"), "unrelated-outputs"), &["order of X"]);
    }
}

#[test]
fn drop_does_not_guess_which_lines_are_missing() {
    let (folder, _, y, _) = radial(256);
    let cases: [fn(usize) -> bool; 3] =
        [|run| run != 100, |run| !(100..113).contains(&run), |run| run % 17 != 3];
    for is_kept in cases {
        let kept = (0..y.len()).filter(|&run| is_kept(run)).map(|run| vec![y[run]]);
        folder.table("Y", "", &Vec::from_iter(kept));
        folder.assert_refuses(
            "study.toml --on-failure drop",
            &["nothing tells which", "`run` column"],
        );
    }
    let x = Random(3).points(40, 4);
    let plain = Folder::with_runs(&x);
    plain.table("Y", "", &outputs(&x)[1..]);
    plain.assert_refuses("--on-failure drop", &["nothing tells which"]);
}

#[test]
fn runs_may_count_from_one_in_one_file_only() {
    let (folder, x, y, clean) = radial(32);
    for (of_x, of_y) in [(0, 1), (1, 0)] {
        folder.table("X", "run,a,b,c,d", &numbered(&x, of_x));
        folder.table("Y", "run,y", &Random(1).shuffled(numbered(&column(&y), of_y)));
        assert_eq!(folder.analyze("study.toml")["outputs"], clean["outputs"]);
    }
}

#[test]
fn an_absent_run_is_a_failed_run() {
    let own = Folder::with_study(STUDY).sample("--design saltelli -n 32");
    for (x, study) in [(own, "study.toml"), (salib(&draws(32, 4), &SINGLES, true), "")] {
        let folder = Folder::with_study(STUDY);
        let all = Vec::from_iter(x.iter().map(|x| [&x[..], &[model(x)]].concat()));
        let command = format!("analyze {study} -Y all --output-columns y");
        for absent in [17, 0] {
            let mut lines = numbered(&all, 0);
            lines[absent][5] = f64::NAN;
            folder.table("all", "run,a,b,c,d,y", &lines);
            let failed = folder.json(&format!("{command} --on-failure drop"));
            lines.remove(absent);
            folder.table("all", "run,a,b,c,d,y", &lines);
            let result = folder.json(&format!("{command} --on-failure drop"));
            assert_eq!(
                (&result["outputs"], &result["dropped_rows"]),
                (&failed["outputs"], &1.into())
            );
            folder.assert_fails(&command, 2, &[&format!("with {absent}"), "31 whole rows"]);
        }
    }
}

#[test]
fn labels_put_the_lines_in_order_and_true_is_one() {
    let (folder, x, y, clean) = radial(32);
    let shuffled = || Random(5).shuffled(0..y.len());
    folder.lines("Y", "case,y", shuffled(), |run| format!("case_{run},{}", y[run]));
    assert_eq!(folder.analyze("study.toml")["outputs"], clean["outputs"]);

    let name = |run: usize| format!("{:x}", run * 2_654_435_761 % 65_521);
    let point = |run: usize| x[run].iter().map(|x| format!("{x},")).collect::<String>();
    folder.lines("X", "a,b,c,d,hash", 0..y.len(), |run| point(run) + &name(run));
    folder.lines("Y", "y,hash", shuffled(), |run| format!("{},{}", y[run], name(run)));
    assert_eq!(folder.analyze("study.toml")["outputs"], clean["outputs"]);

    folder.lines("Y", "wet", &y, |&y| u8::from(y > 0.0).to_string());
    let ones = folder.analyze("study.toml");
    folder.lines("Y", "wet", &y, |&y| if y > 0.0 { "TRUE" } else { "FALSE" }.into());
    assert_eq!(folder.analyze("study.toml"), ones);
}

#[test]
fn a_first_line_of_whole_numbers_is_a_header_if_it_is_one_too_many() {
    let (folder, _, y, clean) = radial(32);
    folder.table("Y", "0", &column(&y));
    assert_eq!(folder.analyze("study.toml")["outputs"], clean["outputs"]);
}
