//! The `Sobol` builder and its `Indices`, as a first program uses them.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicU64, Ordering};

use gsa_stats::{Distribution, Error, Estimate, Index, Indices, Input, Inputs, Sobol};

use crate::support::{g_function, g_truth, ishigami, uniform};

fn ishigami_indices() -> Indices {
    let inputs = Inputs::uniform([("x1", -PI, PI), ("x2", -PI, PI), ("x3", -PI, PI)]).unwrap();
    Sobol::new(inputs).rows(4096).seed(1).run(ishigami).unwrap()
}

/// With 8 batches, an honest estimate lies 6 standard errors off with a chance of 5e-4.
#[track_caller]
fn assert_near(estimate: Result<Estimate, Error>, truth: f64, cap: f64) {
    let estimate = estimate.unwrap();
    let tolerance = (6.0 * estimate.se + 1e-12).min(cap);
    assert!((estimate.value - truth).abs() <= tolerance, "{estimate:?} ≠ {truth}");
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn ishigami_has_its_closed_form() {
    let (v1, v2, v13) = (0.5 * (1.0 + 0.02 * PI.powi(4)).powi(2), 6.125, 0.08 * PI.powi(8) / 225.0);
    let (v, indices) = (v1 + v2 + v13, ishigami_indices());
    for (name, alone, joint) in [("x1", v1, v13), ("x2", v2, 0.0), ("x3", 0.0, v13)] {
        assert_near(indices.first_order(name), alone / v, 0.02);
        assert_near(indices.total(name), (alone + joint) / v, 0.02);
        assert_near(indices.shapley(name), (alone + joint / 2.0) / v, 0.02);
    }
    for (a, b, joint) in [("x1", "x2", 0.0), ("x3", "x1", v13), ("x2", "x3", 0.0)] {
        assert_near(indices.second_order(a, b), joint / v, 0.02);
        assert_near(indices.total_interaction(a, b), joint / v, 0.02);
    }
    assert_near(Ok(indices.mean()), 3.5, 0.05);
    assert_near(Ok(indices.variance()), v, 0.3);
    assert!(indices.warnings().is_empty());
}

#[test]
fn the_cheaper_designs_give_every_index_of_the_g_function() {
    let indices = Sobol::new(uniform(6, 0.0, 1.0)).rows(16384).run(g_function).unwrap();
    let names = indices.names();
    for (j, name) in names.iter().enumerate() {
        assert_near(indices.first_order(name), g_truth(Index::FirstOrder, &[j]), 0.02);
        assert_near(indices.total(name), g_truth(Index::Total, &[j]), 0.02);
        assert_near(indices.shapley(name), g_truth(Index::Shapley, &[j]), 0.02);
        for (i, other) in names[..j].iter().enumerate() {
            assert_near(indices.second_order(name, other), g_truth(Index::Sobol, &[i, j]), 0.02);
            let truth = g_truth(Index::TotalInteraction, &[i, j]);
            assert_near(indices.total_interaction(other, name), truth, 0.02);
        }
    }
}

#[test]
fn the_run_count_is_the_number_of_calls() {
    for (d, runs_per_row) in [(1, 2), (5, 32), (6, 21), (501, 1506)] {
        let (study, calls) = (Sobol::new(uniform(d, 0.0, 1.0)).rows(16), AtomicU64::new(0));
        let indices = study.run(|x| {
            calls.fetch_add(1, Ordering::Relaxed);
            x[0]
        });
        assert_eq!([study.run_count().unwrap(), calls.into_inner()], [16 * runs_per_row; 2]);
        let indices = indices.unwrap();
        assert_near(indices.shapley("x1"), 1.0, 1e-12);
        assert_eq!(indices.to_string().contains("… and 481 more"), d == 501);
        if d == 501 {
            assert_says(indices.second_order("x1", "x2"), "more than 500 inputs");
        }
    }
}

/// Y = X1, where X2 has the correlation ρ = 0.6 with X1. Then X2 gets the Shapley effect ρ²/2.
#[test]
fn dependent_inputs_get_the_indices_that_keep_their_meaning() {
    let analyse = |d: usize| {
        let normal = Distribution::normal(0.0, 1.0).unwrap();
        let mut correlation: Vec<f64> = (0..d * d).map(|k| f64::from(k / d == k % d)).collect();
        (correlation[1], correlation[d]) = (0.6, 0.6);
        let inputs = Inputs::named((1..=d).map(|j| (format!("x{j}"), normal.clone()))).unwrap();
        Sobol::new(inputs.with_correlation(&correlation).unwrap()).rows(8192).run(|x| x[0]).unwrap()
    };
    let (few, many) = (analyse(3), analyse(11));
    assert_near(few.first_order("x2"), 0.36, 0.02);
    assert_near(few.total("x1"), 0.64, 0.02);
    assert_says(many.total("x1"), "use `shapley`");
    for indices in [few, many] {
        assert_near(indices.shapley("x2"), 0.18, 0.03);
        assert_says(indices.total_interaction("x1", "x2"), "mix interaction with correlation");
        assert!(indices.to_string().lines().nth(4).unwrap().starts_with("x1 "));
    }
}

#[test]
fn a_name_without_an_index_is_explained() {
    let unit = Distribution::uniform(0.0, 1.0).unwrap();
    let inputs = Inputs::new([
        Input::new("k", Distribution::constant(2.0).unwrap()),
        Input::new("a", unit.clone()).in_group("pair"),
        Input::new("b", unit.clone()).in_group("pair"),
        Input::new("c", unit),
    ]);
    let indices = Sobol::new(inputs.unwrap()).run(|x| x[1] + x[2] + x[0] * x[3]).unwrap();
    assert_near(indices.total("pair"), 1.0 / 3.0, 0.02);
    assert_says(indices.total("C"), "`C` has no index: the names are `pair`, `c`");
    assert_says(indices.shapley("a"), "part of the group `pair`");
    assert_says(indices.second_order("c", "k"), "`k` has no index: it is a constant");
    assert_says(indices.total_interaction("c", "c"), "not `c` twice");
}

#[test]
fn bad_inputs_settings_and_outputs_are_named() {
    assert_says(Inputs::uniform([("a", 0.0, 1.0), ("b", 2.0, 1.0)]), "input `b`: `min` is 2.0");
    assert_says(Inputs::uniform([("a", 0.0, f64::NAN)]), "input `a`: `max` is NaN");
    assert_says(Inputs::uniform([("a", 0.0, 1.0), ("a", 0.0, 1.0)]), "`a` stands for two things");
    assert_says(Inputs::uniform([("a", 1.0, 1.0)]), "no input varies");

    let study = Sobol::new(uniform(2, 0.0, 1.0));
    assert_says(study.clone().rows(1).run(|x| x[0]), "`rows` must be from 2");
    assert_says(study.clone().level(95.0).run(|x| x[0]), "for 95% write 0.95");
    assert_says(study.run(|_| 4.5), "no variance: it is 4.5");
    let Err(Error::Failed(failure)) = study.run(|x| (x[1] - 0.1).sqrt()) else { panic!() };
    assert!(failure.to_string().ends_with("is NaN"));
    assert!(failure.points.unwrap()[0][1] < 0.1);
}

#[test]
fn doubtful_outputs_get_a_warning() {
    let printed =
        |f: fn(&[f64]) -> f64| Sobol::new(uniform(2, 0.0, 1.0)).run(f).unwrap().to_string();
    assert!(printed(|x| x[0].powi(-3) + x[1]).contains("warning: over half of the variance"));
    assert!(printed(|x| 1e13 + x[0] + x[1]).contains("warning: the output varies little more"));
}

#[test]
fn the_seed_and_the_level_take_effect() {
    let study = Sobol::new(uniform(2, 0.0, 1.0)).rows(64);
    let total = |study: Sobol| study.run(|x| x[0] * x[1]).unwrap().total("x1").unwrap();
    let (usual, wide) = (total(study.clone()), total(study.clone().level(0.999)));
    assert!(wide.value == usual.value && wide.high > usual.high);
    assert_ne!(total(study.seed(1)).value, usual.value);
}

#[test]
fn the_readme_shows_what_is_printed() {
    let printed = format!("```text\n{}\n```", ishigami_indices());
    assert!(include_str!("../../README.md").contains(&printed), "{printed}");
}

#[test]
fn an_estimate_prints_the_digits_that_its_interval_supports() {
    let mut estimate = ishigami_indices().mean();
    let mut printed = |value: f64, half_width: f64| {
        (estimate.value, estimate.low, estimate.high) =
            (value, value - half_width, value + half_width);
        estimate.to_string()
    };
    assert_eq!(printed(0.24371, 0.012), "0.244 [0.232, 0.256]");
    assert_eq!(printed(1234.56, 250.0), "1235 [985, 1485]");
    assert_eq!(printed(2.5e-20, 3e-22), "2.500e-20 [2.470e-20, 2.530e-20]");
    assert_eq!(printed(0.0, 0.0), "0 [0, 0]");
    assert_eq!(printed(1.0, 0.0), "1 [1, 1]");
}

#[cfg(feature = "serde")]
#[test]
fn json_holds_every_list_by_name() {
    let indices = ishigami_indices();
    let json = serde_json::to_value(&indices).unwrap();
    let Estimate { value, se, low, high, .. } = indices.second_order("x1", "x3").unwrap();
    let entry = serde_json::json!({
        "inputs": ["x1", "x3"], "estimate": value, "se": se, "low": low, "high": high
    });
    assert_eq!(json["second_order"][1], entry);
    assert_eq!(json["total"][2]["estimate"], indices.total("x3").unwrap().value);
    assert_eq!(json["variance"]["se"], indices.variance().se);
    assert_eq!(json["runs"], 32768);
    assert_eq!(json.as_object().unwrap().len(), 13);
}
