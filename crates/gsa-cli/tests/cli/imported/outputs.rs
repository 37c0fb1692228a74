//! The forms and faults of Y.

use serde_json::{Value as Json, json};

use super::support::*;

/// 128 rows of 6 runs: the folder, the points, their outputs and the clean files' result.
fn clean() -> (Folder, Lines, Lines, Json) {
    let x = salib(&draws(128, 4), &SINGLES, false);
    let folder = Folder::with_runs(&x);
    let (y, result) = (outputs(&x), folder.analyze(""));
    (folder, x, y, result)
}

fn beside(left: &[Vec<f64>], right: &[Vec<f64>]) -> Lines {
    left.iter().zip(right).map(|(left, right)| [&left[..], right].concat()).collect()
}

fn names(result: &Json) -> Json {
    result["outputs"].as_array().unwrap().iter().map(|output| output["name"].clone()).collect()
}

#[test]
fn lines_with_ids_may_be_in_any_order() {
    let (folder, x, y, clean) = clean();
    let mut random = Random(7);
    for (header, first) in [("run,y", 0), ("Run,y", 1), ("# run y", 0), ("id,y", 0), ("", 0)] {
        folder.table("Y", header, &random.shuffled(numbered(&y, first)));
        assert_eq!(folder.analyze("")["outputs"], clean["outputs"], "{header}");
    }
    folder.table("X", "run,x1,x2,x3,x4", &random.shuffled(numbered(&x, 0)));
    assert_eq!(folder.analyze("")["outputs"], clean["outputs"]);
}

#[test]
fn lines_without_ids_go_with_those_of_x() {
    let (folder, x, y, clean) = clean();
    folder.table("X", "run,x1,x2,x3,x4", &Random(8).shuffled(numbered(&x, 0)));
    folder.table("Y", "", &Random(8).shuffled(y.clone()));
    let result = folder.analyze("");
    assert_eq!(result["outputs"], clean["outputs"]);
    assert_holds(warning(&result, "file-form"), &["as they stand"]);

    folder.table("Y", "", &y);
    assert_holds(warning(&folder.analyze(""), "unrelated-outputs"), &["In y,", "order"]);
    // A pure interaction has every total at 1 too, but is no sign of disorder.
    folder.table("X", "", &x);
    folder.table("Y", "", &Vec::from_iter(x.iter().map(|x| vec![x[0] * x[1]])));
    assert!(codes(&folder.analyze("")).is_empty());
}

#[test]
fn missing_repeated_and_unknown_ids_are_named() {
    let (folder, x, y, _) = clean();
    let refused = |change: fn(&mut Lines), parts: &[&str]| {
        let mut y = numbered(&y, 0);
        change(&mut y);
        folder.table("Y", "run,y", &y);
        folder.assert_refuses("", parts);
    };
    refused(|y| y.retain(|y| y[0] != 17.0 && y[0] != 300.0), &["17 and 300", "126 whole rows"]);
    refused(|y| y[40][0] = 41.0, &["repeats run 41"]);
    refused(|y| y[40][0] = 9000.0, &["run 9000", "0 to 767"]);
    refused(|y| y[40][0] = 0.5, &["Y, line 42", "0.5"]);
    refused(|y| drop(y.remove(0)), &["from 0 or from 1"]);

    folder.table("X", "run,a,b,c,d", &numbered(&x, 0));
    folder.assert_refuses("", &["run 0 is missing"]);
    folder.table(
        "X",
        "run,a,b,c,d",
        &Vec::from_iter(numbered(&x, 0).into_iter().filter(|x| x[0] != 5.0)),
    );
    folder.assert_refuses("", &["X lacks 1 run", "with 5"]);
}

#[test]
fn a_short_y_gives_both_counts_and_drop_uses_its_whole_rows() {
    let (folder, x, y, _) = clean();
    folder.table("Y", "", &y[..500]);
    folder.assert_refuses("", &["Y has 500 runs", "X has 768", "83 whole rows"]);
    let (dropped, whole) =
        (folder.analyze("--on-failure drop"), Folder::with_runs(&x[..498]).analyze(""));
    assert_eq!(dropped["dropped_rows"], 45);
    assert_holds(warning(&dropped, "file-form"), &["taken for the first runs"]);
    assert_eq!(dropped["outputs"][0]["total"], whole["outputs"][0]["total"]);

    folder.table("Y", "", &[&y[..], &y[..1]].concat());
    folder.assert_refuses("--on-failure drop", &["769", "768"]);
}

