//! What a result holds of a surrogate: how well it fits, and what the report draws of it.

use serde::{Deserialize, Serialize};

use crate::Interval;
use crate::nullable::{nullable, nullables};

/// How well a surrogate fits an output, and what it was worth as a control variate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Surrogate {
    /// Under the surrogate method: the member that was chosen, or that weighs most in a blend.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<SurrogateKind>,
    /// The part of the variance that it explains in runs that it was not fitted to.
    #[serde(deserialize_with = "nullable")]
    pub r_squared: f64,
    /// Without a `kind` it is a polynomial chaos of this many terms, the constant aside. With one
    /// this is 0.
    pub terms: usize,
    /// As a control variate: how many times smaller it made the standard errors of the per-input
    /// shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain: Option<f64>,
}

impl Surrogate {
    #[doc(hidden)]
    pub fn new(kind: SurrogateKind, r_squared: f64) -> Self {
        Self { kind: Some(kind), r_squared, terms: 0, gain: None }
    }
}

/// The members that a surrogate is chosen from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SurrogateKind {
    /// A Gaussian process over orthogonal polynomials.
    Spectral,
    /// That process, with each input's own shape added.
    Adapted,
    /// That process, about a product of one function of each input.
    Product,
    /// A Gaussian process with a squared exponential kernel.
    Stationary,
    /// A few curves along mixtures of the inputs, plus a Gaussian process.
    Ridge,
    /// A Gaussian process with Matérn kernels.
    Matern,
    /// A sparse polynomial chaos.
    Chaos,
}

/// An output's conditional mean along one input, with its interval at each value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    /// The input.
    pub input: String,
    /// Its values, in rising order.
    #[serde(deserialize_with = "nullables")]
    pub x: Vec<f64>,
    /// The mean at each.
    #[serde(deserialize_with = "nullables")]
    pub mean: Vec<f64>,
    /// The intervals' lower ends.
    #[serde(deserialize_with = "nullables")]
    pub low: Vec<f64>,
    /// Their upper ends.
    #[serde(deserialize_with = "nullables")]
    pub high: Vec<f64>,
}

impl Effect {
    #[doc(hidden)]
    pub fn new(input: &str, x: Vec<f64>, means: impl Iterator<Item = Interval>) -> Self {
        let (mean, low, high) = means.map(|mean| (mean.estimate, mean.low, mean.high)).collect();
        Self { input: input.into(), x, mean, low, high }
    }
}

/// An output's conditional mean over a grid of two inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Surface {
    /// The two inputs.
    pub inputs: [String; 2],
    /// The values of the first, in rising order.
    #[serde(deserialize_with = "nullables")]
    pub x: Vec<f64>,
    /// Those of the second.
    #[serde(deserialize_with = "nullables")]
    pub y: Vec<f64>,
    /// The means: at the first `x` for every `y`, then at the second, and so on.
    #[serde(deserialize_with = "nullables")]
    pub mean: Vec<f64>,
}

impl Surface {
    #[doc(hidden)]
    pub fn new(inputs: [String; 2], x: Vec<f64>, y: Vec<f64>, mean: &[f64]) -> Self {
        Self { inputs, x, y, mean: mean.to_vec() }
    }
}

/// An output in the runs of the result's [`scatter`](crate::StudyResult::scatter).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// What the model gave.
    #[serde(deserialize_with = "nullables")]
    pub actual: Vec<f64>,
    /// What a fit that did not see the run predicts.
    #[serde(deserialize_with = "nullables")]
    pub predicted: Vec<f64>,
}

impl HeldOut {
    #[doc(hidden)]
    pub fn new(actual: Vec<f64>, predicted: Vec<f64>) -> Self {
        Self { actual, predicted }
    }
}

/// One input's values in the runs that are drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scatter {
    /// The input.
    pub input: String,
    /// Its value in each run.
    #[serde(deserialize_with = "nullables")]
    pub x: Vec<f64>,
}

impl Scatter {
    #[doc(hidden)]
    pub fn new(input: &str, x: Vec<f64>) -> Self {
        Self { input: input.into(), x }
    }
}
