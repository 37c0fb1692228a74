//! Pick-freeze designs, found from X alone.

use serde_json::json;

use super::support::*;

/// OpenTURNS' order for rows of `len` runs: the matrices A, B, and then the mixtures.
fn stacked(rows: &[Vec<f64>], len: usize) -> Lines {
    let places = [0, len - 1].into_iter().chain(1..len - 1);
    places.flat_map(|place| rows[place..].iter().step_by(len).cloned()).collect()
}

#[test]
fn salibs_and_openturns_layouts_give_the_true_indices() {
    for (second_order, design, len) in [(false, "radial", 6), (true, "saltelli", 10)] {
        let x = salib(&draws(2048, 4), &SINGLES, second_order);
        let result = Folder::with_runs(&x).analyze("");
        assert_eq!((&result["design"], &result["n"]), (&json!(design), &json!(2048)));
        assert!(result["sampler"].is_null() && codes(&result).is_empty());
        assert_agrees(&result, "first_order", &FIRST_ORDER);
        assert_agrees(&result, "total", &TOTAL);
        assert_agrees(&result, "total_interaction", &[0.0, 1.0 / 3.0, 0.0, 0.0, 0.0, 0.0]);
        assert_eq!(Folder::with_runs(&stacked(&x, len)).analyze("")["outputs"], result["outputs"]);
    }
}

#[test]
fn radial_can_be_asked_for_and_gives_salibs_numbers() {
    let draws = draws(256, 4);
    let (x, only_radial) = (salib(&draws, &SINGLES, true), salib(&draws, &SINGLES, false));
    let result = Folder::with_runs(&x).analyze("--design radial");
    assert_eq!(result["outputs"], Folder::with_runs(&only_radial).analyze("")["outputs"]);
    assert_holds(&result["notes"].to_string(), &["Only the runs of `radial`"]);

    // Jansen's total, over the variance of A and B.
    let y = outputs(&x).concat();
    let ends = || y.chunks(10).flat_map(|row| [row[0], row[9]]);
    let mean = ends().sum::<f64>() / 512.0;
    let variance = ends().map(|y| (y - mean).powi(2)).sum::<f64>() / 512.0;
    for (j, found) in field(&result, "total", "estimate").into_iter().enumerate() {
        let total = y.chunks(10).map(|row| (row[0] - row[1 + j]).powi(2)).sum::<f64>() / 512.0;
        assert!((found - total / variance).abs() < 1e-12, "{found} ≠ {}", total / variance);
    }
}

#[test]
fn the_matrices_a_b_and_ba_are_radial_from_b() {
    let x = salib(&draws(256, 4), &SINGLES, false);
    let mut swapped = stacked(&x, 6);
    swapped[..512].rotate_left(256);
    assert_eq!(
        Folder::with_runs(&swapped).analyze("")["outputs"],
        Folder::with_runs(&x).analyze("")["outputs"]
    );
}

#[test]
fn our_designs_are_found_without_the_study_and_with_columns_in_any_order() {
    for design in ["full", "pairs", "saltelli", "radial"] {
        let folder = Folder::with_study(STUDY);
        let x = folder.sample(&format!("--design {design} -n 128"));
        let order = [2, 0, 3, 1];
        folder.table("X", "c,a,d,b", &Vec::from_iter(x.iter().map(|x| order.map(|c| x[c]).into())));
        folder.table("Y", "", &outputs(&x));
        let (found, run) =
            (folder.analyze(""), folder.json(&format!("run study.toml --design {design} -n 128")));
        assert_eq!(found["design"], design);
        for list in ["first_order", "total"] {
            let (found, run) = (field(&found, list, "estimate"), field(&run, list, "estimate"));
            assert!((0..4).all(|k| (found[k] - run[order[k]]).abs() < 1e-12), "{design} {list}");
        }
        // The pair of c and a, which is the second of a, b, c and d.
        let interaction = |result| field(result, "total_interaction", "estimate");
        assert!((interaction(&found)[0] - interaction(&run)[1]).abs() < 1e-12, "{design}");
    }
}

#[test]
fn with_two_or_three_inputs_the_runs_give_every_index() {
    for (d, second_order, shapley) in [
        (2, false, &[0.2, 0.8][..]),
        (2, true, &[0.2, 0.8]),
        (3, true, &[2.5 / 8.0, 4.0 / 8.0, 1.5 / 8.0]),
    ] {
        let result =
            Folder::with_runs(&salib(&draws(1024, d), &SINGLES[..d], second_order)).analyze("");
        assert_eq!(result["design"], "full");
        assert_agrees(&result, "shapley", shapley);
    }
}

#[test]
fn groups_are_found_and_take_the_studys_names() {
    let folder = Folder::with_runs(&salib(&draws(1024, 4), &[&[3], &[0, 2], &[1]], false));
    let result = folder.analyze("");
    assert_eq!(result["inputs"], json!(["x1+x3", "x2", "x4"]));
    assert_agrees(&result, "total", &[4.0 / 9.0, 4.0 / 9.0, 1.0 / 9.0]);
    folder.write("p.txt", "a -1 1 pair\nb -1 1 NA\nc -1 1 pair\nd -1 1 last\n");
    assert_eq!(folder.analyze("p.txt")["inputs"], json!(["pair", "b", "last"]));
    assert_holds(warning(&folder.analyze("study.toml"), "other-groups"), &["a+c"]);
}