#[test]
fn a_short_y_with_a_hole_is_not_shifted_onto_other_runs() {
    let (folder, _, y, _) = clean();
    let with_hole = |header: &str, line: fn(usize, f64) -> String, hole: &str| {
        let lines =
            (0..y.len()).map(|run| if run == 700 { hole.into() } else { line(run, y[run][0]) });
        folder.write("Y", header.to_owned() + &String::from_iter(lines));
        folder.assert_refuses("--on-failure drop", &["767 runs", "line 702", "write NA"]);
    };
    with_hole("y\n", |_, y| format!("{y}\n"), "\n");
    with_hole("y z\n", |_, y| format!("{y} 1\n"), "# no convergence\n");
    // What pandas writes after `dropna`.
    with_hole(",y\n", |run, y| format!("{run},{y}\n"), "");
}

#[test]
fn a_status_column_and_empty_rows_between_numbered_runs_are_passed_over() {
    let (folder, _, y, clean) = clean();
    let lines = String::from_iter(y.iter().zip(0..).map(|(y, run)| format!("{run},ok,{}\n", y[0])));
    folder.write("Y", format!("run,status,y\n{}", lines.replace("\n9,", "\n,,\n9,")));
    let result = folder.analyze("");
    assert_eq!(result["outputs"], clean["outputs"]);
    assert_holds(warning(&result, "file-form"), &["\"status\" was left out"]);
    folder.assert_refuses("--output-columns status", &["`status` holds words", "`--missing`"]);
}

#[test]
fn transposed_tables_are_named_as_such() {
    let (folder, x, y, _) = clean();
    folder.table("Y", "", &[y.concat()]);
    folder.assert_refuses("", &["Y has a column for each of the 768 runs", "transpose"]);
    folder.table("X", "", &Vec::from_iter((0..4).map(|c| x.iter().map(|x| x[c]).collect())));
    folder.assert_refuses("", &["4 lines of 768 columns", "transpose"]);
}

#[test]
fn failed_runs_stop_or_are_dropped_with_their_cause() {
    let (folder, x, mut y, _) = clean();
    y.iter_mut().zip(&x).filter(|(_, x)| x[1] > 0.7).for_each(|(y, _)| y[0] = f64::INFINITY);
    folder.table("Y", "", &y);
    let first = x.iter().position(|x| x[1] > 0.7).unwrap();
    folder.assert_fails(
        "analyze -X X -Y Y",
        1,
        &[&format!("run {first} failed at x1 ="), "is inf"],
    );
    let result = folder.analyze("--on-failure drop");
    assert_eq!(
        result["dropped_rows"],
        y.chunks(6).filter(|row| row.concat().contains(&f64::INFINITY)).count()
    );
    assert_holds(warning(&result, "dropped-rows"), &["biased", "high x2"]);
}

#[test]
fn offsets_units_and_constant_outputs_leave_the_shares_alone() {
    let (folder, _, y, clean) = clean();
    let variants = |y: &Vec<f64>| vec![y[0] + 1e9, y[0] * 1e-20, (y[0] * 1e7).round(), 4.0];
    folder.table("Y", "offset,tiny,whole,constant", &Vec::from_iter(y.iter().map(variants)));
    let result = folder.analyze("");
    assert_holds(warning(&result, "no-variance"), &["constant"]);
    for output in 0..3 {
        for (k, share) in field(&clean, "total", "estimate").into_iter().enumerate() {
            let found = result["outputs"][output]["total"][k]["estimate"].as_f64().unwrap();
            assert!((found - share).abs() < 1e-6, "{output}: {found} ≠ {share}");
        }
    }
}

