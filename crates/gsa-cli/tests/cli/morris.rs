//! Screening by Morris's method.

use serde_json::{Value as Json, json};

use crate::support::*;

fn measure(result: &Json, name: &str) -> Vec<f64> {
    let entries = items(&result["outputs"][0]["measures"][name]).iter();
    entries.map(|entry| entry["estimate"].as_f64().unwrap_or(f64::NAN)).collect()
}

#[track_caller]
fn assert_equal(found: &[f64], truth: &[f64]) {
    let is_near = |(x, y): (&f64, &f64)| (x - y).abs() < 1e-9 || x.is_nan() && y.is_nan();
    assert!(found.len() == truth.len() && found.iter().zip(truth).all(is_near), "{found:?}");
}

fn named(result: &Json, kind: &str) -> Json {
    finding(&result["outputs"][0], kind).map_or(json!([]), |finding| finding["inputs"].clone())
}

#[test]
fn the_few_inputs_that_matter_are_found_among_many() {
    let folder =
        Folder::with_study(&unit_study(60, "10*x7 - 4*x20 + 12*(x31 - 0.5)*x45 + x60/100"));
    let result = folder.run("--design morris --report page.html");
    assert_eq!((&result["method"], &result["runs"]), (&json!("screening"), &json!(20 * 61)));
    let of_active = |name| [6, 19, 30, 44, 59].map(|input| measure(&result, name)[input]);
    assert_equal(&of_active("mu"), &[10.0, -4.0, 6.0, 0.0, 0.01]);
    assert_equal(&of_active("mu_star"), &[10.0, 4.0, 6.0, 4.0, 0.01]);
    assert_eq!(items(&named(&result, "influential")).len(), 4);
    assert_eq!(items(&named(&result, "fixable")).len(), 56);
    assert_eq!(named(&result, "nonlinear"), json!(["x31", "x45"]));
    assert_holds(&folder.read("page.html"), &["data-kind=\"morris\""]);
    let text = folder.stdout("run study.toml --design morris");
    assert_holds(&text, &["20 trajectories, 1,220 runs", "x7 matters most", "Keep 4 inputs"]);
}

#[test]
fn many_small_inputs_are_not_all_set_aside() {
    let sum = Vec::from_iter((1..=210).map(|j| format!("x{j}"))).join(" + ");
    let result = Folder::with_study(&unit_study(210, &sum)).run("--design morris -n 4");
    assert_eq!(items(&named(&result, "fixable")).len(), 10);
}

#[test]
fn groups_categories_and_unbounded_inputs_get_what_has_a_meaning() {
    let study = r#"
        [inputs]
        a = { dist = "uniform", min = 0, max = 1, group = "g" }
        b = { dist = "uniform", min = 0, max = 1, group = "g" }
        z = { dist = "normal", mean = 0, sd = 1 }
        soil = ["clay", "loam", "sand", "silt"]
        fixed = 3
        [model]
        formula = "4*a + z + (soil == 'loam') + (soil == 'silt')"
    "#;
    let result = Folder::with_study(study).run("--design morris --levels 2 -n 40");
    // Steps of two places would never tell loam and silt from the others.
    let sizes = measure(&result, "mu_star");
    assert_equal(&sizes[..2], &[4.0, 2.0 * 1.959_963_984_540]);
    assert!(sizes[2] > 0.2, "{sizes:?}");
    assert_equal(&measure(&result, "sigma"), &[f64::NAN, 0.0, f64::NAN]);
    assert!(measure(&result, "mu")[2].is_nan());
}

#[test]
fn a_sample_is_analysed_as_the_run_is_with_its_study_or_without() {
    let folder = Folder::with_study(&unit_study(3, "x1 + 5*x2*x3"));
    let flags = "--design morris --levels 6 -n 9";
    folder.stdout(&format!("sample study.toml {flags} --bare -o X"));
    let output = |line: &str| {
        let x = Vec::from_iter(line.split_whitespace().map(|x| x.parse::<f64>().unwrap()));
        format!("{}\n", x[0] + 5.0 * x[1] * x[2])
    };
    folder.write("Y", String::from_iter(folder.read("X").lines().map(output)));
    let own = folder.run(flags);
    for given in ["study.toml --levels 6", "study.toml", ""] {
        let result = folder.json(&format!("analyze {given} -X X -Y Y"));
        for name in ["mu", "mu_star", "sigma"] {
            assert_equal(&measure(&result, name), &measure(&own, name));
        }
    }
    let lost = Vec::from_iter(folder.read("Y").lines().skip(1).map(String::from)).join("\n");
    folder.write("Y", format!("nan\n{lost}\n"));
    folder.assert_fails("analyze -X X -Y Y", 1, &["run 0 failed", "--on-failure drop"]);
    let result = folder.json("analyze -X X -Y Y --on-failure drop");
    assert_holds(warning(&result, "dropped-runs"), &["1 of 36 runs"]);
    for name in ["X", "Y"] {
        let text = folder.read(name);
        let kept = text.lines().enumerate().filter(|&(line, _)| line != 5);
        folder.write(name, String::from_iter(kept.map(|(_, text)| format!("{text}\n"))));
    }
    folder.assert_fails("analyze -X X -Y Y", 2, &["trajectories", "line 5", "not whole"]);
}

