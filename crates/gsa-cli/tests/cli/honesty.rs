//! Few rows, heavy tails and rare events; and findings that matter.

use serde_json::{Value as Json, json};

use crate::support::*;

fn ends(list: &Json) -> impl Iterator<Item = [f64; 3]> {
    items(list).iter().map(|x| ["low", "estimate", "high"].map(|key| x[key].as_f64().unwrap()))
}

#[test]
fn an_interval_leaves_what_a_share_can_be_only_to_hold_its_estimate() {
    let (folder, mut outside) = (Folder::with_example("flood"), 0);
    for seed in 0..8 {
        let result = folder.run(&format!("--design radial -n 32 --seed {seed}"));
        for list in ["first_order", "total", "total_interaction"] {
            for [low, estimate, high] in ends(&result["outputs"][0][list]) {
                assert!((estimate.min(0.0)..=estimate).contains(&low), "{low} {estimate}");
                assert!((estimate..=estimate.max(1.0)).contains(&high), "{estimate} {high}");
                assert!(high > 0.0 && low < 1.0, "{low} {high}");
                outside += usize::from(!(0.0..=1.0).contains(&estimate));
            }
        }
    }
    assert!(outside > 0);
}

#[test]
fn a_rare_event_gives_no_false_certainty() {
    let (folder, mut answered) = (Folder::with_study(&unit_study(3, "x1 > 0.99")), 0);
    for (design, seed) in ["full", "radial"].into_iter().flat_map(|x| (0..8).map(move |k| (x, k))) {
        let result = folder.run(&format!("-n 128 --design {design} --seed {seed}"));
        let output = &result["outputs"][0];
        if output["total"].is_null() {
            warning(&result, "no-variance");
            continue;
        }
        answered += 1;
        assert_holds(warning(&result, "rough-intervals"), &["of y", "one value", "add rows"]);
        assert_eq!(output["findings"][0]["kind"], "rough-intervals");
        assert!(finding(output, "fixable").is_none(), "{output}");
        for list in ["first_order", "total"] {
            for ([low, _, high], truth) in ends(&output[list]).zip([1.0, 0.0, 0.0]) {
                assert!(
                    low <= truth && truth <= high && high - low > 0.1,
                    "{seed}: {}",
                    output[list]
                );
            }
        }
    }
    assert!(answered >= 12);
}

