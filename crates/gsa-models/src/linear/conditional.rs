//! Indices from conditional variances found elsewhere.

use gsa_core::SetFunction;

use super::LinearError;
use super::shapley::Charges;

/// The indices of any model with any inputs, from E Var(Y | X_u) for each subset u.
///
/// Indices are shares of the value at the empty set, which is Var Y. The values may be estimates:
/// they need not fall as u grows, and can be negative. If all inputs together leave some variance,
/// as with a noisy model, Sobol terms and Shapley effects sum to the share that is explained.
///
/// ```
/// use gsa_core::SetFunction;
/// use gsa_models::linear::ConditionalVariances;
///
/// // Given nothing, the first input, the second, and both.
/// let indices = ConditionalVariances::new(SetFunction::new(vec![8.0, 4.0, 6.0, 0.0])?)?;
/// assert_eq!(indices.sobol().values(), [0.0, 0.5, 0.25, 0.25]);
/// assert_eq!(indices.shapley(), [0.625, 0.375]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConditionalVariances {
    variance: f64,
    /// The share of the variance that each subset leaves.
    left: SetFunction,
}

impl ConditionalVariances {
    /// Takes E Var(Y | X_u) for each subset u.
    ///
    /// # Errors
    ///
    /// If one is not finite, or the first is not positive.
    pub fn new(variances: SetFunction) -> Result<Self, LinearError> {
        let values = variances.values();
        let variance = values[0];
        let invalid = values.iter().position(|value| !value.is_finite());
        if let Some(position) = invalid.or((variance < 0.0).then_some(0)) {
            return Err(LinearError::InvalidVariance { position, value: values[position] });
        }
        if variance == 0.0 {
            return Err(LinearError::NoVariance);
        }
        Ok(Self { variance, left: variances.map(|_, left| left / variance) })
    }

    /// Var Y.
    pub fn variance(&self) -> f64 {
        self.variance
    }

    /// Var E(Y | Xⱼ) / Var Y for each input.
    pub fn first_order(&self) -> Vec<f64> {
        (0..self.left.factor_count()).map(|j| 1.0 - self.left.values()[1 << j]).collect()
    }

    /// E Var(Y | all but Xⱼ) / Var Y for each input.
    pub fn total(&self) -> Vec<f64> {
        let left = self.left.values();
        (0..self.left.factor_count()).map(|j| left[left.len() - 1 - (1 << j)]).collect()
    }

    /// The Sobol term of each subset: the Möbius inverse of the closed indices.
    pub fn sobol(&self) -> SetFunction {
        self.left.clone().map(|_, left| 1.0 - left).mobius()
    }

    /// The Shapley effect of each input.
    pub fn shapley(&self) -> Vec<f64> {
        let left = self.left.values();
        let mut charges = Charges::new(self.left.factor_count());
        charges.add(&charges.of_block(0, &mut left.to_vec()));
        charges.effects(1.0 - left[left.len() - 1])
    }
}