/// SALib takes the outer levels of a normal input at −∞ and ∞.
#[test]
fn infinite_levels_are_read() {
    let levels = [f64::NEG_INFINITY, -0.43, 0.43, f64::INFINITY];
    let (mut x, mut y) = (String::new(), String::new());
    for row in 0..8 {
        let (a, b) = (row % 4, (row + row / 4) % 4);
        let [next_a, next_b] = [(a + 2) % 4, (b + 2) % 4];
        for (a, b) in
            [(a, b), if row % 3 == 0 { (next_a, b) } else { (a, next_b) }, (next_a, next_b)]
        {
            x += &format!("{} {}\n", levels[a], levels[b]);
            y += &format!("{}\n", a as f64 - 2.0 * b as f64);
        }
    }
    let folder = Folder::with_study("");
    folder.write("X", x);
    folder.write("Y", y);
    folder.write("p.txt", "a 0 1 NA norm\nb 0 1 NA norm\n");
    for study in ["p.txt", ""] {
        assert_equal(
            &measure(&folder.json(&format!("analyze {study} -X X -Y Y")), "mu"),
            &[3.0, -6.0],
        );
    }
}

#[test]
fn an_input_that_matters_is_not_set_aside_for_how_the_levels_fall() {
    let studies = [
        // Its upper bound is 140 standard deviations out.
        ("{ dist = 'beta', alpha = 2, beta = 200 }", "40*a + b"),
        // Only the middle value, which no level has, acts.
        ("{ dist = 'integer', min = 1, max = 5 }", "(a == 3) + b"),
    ];
    for (law, formula) in studies {
        let study = format!("inputs = {{ a = {law}, b = [0, 1] }}\nmodel.formula = '{formula}'");
        assert_eq!(named(&Folder::with_study(&study).run("--design morris"), "fixable"), json!([]));
    }
    // Few steps cross into this corner, and they need not be those of every input.
    let corner = Folder::with_study(&unit_study(3, "(x1 > 0.9) * (x2 > 0.9) * (x3 > 0.5)"));
    let results = (0..8).map(|seed| corner.run(&format!("--design morris -n 12 --seed {seed}")));
    let seen = Vec::from_iter(results.filter(|result| result["outputs"][0]["findings"].is_array()));
    assert!(seen.len() >= 4 && seen.iter().all(|result| named(result, "fixable") == json!([])));
}

#[test]
fn a_series_gets_one_ranking() {
    let study =
        unit_study(3, "d0 = 3*x1\nd1 = 4*x1 + x2\nd2 = 9*x2") + "outputs = ['d0', 'd1', 'd2']";
    let folder = Folder::with_study(&study);
    let series = &folder.run("--design morris --series d")["series"][0];
    let sizes = field(&series["measures"]["mu_star"], "estimate");
    assert_equal(&sizes, &[(25.0_f64 / 3.0).sqrt(), (82.0_f64 / 3.0).sqrt(), 0.0]);
    assert_eq!(finding(series, "fixable").unwrap()["inputs"], json!(["x3"]));
    let text = folder.stdout("run study.toml --design morris --series d --report page.html");
    assert_holds(&text, &["x1 from 0 to 1 and x2 at 2", "μ* at each point"]);
}

#[test]
fn the_budget_sets_the_trajectories_and_what_needs_shares_is_refused() {
    let folder = Folder::with_study(&unit_study(4, "x1 + x2*x3 + x4"));
    assert_eq!(folder.run("--design morris --max-runs 59")["n"], 11);
    for (flags, cause) in [
        ("--max-runs 9", "too small"),
        ("--levels 5", "an even number"),
        ("--precision 0.1", "shares of the variance"),
        ("--all-sets", "shares of the variance"),
        ("--measures hsic", "independent runs"),
    ] {
        folder.assert_fails(&format!("run study.toml --design morris {flags}"), 2, &[cause]);
    }
}

#[cfg(unix)]
#[test]
fn stored_trajectories_are_resumed_and_serve_a_later_surrogate() {
    let model = r#"model = { command = ["sh", "sim.sh"], outputs = ["y"] }"#;
    let folder =
        Folder::with_study(&format!("inputs = {{ a = [0, 1], b = [0, 1], c = [0, 1] }}\n{model}"));
    folder.write(
        "sim.sh",
        r#"tail -n +2 | tee -a log | awk -F, '{ printf "%.17g\n", $1 + 2*$2*$2 }'"#,
    );
    let made = || folder.read("log").lines().count();
    let flags = "--check-repeats=false";
    folder.run(&format!("{flags} --design morris -n 3"));
    assert_eq!(made(), 12);
    folder.run(&format!("{flags} --design morris -n 5"));
    let before = made();
    assert!(before <= 20, "{before}");

    let result = folder.run(&format!("{flags} --surrogate -n 16"));
    assert_eq!((&result["n"], &result["runs"], made()), (&json!(16), &json!(36), before + 16));
    assert_covers(&result["outputs"][0]["total"], &[15.0 / 79.0, 64.0 / 79.0, 0.0], 0.02);
    assert_eq!(folder.run(&format!("{flags} --surrogate -n 16 --reuse-morris=false"))["runs"], 16);
}