#[test]
fn discrete_inputs_and_rows_that_repeat_one_point_give_right_answers() {
    let [a, mut b] = draws(2048, 4).map(two_valued);
    b[..2].clone_from_slice(&a[..2]);
    let x = salib(&[a, b], &SINGLES, true);
    for x in [stacked(&x, 10), x] {
        let result = Folder::with_runs(&x).analyze("");
        assert!(codes(&result).is_empty(), "{}", result["warnings"]);
        assert_agrees(&result, "first_order", &FIRST_ORDER);
        assert_agrees(&result, "total", &TOTAL);
    }
}

#[test]
fn a_constant_column_is_no_factor_even_if_runs_are_spent_on_it() {
    let mut x = salib(&draws(1024, 4), &SINGLES, true);
    x.iter_mut().for_each(|point| point[1] = 0.5);
    let result = Folder::with_runs(&x).analyze("");
    assert_eq!(
        (&result["design"], &result["inputs"]),
        (&json!("full"), &json!(["x1", "x3", "x4"]))
    );
    assert_agrees(&result, "shapley", &[0.5, 0.3, 0.2]);
}

#[test]
fn correlated_draws_and_dependent_inputs_are_warned_of() {
    let [a, mut b] = draws(256, 4);
    b.iter_mut().zip(&a).for_each(|(b, a)| b[2] = 0.5 * (b[2] + a[2]));
    let result = Folder::with_runs(&salib(&[a, b], &SINGLES, false)).analyze("");
    assert_eq!(codes(&result), ["correlated-draws"]);
    assert_holds(warning(&result, "correlated-draws"), &["x3 in the first and x3 in the second"]);

    let mut both = draws(256, 4);
    both.iter_mut().flatten().for_each(|point| point[3] += point[1]);
    let result = Folder::with_runs(&salib(&both, &SINGLES, false)).analyze("");
    assert_eq!(codes(&result), ["dependent-inputs"]);
    assert_holds(warning(&result, "dependent-inputs"), &["x2 and x4"]);
    let grouped = Folder::with_runs(&salib(&both, &[&[0], &[1, 3], &[2]], false)).analyze("");
    assert!(codes(&grouped).is_empty());
}

#[test]
fn columns_are_held_to_the_study() {
    let x = salib(&draws(256, 4), &SINGLES, false);
    let folder = Folder::with_runs(&x);
    folder.write("p.txt", "a -1 1\nb 0 10\nc -1 1\nd -1 1\n");
    assert_holds(warning(&folder.analyze("p.txt"), "other-distribution"), &["values of b do"]);
    folder.write("p.txt", "a -1 1\nb -1 1\nc -1 1\n");
    folder.assert_refuses("p.txt", &["4 columns", "3 inputs"]);
    folder.table("X", "a,b,cc,d", &x);
    folder.assert_refuses("study.toml", &["input `c`", "`cc`"]);
    folder.table("X", "X0,X1,X2,X3", &x);
    assert_holds(warning(&folder.analyze("study.toml"), "file-form"), &["in their order"]);
}

#[test]
fn a_table_that_is_no_design_gets_a_surrogate_unless_it_is_a_damaged_one() {
    let random = Random(4).points(36, 4);
    let one_at_a_time =
        random.iter().zip(SINGLES.iter().cycle()).map(|(x, c)| mixed(&[0.0; 4], x, c)).collect();
    for x in [two_valued(random.clone()), random, one_at_a_time] {
        assert_eq!(Folder::with_runs(&x).analyze("")["method"], "surrogate");
    }
    let mut sorted = salib(&draws(100, 4), &SINGLES, false);
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Folder::with_runs(&sorted)
        .assert_refuses("", &["pick-freeze design", "gsa sample", "--surrogate"]);
    Folder::with_runs(&Random(4).points(64, 1)).assert_refuses("", &["1 column"]);
}

#[test]
fn every_row_is_checked() {
    let x = salib(&draws(256, 4), &SINGLES, false);
    let changed = |change: fn(&mut Lines)| {
        let mut x = x.clone();
        change(&mut x);
        Folder::with_runs(&x)
    };
    changed(|x| x[1533][0] = 0.25)
        .assert_refuses("", &["255 rows", "X, line 1534", "`x1` is 0.25"]);
    changed(|x| drop(x.remove(700))).assert_refuses("", &["116 rows"]);
    changed(|x| x[9][2] = f64::NAN).assert_refuses("", &["X, line 10", "`x3` has no value"]);
    changed(|x| x.iter_mut().zip(0..).for_each(|(x, run)| x.push(f64::from(run / 6))))
        .assert_refuses("", &["`x5` changes only between"]);

    let mut cubes = Folder::with_study(STUDY).sample("--design full -n 64");
    cubes[700][3] = 0.25;
    Folder::with_runs(&cubes).assert_refuses("", &["43 rows are those of `full`", "X, line 701"]);

    let cut = changed(|x| x.truncate(1000));
    cut.assert_refuses("", &["166 whole rows and 4 runs"]);
    assert_eq!(cut.analyze("--on-failure drop")["n"], 166);
}

#[test]
fn runs_are_named_by_their_place_in_the_files() {
    let x = stacked(&salib(&draws(256, 4), &SINGLES, false), 6);
    let (folder, mut y) = (Folder::with_runs(&x), outputs(&x));
    y[900][0] = 300.0;
    folder.table("Y", "", &y);
    let at = format!("Run 900 is at x1 = {}", x[900][0]);
    assert_holds(warning(&folder.analyze(""), "dominant-run"), &["run 900 (y = 300)", &at]);
    y[900][0] = f64::NAN;
    folder.table("Y", "", &y);
    let at = format!("run 900 failed at x1 = {}", x[900][0]);
    folder.assert_fails("analyze -X X -Y Y", 1, &[&at, "Y, line 901"]);
}