#[test]
fn a_heavy_tail_is_named_and_its_logarithm_has_the_shares_of_the_exponent() {
    let tests = "\n[[tests]]\nkind = 'interaction'\ninput = 'x1'\noutput = 'y'\n";
    let folder = Folder::with_study(&(unit_study(2, "exp(60 * x1 + 30 * x2)") + tests));
    let plain = folder.run("-n 256");
    assert_holds(warning(&plain, "rough-intervals"), &["extreme runs", "`--logarithm`"]);

    folder.stdout("sample study.toml --surrogate -n 32 -o X.csv");
    let output = |line: &str| {
        let x = Vec::from_iter(line.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        format!("{},{},{}\n", x[1], x[2], (60.0 * x[1] + 30.0 * x[2]).exp())
    };
    let lines = String::from_iter(folder.read("X.csv").lines().skip(1).map(output));
    folder.write("runs.csv", format!("x1,x2,y\n{lines}"));
    for command in
        ["run study.toml", "run study.toml --surrogate", "analyze study.toml -Y runs.csv"]
    {
        let result = folder.json(&format!("{command} --logarithm"));
        let output = &result["outputs"][0];
        assert_eq!((&output["name"], items(&output["tests"]).len()), (&json!("log(y)"), 1));
        assert_covers(&output["total"], &[0.8, 0.2], 0.05);
    }

    let signed = Folder::with_study(&unit_study(2, "max(x1 - 0.5, 0) * x2"));
    let command = "run study.toml --logarithm --on-failure drop";
    signed.assert_fails(command, 2, &["needs outputs above 0", "`y` is 0 in run"]);
    let negative = Folder::with_study(&unit_study(2, "-x1 - x2"));
    negative.assert_fails("check study.toml --logarithm", 2, &["needs outputs above 0"]);
}

#[test]
fn outputs_may_outgrow_the_first_runs_by_any_factor() {
    // All shares are x1's: the output is a bump of width 0.03 that falls to 1e-304.
    let folder = Folder::with_study(&unit_study(2, "exp(-700 * x1^2)"));
    let twin = Folder::with_study(&unit_study(2, "exp(-700 * x1^2) + 1e-30"));
    for flags in ["full", "radial", "permutation", "radial --control-variate"] {
        for seed in 0..4 {
            let flags = format!("--seed {seed} --design {flags}");
            let [own, lifted] = [&folder, &twin].map(|x| x.run(&flags)["outputs"][0].clone());
            let list = if own["total"].is_null() { "shapley" } else { "total" };
            assert!(field(&own[list], "estimate")[0] > 0.0 && own[list][1]["estimate"] == 0.0);
            if flags.contains("control") {
                assert!(own["surrogate"]["r_squared"].as_f64().unwrap() > 0.5, "{flags}");
            } else {
                for key in ["mean", "variance"] {
                    let [a, b] = [&own, &lifted].map(|x| x[key]["estimate"].as_f64().unwrap());
                    assert!((a / b - 1.0).abs() < 1e-9, "{flags}: {a} {b}");
                }
            }
        }
    }
}

#[test]
fn tails_are_judged_on_all_rows_and_among_the_runs_that_are_not_zero() {
    for (formula, rows) in
        [("x1 > 0.99996", 262_144), ("x1^-0.7 + x2", 65_536), ("(x1 > 0.8) * exp(40 * x2)", 256)]
    {
        let result = Folder::with_study(&unit_study(2, formula)).run(&format!("-n {rows}"));
        let advises_logarithm = warning(&result, "rough-intervals").contains("`--logarithm`");
        assert_eq!(advises_logarithm, formula.starts_with("x1^"), "{formula}");
    }
}

#[test]
fn an_interaction_too_small_to_matter_is_no_finding() {
    // The product holds 1e-4 of the variance.
    let folder = Folder::with_study(&unit_study(2, "x1 + x2 + 0.05 * x1 * x2"));
    let [usual, strict] = ["", "--threshold 1e-5"].map(|flags| {
        let result = folder.run(&format!("--control-variate {flags}"));
        finding(&result["outputs"][0], "interacting").unwrap().clone()
    });
    assert_eq!((&usual["inputs"], items(&strict["inputs"]).len()), (&json!([]), 2));
    assert_holds(usual["message"].as_str().unwrap(), &["matter little"]);
}

#[test]
fn terms_that_are_said_to_explain_most_do_so_in_the_table() {
    // The two leading terms hold 89% of the variance, so half of the batches often see more.
    let folder = Folder::with_study(&unit_study(3, "x1 + x2 + 0.5 * x3"));
    let mut said = 0;
    for seed in 0..24 {
        let result = folder.run(&format!("--design radial -n 64 --level 0.6 --seed {seed}"));
        let output = &result["outputs"][0];
        let Some(terms) = finding(output, "leading-terms") else { continue };
        let share = |name: &Json| {
            entry(&output["first_order"], &[name.as_str().unwrap()])["estimate"].as_f64().unwrap()
        };
        assert!(items(&terms["inputs"]).iter().map(share).sum::<f64>() > 0.9, "{seed}");
        said += 1;
    }
    assert!(said > 0);
}

#[cfg(unix)]
#[test]
fn a_command_gets_the_control_variate_wherever_it_applies() {
    let folder = Folder::with_study(
        "inputs = { a = [0, 1], b = [0, 1] }\nanalysis = { design = 'full', n = 64 }\n\
         model = { command = ['sh', 'sim.sh'], outputs = ['y'] }",
    );
    folder.write("sim.sh", r#"awk -F, 'NR > 1 { printf "%.17g\n", $1 * $2 }'"#);
    assert_covers(&folder.run("")["outputs"][0]["first_order"], &[3.0 / 7.0; 2], 1e-6);

    let formula = Folder::with_study(&unit_study(2, "x1 * x2"));
    for flags in ["-n 64 --control-variate=false", "-n 64 --sampler sobol-single", "-n 16"] {
        let own = folder.run(flags);
        let plain = formula.run(&format!("--design full {flags}"));
        let [own, plain] = [own, plain].map(|x| field(&x["outputs"][0]["total"], "estimate"));
        assert_eq!(own, plain, "{flags}");
    }
}
