//! What real models and users do, and what each must get.

use serde_json::json;

use crate::support::*;

#[test]
fn a_nan_stops_the_study_with_its_inputs_or_is_dropped_on_request() {
    let folder = Folder::with_study(&unit_study(3, "x1 + x3 + sqrt(x2 - 0.05)"));
    folder.assert_fails(
        "run study.toml",
        1,
        &["failed at x1 = 0.", "x2 = 0.0", "output `y` is NaN", "--on-failure drop"],
    );
    let result = folder.run("--on-failure drop");
    // A row has two draws of x2, so 9.75% go, give or take a standard deviation of 9.5 rows.
    assert!((62..138).contains(&result["dropped_rows"].as_u64().unwrap()));
    assert_holds(warning(&result, "dropped-rows"), &["biased", "Failures go with low x2."]);
    Folder::with_study(&unit_study(1, "1 / (x1 - x1)")).assert_fails(
        "run study.toml",
        1,
        &["is inf"],
    );
    Folder::with_study(&unit_study(1, "ln(-x1)")).assert_fails(
        "run study.toml --on-failure drop",
        1,
        &["only 0 of 1024 rows"],
    );
}

#[test]
fn a_constant_output_is_set_aside_and_the_others_are_analysed() {
    let folder =
        Folder::with_study(&(unit_study(2, "flat = 3\ny = x1 + 2*x2") + "outputs = ['flat', 'y']"));
    let result = folder.run("");
    assert_holds(warning(&result, "no-variance"), &["flat"]);
    assert_eq!(
        (result["outputs"][0].get("total"), &result["outputs"][0]["mean"]["estimate"]),
        (None, &json!(3.0))
    );
    assert_agrees(&result["outputs"][1]["total"], &[0.2, 0.8]);
    assert_holds(&folder.stdout("run study.toml"), &["Output flat: no variance"]);
}

#[test]
fn offsets_units_and_whole_numbers_change_no_share() {
    let lines = "y = floor(100 * x1 * x2 + 30 * x3)\nshifted = y + 1e9\ntiny = y * 1e-20\ndrowned = y + 1e15";
    let folder = Folder::with_study(
        &(unit_study(4, lines) + "outputs = ['y', 'shifted', 'tiny', 'drowned']"),
    );
    for design in ["full", "radial", "permutation"] {
        let result = folder.run(&format!("--design {design}"));
        let shares = |output: usize| {
            let lists =
                ["first_order", "total", "shapley"].map(|list| result["outputs"][output].get(list));
            lists.into_iter().flatten().flat_map(|list| field(list, "estimate")).collect::<Vec<_>>()
        };
        for other in [1, 2] {
            assert!(
                shares(0).iter().zip(shares(other)).all(|(a, b)| (a - b).abs() < 1e-9),
                "{design} {other}"
            );
        }
        assert_holds(warning(&result, "coarse-output"), &["in drowned is"]);
        assert_holds(warning(&result, "unused-input"), &["x4"]);
        assert_eq!(finding(&result["outputs"][0], "no-effect").unwrap()["inputs"], json!(["x4"]));
    }
}

#[test]
fn a_wild_run_is_named() {
    let result =
        Folder::with_study(&unit_study(2, "x1 + x2 + if(x1 > 0.97 and x2 > 0.98, 1000, 0)"))
            .run("-n 512 --seed 1");
    assert_holds(warning(&result, "dominant-run"), &["comes from run ", "(y = 1001.9", "x1 = 0.9"]);
}

#[test]
fn equal_ends_make_a_constant_with_a_notice() {
    let result = Folder::with_study(
        "inputs = { a = [2, 2], b = [0, 1], c = 5 }\nmodel.formula = 'a * b + c'",
    )
    .run("");
    assert_eq!(result["inputs"], json!(["b"]));
    assert_holds(warning(&result, "constant-input"), &["only: a."]);
    assert_agrees(&json!([result["outputs"][0]["mean"]]), &[6.0]);
}

#[test]
fn discrete_inputs_that_often_agree_get_right_answers() {
    let coin = "{ dist = 'discrete', values = [0, 1] }";
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = {coin}, b = {coin}, c = {coin} }}\nmodel.formula = 'a * b + 0 * c'"
    ));
    assert_agrees(
        &folder.run("--sampler random -n 4096")["outputs"][0]["first_order"],
        &[1.0 / 3.0, 1.0 / 3.0, 0.0],
    );
    assert_agrees(
        &folder.run("--design radial")["outputs"][0]["total"],
        &[2.0 / 3.0, 2.0 / 3.0, 0.0],
    );
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_csv() {
    let csv = Folder::with_study("inputs.'=cmd()' = [0, 1]\nmodel.formula = '`=cmd()`'")
        .stdout("run study.toml --format csv");
    assert_holds(&csv, &["y,total,'=cmd(),1.0,"]);
    let csv = Folder::with_study("inputs.'a, \"b\"' = [0, 1]\nmodel.formula = '`a, \"b\"`'")
        .stdout("run study.toml --format csv");
    assert_holds(&csv, &["y,total,\"a, \"\"b\"\"\",1.0,"]);
}

#[test]
fn a_study_saved_on_windows_reads_the_same() {
    let study = "[inputs]\n'größe' = [0, 1]\n[model]\nformula = '''\na = größe\ny = 2 * a\n'''\n";
    let folder = Folder::with_study(study);
    let expected = folder.run("")["outputs"].clone();
    let windows = format!("\u{feff}{}", study.replace('\n', "\r\n"));
    for bytes in
        [windows.clone().into_bytes(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        folder.write("study.toml", bytes);
        assert_eq!(folder.run("")["outputs"], expected);
    }
}
