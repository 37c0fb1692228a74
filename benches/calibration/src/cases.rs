//! Studies whose indices are known.

use std::collections::HashMap;

use gsa_models::{GFunction, Ishigami, TrueIndices};
use gsa_stats::{Index, Sets};
use gsa_study::Draft;
use serde::Deserialize;
use serde_json::{Value as Json, json};

/// True shares. Those of pairs are in lexicographic order, and empty where they are not known.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Truth {
    first_order: Vec<f64>,
    total: Vec<f64>,
    shapley: Vec<f64>,
    second_order: Vec<f64>,
    total_interaction: Vec<f64>,
}

impl Truth {
    fn of(model: &impl TrueIndices) -> Self {
        let pairs = Sets::Pairs(model.total().len());
        Self {
            first_order: model.first_order(),
            total: model.total(),
            shapley: model.shapley(),
            second_order: pairs.iter().map(|pair| model.sobol(&pair)).collect(),
            total_interaction: pairs
                .iter()
                .map(|pair| model.total_interaction(pair[0], pair[1]))
                .collect(),
        }
    }

    fn published(name: &str) -> Self {
        let all: HashMap<String, Self> =
            serde_json::from_str(include_str!("../../reference.json")).expect("valid JSON");
        all[name].clone()
    }

    /// The share of this kind for a `set` of factors, if it is known.
    pub fn get(&self, index: Index, set: &[usize]) -> Option<f64> {
        let pair = || Sets::Pairs(self.total.len()).position(set);
        match (index, set) {
            (Index::FirstOrder, &[j]) => self.first_order.get(j),
            (Index::Total, &[j]) => self.total.get(j),
            (Index::Shapley, &[j]) => self.shapley.get(j),
            (Index::Sobol, _) => self.second_order.get(pair()?),
            (Index::TotalInteraction, _) => self.total_interaction.get(pair()?),
            _ => None,
        }
        .copied()
    }
}

/// A study and its truth.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its name.
    pub name: &'static str,
    /// The study.
    pub draft: Draft,
    /// Its indices.
    pub truth: Truth,
}

fn toml(text: &str) -> Draft {
    Draft::from_toml(text).expect("valid TOML")
}

impl Case {
    /// The case of this `name`.
    ///
    /// # Panics
    ///
    /// If there is none.
    pub fn named(name: &'static str) -> Self {
        let published = |text| (toml(text), Truth::published(name));
        let (draft, truth) = match name {
            "ishigami" => (toml("model.builtin = 'ishigami'"), Truth::of(&Ishigami::default())),
            "g-function" => {
                let a = vec![0.0, 0.0, 0.0, 0.4, 0.4, 5.0];
                let draft =
                    Draft::from_json(&json!({ "model": { "builtin": "g-function", "a": a } }));
                (draft, Truth::of(&GFunction::new(a).expect("valid coefficients")))
            }
            "borehole" => published(include_str!("../../../examples/borehole.toml")),
            "flood" => published(include_str!("../../../examples/flood.toml")),
            "piston" => published(include_str!("../../../examples/piston.toml")),
            "dependent" => published(include_str!("../../../examples/dependent.toml")),
            "dependent-linear" => published(DEPENDENT_LINEAR),
            "harmonic" => harmonic(100),
            "noisy" => noisy(),
            _ => panic!("there is no case {name}"),
        };
        Self { name, draft, truth }
    }

    /// The same case with a key of `[analysis]` set.
    #[must_use]
    pub fn with(&self, key: &str, value: impl Into<Json>) -> Self {
        Self { draft: self.draft.clone().set(key, value), ..self.clone() }
    }
}

const DEPENDENT_LINEAR: &str = r#"
    inputs.x1 = { dist = "normal", mean = 0, sd = 1 }
    inputs.x2 = { dist = "normal", mean = 0, sd = 1 }
    inputs.x3 = { dist = "normal", mean = 0, sd = 2 }
    model.formula = "x1 + x2 + x3"
    dependence.correlation = [[1, 0, 0], [0, 1, 0.9], [0, 0.9, 1]]
"#;

/// A polynomial of variance 3, with as much noise, and an input that it never reads.
fn noisy() -> (Draft, Truth) {
    let draft = toml(
        "inputs = { b = [-1, 1], a = [-1, 1], c = [-1, 1], d = [-1, 1], unread = [-1, 1] }
         model.formula = '2*b + a + 3*a*c + d'
         analysis.noisy = true",
    );
    let shares = |parts: &[f64]| parts.iter().map(|part| part / 18.0).collect::<Vec<_>>();
    let pairs = shares(&[0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let truth = Truth {
        first_order: shares(&[4.0, 1.0, 0.0, 1.0, 0.0]),
        total: shares(&[4.0, 4.0, 3.0, 1.0, 0.0]),
        shapley: shares(&[4.0, 2.5, 1.5, 1.0, 0.0]),
        second_order: pairs.clone(),
        total_interaction: pairs,
    };
    (draft, truth)
}

/// Σ xj/j on the unit cube, whose shares go as 1/j².
fn harmonic(inputs: u32) -> (Draft, Truth) {
    let ranges: Json = (1..=inputs).map(|j| (format!("x{j}"), json!([0, 1]))).collect();
    let formula = (1..=inputs).map(|j| format!("x{j}/{j}")).collect::<Vec<_>>().join(" + ");
    let weights = || (1..=inputs).map(|j| f64::from(j).powi(-2));
    let shares: Vec<f64> = weights().map(|weight| weight / weights().sum::<f64>()).collect();
    let truth = Truth {
        first_order: shares.clone(),
        total: shares.clone(),
        shapley: shares,
        ..Truth::default()
    };
    (Draft::from_json(&json!({ "inputs": ranges, "model": { "formula": formula } })), truth)
}
