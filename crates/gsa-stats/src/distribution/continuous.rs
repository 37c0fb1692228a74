//! What a continuous distribution provides.

use std::fmt::Debug;

use super::{Tails, quadrature};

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

    /// Replaces each score by its quantile. As a method of the trait it costs one dynamic call for
    /// a whole column, and its loop can be vectorised.
    fn quantiles(&self, scores: &mut [f64]) {
        for u in scores {
            *u = self.quantile(Tails::from_below(*u));
        }
    }
}
