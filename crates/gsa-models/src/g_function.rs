//! Sobol's g-function.

use std::collections::BTreeSet;

use gsa_core::{Cube, Model, ModelError};
use gsa_stats::Input;

use crate::builtin::uniform_inputs;
use crate::columns::point_count;
use crate::{Builtin, ParameterError, TrueIndices};

/// y = Π (|4xⱼ − 2| + aⱼ)/(1 + aⱼ), with each input uniform on \[0, 1\].
///
/// The larger aⱼ, the less input j matters. Every set of inputs interacts: its Sobol term is the
/// product of vⱼ = 1/(3(1 + aⱼ)²) over its members. The default is a = 0, 1, …, 9.
///
/// True indices take no sum over subsets, so they work for thousands of inputs, even where the
/// variance itself overflows.
///
/// ```
/// use gsa_models::{GFunction, TrueIndices};
///
/// let model = GFunction::new(vec![0.0; 500])?;
/// assert!((model.shapley()[0] - 1.0 / 500.0).abs() < 1e-12);
/// # Ok::<(), gsa_models::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct GFunction {
    a: Vec<f64>,
    /// ln E y² = Σ ln(1 + vⱼ).
    log_mean_square: f64,
}

impl GFunction {
    /// The function with one input for each value of `a`.
    ///
    /// # Errors
    ///
    /// If `a` is empty, or one of its values is not above −1 and at most 10¹⁰⁰.
    pub fn new(a: Vec<f64>) -> Result<Self, ParameterError> {
        if let Some(&value) = a.iter().find(|&&a| !(a > -1.0 && a <= 1e100)) {
            let expected = "above -1 and at most 1e100";
            return Err(ParameterError::OutOfRange { name: "a", value, expected });
        }
        if a.is_empty() {
            return Err(ParameterError::Empty { name: "a" });
        }
        let log_mean_square = a.iter().map(|&a| libm::log1p(factor_variance(a))).sum();
        Ok(Self { a, log_mean_square })
    }

    /// Σ ln `f(vⱼ)` over the distinct members of `set`.
    fn log_product(&self, set: &[usize], f: impl Fn(f64) -> f64) -> f64 {
        let log = |j: usize| self.a.get(j).map_or(f64::NAN, |&a| libm::log(f(factor_variance(a))));
        BTreeSet::from_iter(set.iter().copied()).into_iter().map(log).sum()
    }

    /// Turns the logarithm of a share of E y² into a share of the variance.
    fn share(&self, log_share: f64) -> f64 {
        libm::exp(log_share) / -libm::expm1(-self.log_mean_square)
    }

    fn superset(&self, set: &[usize]) -> f64 {
        self.share(self.log_product(set, chance))
    }
}

/// (|4x − 2| + a)/(1 + a) as a function of x, with the division taken out of the loops.
fn factor(a: f64) -> impl Fn(f64) -> f64 {
    let scale = 1.0 / (1.0 + a);
    move |x| ((4.0 * x - 2.0).abs() + a) * scale
}

fn factor_variance(a: f64) -> f64 {
    1.0 / (3.0 * (1.0 + a) * (1.0 + a))
}

/// As shares of E y², the Sobol terms are the law of a random set that takes each input
/// independently, with this chance.
fn chance(variance: f64) -> f64 {
    variance / (1.0 + variance)
}

/// For each of some independent events, the mean of `payoff[k]`, where k counts the *other* events
/// that happen. Halving takes O(d²) steps in all, and never subtracts.
fn mean_payoffs(chances: &[f64], payoff: Vec<f64>) -> Vec<f64> {
    if chances.len() == 1 {
        return payoff;
    }
    let (left, right) = chances.split_at(chances.len() / 2);
    let averaged_over = |events: &[f64]| {
        events.iter().fold(payoff.clone(), |payoff, p| {
            payoff.windows(2).map(|pair| (1.0 - p) * pair[0] + p * pair[1]).collect()
        })
    };
    [mean_payoffs(left, averaged_over(right)), mean_payoffs(right, averaged_over(left))].concat()
}

impl Default for GFunction {
    fn default() -> Self {
        Self::new((0..10).map(f64::from).collect()).expect("0 to 9 are in range")
    }
}

impl Model for GFunction {
    fn input_count(&self) -> usize {
        self.a.len()
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        point_count(self, inputs, outputs)?;
        outputs[0].fill(1.0);
        for (&column, &a) in inputs.iter().zip(&self.a) {
            let factor = factor(a);
            outputs[0].iter_mut().zip(column).for_each(|(y, &x)| *y *= factor(x));
        }
        Ok(())
    }

    /// Corners share the product of their first factors, so it is doubled only as bits come up.
    fn evaluate_cube(&self, cube: &Cube<'_>, outputs: &mut [&mut [f64]]) -> bool {
        let ([corners], true) = (outputs, cube.masks.len() == self.a.len()) else {
            return false;
        };
        let mut filled = 1;
        corners[0] = 1.0;
        for (j, (&mask, &a)) in cube.masks.iter().zip(&self.a).enumerate() {
            repeat(corners, filled, 2 * mask);
            filled = filled.max(2 * mask);
            let ends = [cube.first[j], cube.second[j]].map(factor(a));
            let stretch = if mask == 0 { filled } else { mask };
            for (k, products) in corners[..filled].chunks_mut(stretch).enumerate() {
                products.iter_mut().for_each(|y| *y *= ends[k % 2]);
            }
        }
        repeat(corners, filled, corners.len());
        true
    }
}

/// Repeats the first `period` values up to `end`.
fn repeat(values: &mut [f64], period: usize, end: usize) {
    (period..end).step_by(period).for_each(|start| values.copy_within(..period, start));
}

impl Builtin for GFunction {
    fn inputs(&self) -> Vec<Input> {
        uniform_inputs(self.a.len(), 0.0, 1.0)
    }

    fn output_names(&self) -> Vec<String> {
        vec!["y".into()]
    }
}

impl TrueIndices for GFunction {
    fn variance(&self) -> f64 {
        libm::expm1(self.log_mean_square)
    }

    fn sobol(&self, set: &[usize]) -> f64 {
        if set.is_empty() {
            return 0.0;
        }
        self.share(self.log_product(set, |v| v) - self.log_mean_square)
    }

    fn first_order(&self) -> Vec<f64> {
        (0..self.a.len()).map(|j| self.sobol(&[j])).collect()
    }

    fn total(&self) -> Vec<f64> {
        (0..self.a.len()).map(|j| self.superset(&[j])).collect()
    }

    fn shapley(&self) -> Vec<f64> {
        // An input keeps 1/(k + 1) of a term that it shares with k others.
        let chances: Vec<f64> = self.a.iter().map(|&a| chance(factor_variance(a))).collect();
        let kept = mean_payoffs(&chances, (1..=chances.len()).map(|n| 1.0 / n as f64).collect());
        self.total().iter().zip(kept).map(|(total, kept)| total * kept).collect()
    }

    fn total_interaction(&self, i: usize, j: usize) -> f64 {
        self.superset(&[i, j])
    }
}
