//! What a continuous distribution provides.

use std::fmt::Debug;

use super::quadrature;

/// The probabilities on either side of a value. They sum to 1, but each keeps its own relative
/// precision: `1 − below` would have none in the far upper tail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tails {
    pub(super) below: f64,
    pub(super) above: f64,
}

impl Tails {
    pub(super) fn from_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    /// The tails of a value with the probability exp(−`hazard`) above it.
    pub(super) fn from_hazard(hazard: f64) -> Self {
        Self { below: -libm::expm1(-hazard), above: libm::exp(-hazard) }
    }

    /// −ln `above`.
    pub(super) fn hazard(self) -> f64 {
        if self.is_lower() { -libm::log1p(-self.below) } else { -libm::log(self.above) }
    }

    pub(super) fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// Whether `below` is the smaller, and so the more precise.
    pub(super) fn is_lower(self) -> bool {
        self.below <= self.above
    }
}

pub(super) trait Continuous: Debug + Send + Sync {
    /// Its name and parameters.
    fn description(&self) -> String;

    /// The least and the greatest value.
    fn support(&self) -> (f64, f64);

    /// The tails of an `x` strictly inside the support.
    fn tails_inside(&self, x: f64) -> Tails;

    /// The value with these tails.
    fn quantile(&self, tails: Tails) -> f64;

    fn mean(&self) -> f64 {
        quadrature::nodes().map(|(tails, weight)| weight * self.quantile(tails)).sum()
    }

    fn tails(&self, x: f64) -> Tails {
        match self.support() {
            (min, _) if x <= min => Tails::from_below(0.0),
            (_, max) if x >= max => Tails::from_below(1.0),
            _ => self.tails_inside(x),
        }
    }

    /// Here so that a column costs one dynamic call, and its loop can be vectorised.
    fn quantiles(&self, scores: &mut [f64]) {
        for u in scores {
            *u = self.quantile(Tails::from_below(*u));
        }
    }
}