#[test]
fn files_with_every_run_are_more_outputs() {
    let (folder, _, y, clean) = clean();
    folder.table("depth.txt", "", &y);
    folder.table("two.csv", "run,u,v", &Random(9).shuffled(numbered(&beside(&y, &y), 0)));
    let result = folder.json("analyze -X X -Y depth.txt two.csv -Y Y");
    assert_eq!(names(&result), json!(["depth", "u", "v", "Y"]));
    assert!((0..4).all(|k| result["outputs"][k]["total"] == clean["outputs"][0]["total"]));

    folder.table("a.csv", "y", &y);
    folder.table("b.csv", "y", &y);
    let result = folder.json("analyze -X X -Y a.csv b.csv");
    assert_eq!(names(&result), json!(["a.y", "b.y"]));
    assert_holds(warning(&result, "file-form"), &["different outputs"]);
}

#[test]
fn files_with_some_runs_each_are_more_runs() {
    let (folder, x, y, clean) = clean();
    folder.table("y2", "y", &y[..300]);
    folder.table("y10", "", &y[300..]);
    let result = folder.json("analyze -X X -Y y2 y10");
    assert_eq!(result["outputs"], clean["outputs"]);
    assert_holds(warning(&result, "file-form"), &["y2 and y10", "consecutive runs"]);
    folder.table("y2", "", &y[..300]);
    folder.assert_fails("analyze -X X -Y y10 y2", 2, &["y10 is given before y2"]);
    folder.table("y2", "", &y[..299]);
    folder.assert_fails(
        "analyze -X X -Y y2 y10 --on-failure drop",
        2,
        &["768", "y2 has 299", "y10 has 468"],
    );

    let lines = Random(10)
        .shuffled(numbered(&beside(&y, &Vec::from_iter(x.iter().map(|x| vec![x[0]]))), 0));
    folder.table("one", "run,y,z", &lines[..400]);
    let reversed =
        |lines: &[Vec<f64>]| Vec::from_iter(lines.iter().map(|l| vec![l[2], l[1], l[0]]));
    folder.table("other", "z,y,run", &reversed(&lines[400..]));
    assert_eq!(folder.json("analyze -X X -Y one other")["outputs"][0], clean["outputs"][0]);
    folder.table("other", "z,y,run", &reversed(&lines[399..]));
    folder.assert_fails(
        "analyze -X X -Y one other",
        2,
        &[&format!("repeat run {}", lines[399][0])],
    );
}

#[test]
fn inputs_repeated_in_y_are_checked_and_left_out() {
    let (folder, x, y, clean) = clean();
    let mut both = beside(&x, &y);
    for header in ["", "x1,x2,x3,x4,y"] {
        folder.table("Y", header, &both);
        assert_eq!(folder.analyze("")["outputs"], clean["outputs"]);
    }
    folder.table("all", "a,b,c,d,y", &both);
    let named = folder.json("analyze study.toml -X all -Y all");
    assert_eq!(field(&named, "total", "estimate"), field(&clean, "total", "estimate"));
    assert!(codes(&named).is_empty());
    assert_eq!(folder.json("analyze study.toml -Y all"), named);
    folder.assert_fails("analyze -X X -Y X", 2, &["X has no output"]);

    both.swap(100, 200);
    folder.table("Y", "x1,x2,x3,x4,y", &both);
    folder.assert_refuses("", &["Y, line 102", "X, line 101", "order"]);
}

#[test]
fn tables_in_other_forms_give_the_same_result() {
    let (folder, x, y, clean) = clean();
    let text = |lines: &Lines, cell: fn(&f64) -> String, separator: &str| {
        let line = |(k, line): (usize, &Vec<f64>)| {
            format!("{k}{separator}{}\r\n", Vec::from_iter(line.iter().map(cell)).join(separator))
        };
        String::from_iter(lines.iter().enumerate().map(line))
    };
    let german = format!(
        "Versuch 7\r\n\r\n;x1;x2;x3;x4\r\n{}",
        text(&x, |x| x.to_string().replace('.', ","), ";")
    );
    let fortran =
        format!("\u{feff}\ty\r\n{}", text(&y, |y| format!("{y:e}").replace('e', "d"), "\t"));
    folder.write("X", german);
    folder.write("Y", Vec::from_iter(fortran.encode_utf16().flat_map(u16::to_le_bytes)));
    let result = folder.analyze("");
    assert_eq!(result["outputs"], clean["outputs"]);
    assert_holds(warning(&result, "file-form"), &["Versuch 7"]);
}
