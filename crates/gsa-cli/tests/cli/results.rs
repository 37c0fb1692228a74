//! What a result holds, and how it is written.

use serde_json::{Value as Json, json};

use crate::support::*;

#[test]
fn borehole_reads_at_a_glance() {
    let text = Folder::with_example("borehole").stdout("run study.toml");
    assert_holds(
        &text,
        &[
            "rw matters most",
            "r, Tu and Tl can each be fixed",
            "First order",
            "Shapley",
            "rw × Hu",
            "95% intervals",
        ],
    );
    let ranked: Vec<&str> = text
        .lines()
        .skip_while(|line| !line.contains("Input "))
        .skip(1)
        .filter_map(|l| l.split_whitespace().next())
        .collect();
    assert_eq!((ranked[0], &ranked[4..8]), ("rw", &["Kw", "Tl", "r", "Tu"][..]));
}

#[test]
fn the_json_result_has_the_documented_shape() {
    let result = Folder::with_example("ishigami").run("");
    let head = json!({ "format": 1, "design": "full", "sampler": "sobol", "estimator": "symmetric", "seed": 0, "level": 0.95,
        "n": 1024, "runs": 8192, "dropped_rows": 0, "inputs": ["x1", "x2", "x3"], "warnings": [] });
    head.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&result[key], value));
    let output = &result["outputs"][0];
    let keys: Vec<&String> = output["total"][0].as_object().unwrap().keys().collect();
    assert_eq!(keys, ["inputs", "estimate", "se", "low", "high", "p_value", "p_adjusted"]);
    assert_agrees(&output["sobol"], &[0.313905, 0.442411, 0.0, 0.0, 0.243684, 0.0, 0.0]);
    assert_agrees(&output["variance_by_order"], &[0.756316, 0.243684, 0.0]);
    assert_eq!(field(&output["variance_by_order"], "order"), [1.0, 2.0, 3.0]);
    assert_eq!(output["blocks"], json!([["x1", "x3"], ["x2"]]));
    assert_eq!(output.get("closed"), None);

    let decisions: Vec<bool> =
        field(&output["tests"], "p_adjusted").iter().map(|&p| p < 0.05).collect();
    assert_eq!(decisions, [false, true, true, true]);
    assert_eq!(
        (&output["tests"][2]["kind"], &output["tests"][2]["share"]),
        (&json!("contribution"), &json!(0.7))
    );
    assert!((0.72..0.78).contains(&output["tests"][2]["shown_share"].as_f64().unwrap()));
}

#[test]
fn all_sets_and_variance_units() {
    let result = Folder::with_study(&unit_study(2, "(6*x1 - 3) * (1 + (4*x2 - 2))"))
        .run("--all-sets --scale variance -n 16384");
    let output = &result["outputs"][0];
    for (list, truth) in [
        ("sobol", [3.0, 0.0, 4.0]),
        ("closed", [3.0, 0.0, 7.0]),
        ("set_total", [7.0, 4.0, 7.0]),
        ("superset", [7.0, 4.0, 4.0]),
        ("dual", [7.0, 4.0, -4.0]),
    ] {
        assert_agrees(&output[list], &truth);
    }
}

#[test]
fn only_the_4095_largest_sobol_terms_are_listed() {
    let folder = Folder::with_study(&unit_study(13, "x12 * x13 + x1"));
    let sobol = &folder.run("--design full -n 64")["outputs"][0]["sobol"];
    assert_eq!(items(sobol).len(), 4095);
    assert!(entry(sobol, &["x12", "x13"])["p_value"].as_f64().unwrap() < 0.05);
    assert_eq!(
        items(&folder.run("--design full -n 8 --all-sets")["outputs"][0]["sobol"]).len(),
        8191
    );
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    for (example, flags) in [
        ("flood", "-n 1000"),
        ("flood", "--design winding-stairs"),
        ("dependent", "--design permutation"),
    ] {
        let folder = Folder::with_example(example);
        let on =
            |more: &str| folder.stdout(&format!("run study.toml --format json {flags} {more}"));
        assert_eq!(on("--threads 1"), on("--threads 5"));
        assert_ne!(on(""), on("--seed 1"));
    }
}

