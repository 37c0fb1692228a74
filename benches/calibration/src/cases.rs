//! Studies whose indices are known.

use std::collections::HashMap;

use gsa_models::{GFunction, Ishigami, TrueIndices};
use gsa_stats::{Index, Sets};
use gsa_study::Draft;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::noise::NOISE;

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

    /// For a product of functions of one input, from each one's variance over its squared mean.
    fn of_product(parts: &[f64]) -> Self {
        let sets = Vec::from_iter(Sets::All(parts.len()).iter());
        let term = |set: &Vec<usize>| set.iter().map(|&j| parts[j]).product::<f64>();
        let whole: f64 = sets.iter().map(term).sum();
        let list = |of: Sets, weight: fn(usize, usize) -> f64| {
            let share = |own: Vec<usize>| {
                let above = sets.iter().filter(|set| own.iter().all(|j| set.contains(j)));
                above.map(|set| weight(own.len(), set.len()) * term(set) / whole).sum()
            };
            of.iter().map(share).collect()
        };
        let (singles, pairs) = (|| Sets::Singles(parts.len()), || Sets::Pairs(parts.len()));
        Self {
            first_order: list(singles(), |own, size| f64::from(own == size)),
            total: list(singles(), |_, _| 1.0),
            shapley: list(singles(), |_, size| 1.0 / size as f64),
            second_order: list(pairs(), |own, size| f64::from(own == size)),
            total_interaction: list(pairs(), |_, _| 1.0),
        }
    }

    /// As shares of the variance with [`NOISE`], for an output of this `mean` and `variance`.
    fn diluted(mut self, mean: f64, variance: f64) -> Self {
        let signal = variance / (variance + NOISE * NOISE * (variance + mean * mean));
        let Self { first_order, total, shapley, second_order, total_interaction } = &mut self;
        let lists = [first_order, total, shapley, second_order, total_interaction];
        lists.into_iter().flatten().for_each(|share| *share *= signal);
        self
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
                let a = G_FUNCTION.to_vec();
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
            "log-normal" => log_normal(&[0.7, 0.5, 0.3, 0.2, 0.1]),
            "wide log-normal" => log_normal(&[1.2, 0.8, 0.4]),
            "rare event" => (toml(RARE_EVENT), Truth::of_product(&[9.0, 1.0, 1.0 / 27.0])),
            "noisy ishigami" => noisy("ishigami", 3.5, 13.844_588),
            "noisy g-function" => {
                let variance = G_FUNCTION.iter().map(|a| 1.0 + (1.0 + a).powi(-2) / 3.0);
                noisy("g-function", 1.0, variance.product::<f64>() - 1.0)
            }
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

const G_FUNCTION: [f64; 6] = [0.0, 0.0, 0.0, 0.4, 0.4, 5.0];

/// One run in 20 meets it.
const RARE_EVENT: &str = r#"
    inputs = { a = [0, 1], b = [0, 1], c = [0, 1] }
    model.formula = "(a > 0.9) * (b > 0.5) * (1 + c)"
"#;

const DEPENDENT_LINEAR: &str = r#"
    inputs.x1 = { dist = "normal", mean = 0, sd = 1 }
    inputs.x2 = { dist = "normal", mean = 0, sd = 1 }
    inputs.x3 = { dist = "normal", mean = 0, sd = 2 }
    model.formula = "x1 + x2 + x3"
    dependence.correlation = [[1, 0, 0], [0, 1, 0.9], [0, 0.9, 1]]
"#;

/// The case of this `name` with noise. Without it, its output has this `mean` and `variance`.
fn noisy(name: &'static str, mean: f64, variance: f64) -> (Draft, Truth) {
    let Case { draft, truth, .. } = Case::named(name).with("noisy", true);
    (draft, truth.diluted(mean, variance))
}

/// exp(Σ xj), for normal inputs with these standard `deviations`.
fn log_normal(deviations: &[f64]) -> (Draft, Truth) {
    let input = |(j, sd)| (format!("x{j}"), json!({ "dist": "normal", "mean": 0, "sd": sd }));
    let inputs: Json = deviations.iter().enumerate().map(input).collect();
    let sum = Vec::from_iter((0..deviations.len()).map(|j| format!("x{j}"))).join(" + ");
    let study = json!({ "inputs": inputs, "model": { "formula": format!("exp({sum})") } });
    let parts = Vec::from_iter(deviations.iter().map(|sd| (sd * sd).exp_m1()));
    (Draft::from_json(&study), Truth::of_product(&parts))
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
