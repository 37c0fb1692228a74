//! Each mistake is refused with its place and its remedy.

use crate::support::*;

#[track_caller]
fn assert_refused(study: &str, parts: &[&str]) {
    Folder::with_study(study).assert_fails("run study.toml", 2, parts);
}

#[test]
fn faults_in_an_input_name_it_and_its_parameter() {
    for (input, parts) in [
        (r#"{ dist = "loguniform", min = 0, max = 1 }"#, "`min`"),
        (r#"{ dist = "normal", mean = 0, sd = -1 }"#, "`sd`"),
        (r#"{ dist = "triangular", min = 0, mode = 2, max = 1 }"#, "`mode`"),
        (r#"{ dist = "normal", mean = 0 }"#, "needs `sd`"),
        (r#"{ dist = "normal", mean = 0, std = 1 }"#, "did you mean `sd`?"),
        (r#"{ dist = "nromal", mean = 0, sd = 1 }"#, "did you mean `normal`?"),
        (r#"{ dist = "lognormal", mean = 1, sdlog = 1 }"#, "give `meanlog` and `sdlog`"),
        (r#"{ dist = "exponential", mean = 0 }"#, "`mean` must be above 0"),
        (r#"{ dist = "uniform", min = "0", max = 1 }"#, "`min` must be a number"),
        (r#"{ min = 0, max = 1 }"#, "needs `dist`"),
        ("[2, 1]", "`m"),
        ("[0, inf]", "`max`"),
        ("[0, 1, 2]", "[min, max]"),
        ("nan", "a number"),
    ] {
        assert_refused(
            &format!("[inputs]\nok = [0, 1]\nk = {input}\n[model]\nformula = 'k'"),
            &["input `k`", "study.toml:3:", parts],
        );
    }
}

#[test]
fn faults_elsewhere_point_at_their_line() {
    let study = unit_study(2, "x1 + x2");
    for (more, line, part) in [
        ("[analysis]\nlevel = 95", 7, "0.95"),
        ("[analysis]\nlevel = 1", 7, "0.95"),
        ("[analysis]\nsead = 1", 7, "did you mean `seed`?"),
        ("[analysis]\nn = 1", 7, "2 or more"),
        ("[analysis]\nn = 1e30", 7, "smaller"),
        ("[analysis]\nn = 16\nbatches = 17", 8, "from 2 to n = 16"),
        ("[analysis]\nmax_memory = 4", 7, "4 GB"),
        ("[analysis]\ndesign = 'sobol'", 7, "`design` cannot be"),
        ("[analysis]\ndesign = 'winding-stairs'\nsampler = 'sobol'", 8, "must be `random`"),
        ("[analisys]", 6, "did you mean `analysis`?"),
        ("builtin = 'ishigami'", 6, "keep one"),
        ("outputs = ['z']", 6, "`z`"),
        ("[analysis]\nn = ", 7, "not valid TOML"),
        ("[tests]\nkind = 'zero'", 6, "double brackets"),
        ("[[tests]]\nkind = 'interaction'\ninput = 'x11'", 6, "did you mean `x1`?"),
        ("[[tests]]\nkind = 'interaction'\ninput = 'x1'\noutput = 'z'", 6, "no output `z`"),
        ("[[tests]]\nkind = 'contribution'\nterms = [['x1']]\nshare = 85", 9, "such as 0.85"),
        (
            "[[tests]]\nkind = 'zero'\nindex = 'shapley'\ninputs = ['x1', 'x2']",
            6,
            "no `shapley` index of this set",
        ),
    ] {
        assert_refused(&format!("{study}{more}"), &[&format!("study.toml:{line}:"), part]);
    }
    assert_refused(&unit_study(2, "\na = x1\ny = a + sqrtt(x2)"), &["study.toml:7:9", "`sqrt`"]);
    assert_refused(
        &unit_study(2, "\na = x1\ny = a + x3").replace('\n', "\r\n"),
        &["study.toml:7:9"],
    );
    assert_refused("", &["no inputs"]);
    assert_refused("inputs.x = 3\nmodel.formula = 'x'", &["no input varies"]);
    assert_refused("inputs.x = [0, 1]", &["no [model]"]);
    assert_refused("inputs.x9 = [0, 1]\nmodel.builtin = 'ishigami'", &["has no input `x9`"]);
}

#[test]
fn flags_are_checked_as_keys_are_and_win_over_them() {
    let folder = Folder::with_study(
        &(unit_study(2, "x1 + x2") + "[analysis]\nn = 64\nseed = 7\nsimultaneous = true"),
    );
    folder.assert_fails("run study.toml --level 95", 2, &["0.95"]);
    folder.assert_fails("run study.toml --seed -1", 2, &["`seed` must be a whole number"]);
    folder.assert_fails("run missing.toml", 2, &["missing.toml"]);
    let result = folder.run("--n 128 --seed 0 --simultaneous=false");
    assert!(result["n"] == 128 && result["seed"] == 0 && result["simultaneous"] == false);
}

#[test]
fn each_limit_holds_just_above_and_not_just_below() {
    let check = |inputs: usize, flags: &str| {
        (Folder::with_study(&unit_study(inputs, "x1")), format!("check study.toml {flags}"))
    };
    for (limit, flags, part) in [
        (24, "--design full", "limited to 24"),
        (500, "--design pairs", "limited to 500"),
        (10_000, "--design radial", "limited to 10000"),
    ] {
        let (folder, arguments) = check(limit, flags);
        assert_holds(&folder.stdout(&arguments), &["valid"]);
        let (folder, arguments) = check(limit + 1, flags);
        folder.assert_fails(&arguments, 2, &[part]);
    }
    Folder::with_study(&unit_study(21, "x1")).assert_fails(
        "run study.toml --design full --all-sets",
        2,
        &["limited to 20"],
    );
    Folder::with_study(&unit_study(20, "x1")).assert_fails(
        "run study.toml --design full --max-memory 50MB",
        2,
        &["lower `batches`"],
    );

    let nested = |depth: usize| {
        Folder::with_study(&unit_study(1, &format!("{}x1{}", "(".repeat(depth), ")".repeat(depth))))
    };
    nested(256).stdout("check study.toml");
    nested(257).assert_fails("check study.toml", 2, &["256"]);
    let padded = |bytes: usize| {
        let study = unit_study(1, "x1");
        Folder::with_study(&(study.clone() + &"#".repeat(bytes - study.len())))
    };
    padded(16 << 20).stdout("check study.toml");
    padded((16 << 20) + 1).assert_fails("check study.toml", 2, &["16 MB"]);
}