#[test]
fn a_results_study_repeats_it() {
    let result = Folder::with_example("dependent").run("--seed 18446744073709551615 -n 64");
    let study = gsa_study::Draft::from_json(&result["study"]).build().unwrap();
    let again = study.run(&Default::default()).unwrap().result;
    assert_eq!(serde_json::from_str::<Json>(&again.to_json()).unwrap(), result);
    assert_eq!(
        gsa_study::StudyResult::from_json(&again.to_json()).unwrap().to_json(),
        again.to_json()
    );
}

#[test]
fn files_take_their_format_from_their_name_and_never_replace_the_study() {
    let folder = Folder::with_example("ishigami");
    assert_eq!(folder.stdout("run study.toml -o out.csv"), "");
    let csv = folder.read("out.csv");
    let line = csv.lines().find(|line| line.starts_with("y,sobol,x1:x3,")).unwrap();
    let estimate =
        entry(&folder.run("")["outputs"][0]["sobol"], &["x1", "x3"])["estimate"].as_f64();
    assert_eq!(line.split(',').nth(3).unwrap().parse().ok(), estimate);
    folder.assert_fails("run study.toml -o study.toml", 2, &["this command reads it"]);
    folder.assert_fails("run study.toml -o nowhere/out.json", 2, &["folder does not exist"]);
}

#[test]
fn every_example_passes_its_check() {
    let listing = Folder::with_study("").stdout("example");
    let names: Vec<&str> =
        listing.lines().map_while(|line| line.split_whitespace().next()).collect();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("GSA_EXAMPLES")))
        .unwrap()
        .map(|file| file.unwrap().path());
    assert_eq!(
        names.len(),
        files
            .filter(|path| path.extension().is_some_and(|e| e == "toml" || e == "py" || e == "cir"))
            .count()
    );
    for name in names.into_iter().filter(|name| !name.contains('.')) {
        let folder = Folder::with_example(name);
        // Windows has neither `python3` nor `ngspice` as a rule.
        if cfg!(windows) && folder.read("study.toml").contains("\ncommand = ") {
            continue;
        }
        for program in ["epidemic.py", "house.py", "simulator.py", "crossover.cir"] {
            folder.write(program, folder.stdout(&format!("example {program}")));
        }
        assert_holds(
            &folder.stdout("check study.toml"),
            &["The study is valid. Its first run gives"],
        );
    }
}

#[test]
fn every_distribution_has_its_mean() {
    let cases = [
        (r#"dist = "uniform", min = 1, max = 4"#, 2.5),
        (r#"dist = "loguniform", min = 1, max = 10"#, 9.0 / 10f64.ln()),
        (r#"dist = "integer", min = 1, max = 6"#, 3.5),
        (r#"dist = "normal", mean = 0, sd = 2, min = 0"#, (8.0 / std::f64::consts::PI).sqrt()),
        (r#"dist = "lognormal", meanlog = 1, sdlog = 0.5"#, 1.125f64.exp()),
        (r#"dist = "lognormal", mean = 3, sd = 1"#, 3.0),
        (r#"dist = "lognormal", mean = 3, cv = 0.2"#, 3.0),
        (r#"dist = "triangular", min = 0, mode = 1, max = 5"#, 2.0),
        (r#"dist = "beta", alpha = 2, beta = 6, min = 1, max = 5"#, 2.0),
        (r#"dist = "gamma", shape = 2, scale = 3"#, 6.0),
        (r#"dist = "weibull", shape = 2, scale = 2, loc = 1"#, 1.0 + std::f64::consts::PI.sqrt()),
        (r#"dist = "exponential", rate = 4"#, 0.25),
        (r#"dist = "exponential", mean = 4"#, 4.0),
        (r#"dist = "gumbel", loc = 1, scale = 2"#, 2.154_431_329_803_066),
        (r#"dist = "discrete", values = [1, 5], weights = [3, 1]"#, 2.0),
    ];
    for (keys, mean) in cases {
        let result = Folder::with_study(&format!("inputs.x = {{ {keys} }}\nmodel.formula = 'x'"))
            .run("-n 8192");
        assert_agrees(&json!([result["outputs"][0]["mean"]]), &[mean]);
        assert!(
            (result["distributions"][0]["mean"].as_f64().unwrap() - mean).abs() < 1e-6,
            "{keys}"
        );
    }
}

#[test]
fn help_and_completions_know_the_flags() {
    let folder = Folder::with_study("");
    assert_holds(&folder.stdout("--help"), &["gsa example borehole > study.toml"]);
    assert_holds(&folder.stdout("completions bash"), &["--max-runs", "--all-sets"]);
}
