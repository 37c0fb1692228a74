//! What the built-in models have in common.

use gsa_core::Model;
use gsa_stats::{Distribution, DistributionError, Input};

/// A model that brings its own inputs.
pub trait Builtin: Model + Send {
    /// The name and distribution of each input, in the model's order.
    fn inputs(&self) -> Vec<Input>;

    /// The name of each output, in the model's order.
    fn output_names(&self) -> Vec<String>;
}

/// The indices of a model of one output, in closed form, for its [`Builtin::inputs`].
///
/// Indices are shares of the variance. Inputs are counted from 0, and the index of a set that
/// holds an input the model does not have is NaN.
pub trait TrueIndices {
    /// The variance of the output.
    fn variance(&self) -> f64;

    /// The Sobol term of the inputs in `set`, in any order; 0 for the empty set.
    fn sobol(&self, set: &[usize]) -> f64;

    /// The first-order index of each input.
    fn first_order(&self) -> Vec<f64>;

    /// The total index of each input.
    fn total(&self) -> Vec<f64>;

    /// The Shapley effect of each input.
    fn shapley(&self) -> Vec<f64>;

    /// The sum of the Sobol terms that hold both `i` and `j`.
    fn total_interaction(&self, i: usize, j: usize) -> f64;
}

/// Why the parameters of a built-in model were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// A parameter is outside its range.
    #[error("`{name}` is {value:?}, and must be {expected}")]
    OutOfRange {
        /// The parameter.
        name: &'static str,
        /// The value given.
        value: f64,
        /// Its range, in words.
        expected: &'static str,
    },
    /// A list with one value an input is empty.
    #[error("`{name}` is empty: give one value for each input")]
    Empty {
        /// The parameter.
        name: &'static str,
    },
}

pub(crate) fn input(
    name: impl Into<String>,
    distribution: Result<Distribution, DistributionError>,
) -> Input {
    Input::new(name, distribution.expect("built-in distributions have valid parameters"))
}

/// The inputs `x1`, `x2`, …, all uniform on one interval.
pub(crate) fn uniform_inputs(count: usize, min: f64, max: f64) -> Vec<Input> {
    (1..=count).map(|i| input(format!("x{i}"), Distribution::uniform(min, max))).collect()
}
