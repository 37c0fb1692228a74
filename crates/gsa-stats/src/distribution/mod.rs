//! The distributions of inputs, as maps from uniform scores to values.
//!
//! Stored runs are found by their values, so a quantile must have the same bits on every machine:
//! this module uses IEEE arithmetic and `libm`, never the platform's `f64::exp` and its relatives.

mod beta;
mod continuous;
mod custom;
mod discrete;
mod display;
mod error;
mod gamma;
mod gumbel;
mod integer;
mod inversion;
mod normal;
mod notation;
mod quadrature;
mod saddle_point;
mod shifted;
mod tails;
#[cfg(test)]
mod tests;
mod triangular;
mod truncated;
mod uniform;
mod weibull;

use std::sync::Arc;

use continuous::Continuous;
use custom::Custom;
use discrete::Discrete;
pub use error::DistributionError;
use integer::Integer;
pub(crate) use normal::{normal_cdf, normal_quantile};
use shifted::Shifted;
use tails::{LEAST_SCORE, Tails};
use truncated::Truncated;

/// The distribution of one input.
///
/// Constructors check their parameters. Quantiles are finite and inside the support for all scores
/// from 2^−53 to 1 − 2^−53, and have the same bits on every machine.
///
/// ```
/// use gsa_stats::Distribution;
///
/// let roughness = Distribution::normal(30.0, 8.0)?.truncated(15.0, f64::INFINITY)?;
/// assert!(roughness.quantile(1e-9) >= 15.0);
/// assert!((roughness.cdf(roughness.quantile(0.25)) - 0.25).abs() < 1e-14);
///
/// assert_eq!(Distribution::normal(30.0, -8.0).unwrap_err().parameter(), "sd");
/// # Ok::<(), gsa_stats::DistributionError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Distribution(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Constant(f64),
    Integer(Integer),
    Discrete(Discrete),
    Continuous(Arc<dyn Continuous>),
    Custom(Custom),
}

impl Distribution {
    /// Always `value`.
    ///
    /// # Errors
    ///
    /// If `value` is not finite.
    pub fn constant(value: f64) -> Result<Self, DistributionError> {
        error::finite("value", value)?;
        Ok(Self(Kind::Constant(value)))
    }

    /// Each whole number from `min` to `max`, both included, with the same probability.
    ///
    /// # Errors
    ///
    /// If the ends are not whole, beyond ±1e15, or out of order.
    pub fn integer(min: f64, max: f64) -> Result<Self, DistributionError> {
        Integer::new(min, max).map(Self::from_integer)
    }

    /// One of `values`, with probabilities in proportion to `weights`, or else equal.
    ///
    /// The order of the values does not matter. A repeated value has the sum of its weights.
    ///
    /// # Errors
    ///
    /// If there are no values, a number is not finite, the lists differ in length, a weight is
    /// negative, or all weights are 0.
    pub fn discrete(values: &[f64], weights: Option<&[f64]>) -> Result<Self, DistributionError> {
        Discrete::new(values, weights).map(Self::from_discrete)
    }

    /// The distribution whose quantile function is `quantiles`, which replaces scores in (0, 1) by
    /// values, in place. It must not decrease, and is trusted to be finite and reproducible.
    pub fn from_quantiles(quantiles: impl Fn(&mut [f64]) + Send + Sync + 'static) -> Self {
        Self(Kind::Custom(Custom::new(quantiles)))
    }

    fn from_integer(law: Integer) -> Self {
        Self(law.as_constant().map_or(Kind::Integer(law), Kind::Constant))
    }

    fn from_discrete(law: Discrete) -> Self {
        Self(law.as_constant().map_or(Kind::Discrete(law), Kind::Constant))
    }

    /// Wraps `law`, unless its values overflow, for which `parameter` is blamed.
    fn continuous(
        law: impl Continuous + 'static,
        parameter: &'static str,
    ) -> Result<Self, DistributionError> {
        for u in [LEAST_SCORE, 1.0 - LEAST_SCORE] {
            error::no_overflow(parameter, law.quantile(Tails::from_below(u)))?;
        }
        Ok(Self(Kind::Continuous(Arc::new(law))))
    }

    /// The least value at or below which the probability is `u`, for `u` in (0, 1).
    pub fn quantile(&self, u: f64) -> f64 {
        let mut scores = [u];
        self.quantiles(&mut scores);
        scores[0]
    }

