//! The papers' applications, against their reference shares.

use serde_json::Value as Json;

use crate::support::*;

/// A reference share is good to `slack`, and the estimate to 8 standard errors (see `assert_agrees`).
#[track_caller]
fn assert_near(entry: &Json, reference: f64, slack: f64) {
    let [estimate, se] = ["estimate", "se"].map(|name| entry[name].as_f64().unwrap());
    assert!(
        (estimate - reference).abs() <= slack + 8.0 * se && se < 0.025,
        "{entry} ≠ {reference}"
    );
}

#[test]
fn cell_fate() {
    let study = "model.builtin = 'cell-fate'";
    let result = Folder::with_study(study).run("--design saltelli -n 8192");
    for (input, shares) in [
        ("C8+", [0.600, 0.104, 0.499]),
        ("RIP1+", [0.334, 0.132, 0.226]),
        ("NFkB+", [0.023, 0.483, 0.209]),
    ] {
        for (output, share) in items(&result["outputs"]).iter().zip(shares) {
            assert_near(entry(&output["first_order"], &[input]), share, 0.005);
        }
    }
}

#[test]
fn phage_lambda() {
    let result = Folder::with_study("model.builtin = 'phage-lambda'")
        .run("--design saltelli -n 2048 --sampler sobol");
    let output = |name: &str| {
        items(&result["outputs"]).iter().find(|output| output["name"] == name).unwrap()
    };
    for (term, share) in [(&["y"][..], 0.34), (&["x"], 0.21), (&["x", "y"], 0.18)] {
        assert_near(entry(&output("S")["sobol"], term), share, 0.03);
    }
    let start_matters =
        |name| entry(&output(name)["total"], &["L0"])["estimate"].as_f64().unwrap() > 0.01;
    assert_eq!(["Sl", "V", "N"].map(start_matters), [true, false, false]);
}

#[test]
fn godas_three_cases() {
    let shapley = |name| {
        let study = Folder::with_study(&format!("model.builtin = '{name}'"));
        (study.run("--design permutation --estimator jansen --sampler random -n 16384")["outputs"][0]["shapley"].clone(), study)
    };
    assert_agrees(&shapley("ishigami").0, &[0.435747, 0.442411, 0.121842]);

    let parts: Vec<f64> = (1..=10).map(|j| 1.0 / f64::from(3 * j * j)).collect();
    let term =
        |set: usize| (0..10).filter(|j| set >> j & 1 == 1).map(|j| parts[j]).product::<f64>();
    let effect = |j: usize| {
        (1..1024usize)
            .filter(|set| set >> j & 1 == 1)
            .map(|set| term(set) / f64::from(set.count_ones()))
            .sum::<f64>()
    };
    let variance: f64 = (1..1024).map(term).sum();
    assert_agrees(
        &shapley("g-function").0,
        &(0..10).map(|j| effect(j) / variance).collect::<Vec<_>>(),
    );

    // The plate has no closed form, so the full design on far more runs stands in for it.
    let (effects, study) = shapley("plate-buckling");
    assert_agrees(&effects, &field(&study.run("-n 65536")["outputs"][0]["shapley"], "estimate"));
}