    /// Replaces each score by its [`quantile`](Self::quantile).
    pub fn quantiles(&self, scores: &mut [f64]) {
        match &self.0 {
            Kind::Constant(value) => scores.fill(*value),
            Kind::Integer(law) => scores.iter_mut().for_each(|u| *u = law.quantile(*u)),
            Kind::Discrete(law) => scores.iter_mut().for_each(|u| *u = law.quantile(*u)),
            Kind::Continuous(law) => law.quantiles(scores),
            Kind::Custom(law) => law.quantiles(scores),
        }
    }

    /// The probability of a value at or below `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        match &self.0 {
            _ if x.is_nan() => f64::NAN,
            Kind::Constant(value) => f64::from(x >= *value),
            Kind::Integer(law) => law.cdf(x),
            Kind::Discrete(law) => law.cdf(x),
            Kind::Continuous(law) => law.tails(x).below,
            Kind::Custom(law) => law.cdf(x),
        }
    }

    /// The [`cdf`](Self::cdf) at many `values`, in few calls to a quantile function.
    pub(crate) fn cdfs(&self, values: &[f64]) -> Vec<f64> {
        match &self.0 {
            Kind::Custom(law) => law.cdfs(values),
            _ => values.iter().map(|&x| self.cdf(x)).collect(),
        }
    }

    /// The expected value. After truncation, or from a quantile function, it is found by quadrature.
    pub fn mean(&self) -> f64 {
        match &self.0 {
            Kind::Constant(value) => *value,
            Kind::Integer(law) => law.mean(),
            Kind::Discrete(law) => law.mean(),
            Kind::Continuous(law) => law.mean(),
            Kind::Custom(law) => law.mean(),
        }
    }

    /// The only value, if there is only one.
    pub fn as_constant(&self) -> Option<f64> {
        match self.0 {
            Kind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the values are known to be finitely many, as those of a constant are.
    pub fn is_discrete(&self) -> bool {
        matches!(self.0, Kind::Constant(_) | Kind::Integer(_) | Kind::Discrete(_))
    }

    /// This distribution given that its value is in [`min`, `max`]. Either end may be infinite.
    ///
    /// Precision is kept far into a tail: a standard normal can be cut to [30, ∞).
    ///
    /// # Errors
    ///
    /// If the ends are NaN or out of order, or the probability between them is too small to compute.
    pub fn truncated(self, min: f64, max: f64) -> Result<Self, DistributionError> {
        error::ordered(min, max)?;
        match self.0 {
            _ if min == f64::NEG_INFINITY && max == f64::INFINITY => Ok(self),
            Kind::Constant(value) if (min..=max).contains(&value) => Ok(self),
            Kind::Constant(value) => Err(error::no_mass(min, max, value < min)),
            Kind::Integer(law) => law.truncated(min, max).map(Self::from_integer),
            Kind::Discrete(law) => law.truncated(min, max).map(Self::from_discrete),
            Kind::Continuous(law) => {
                let (least, greatest) = law.support();
                if min == max && min.is_finite() && (least..=greatest).contains(&min) {
                    return Self::constant(min);
                }
                Self::continuous(Truncated::new(law, min, max)?, "min")
            }
            Kind::Custom(law) => Ok(Self(Kind::Custom(law.truncated(min, max)?))),
        }
    }

    /// This distribution with `location` added to every value.
    ///
    /// # Errors
    ///
    /// If `location` is not finite, or the sums overflow.
    pub fn shifted(self, location: f64) -> Result<Self, DistributionError> {
        error::finite("loc", location)?;
        let shifted = match self.0 {
            Kind::Constant(value) => Self(Kind::Constant(value + location)),
            Kind::Integer(law) => Self(Kind::Integer(law.shifted(location))),
            Kind::Discrete(law) => Self(Kind::Discrete(law.shifted(location))),
            Kind::Continuous(law) => {
                return Self::continuous(Shifted { law, location }, "loc");
            }
            Kind::Custom(law) => return Ok(Self(Kind::Custom(law.shifted(location)))),
        };
        for u in [LEAST_SCORE, 1.0 - LEAST_SCORE] {
            error::no_overflow("loc", shifted.quantile(u))?;
        }
        Ok(shifted)
    }
}
