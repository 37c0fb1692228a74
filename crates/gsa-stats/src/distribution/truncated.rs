//! A continuous distribution given that its value is in an interval.

use std::sync::Arc;

use super::notation::number;
use super::tails::{LEAST_PART_OF_TAIL, LEAST_SCORE};
use super::{Continuous, DistributionError, Tails, error};

/// The least probability that a truncation may keep. Any less would underflow when it is multiplied
/// by the smallest score.
const LEAST_MASS: f64 = f64::MIN_POSITIVE / LEAST_SCORE;

impl Truncated {
    pub(super) fn new(
        law: Arc<dyn Continuous>,
        min: f64,
        max: f64,
    ) -> Result<Self, DistributionError> {
        let (least, greatest) = law.support();
        let (at_min, at_max) = (law.tails(min), law.tails(max));
        let tail = at_max.below.min(at_min.above);
        if tail < LEAST_MASS {
            return Err(error::no_mass(min, max, !at_min.is_lower()));
        }
        let mass = between(at_min, at_max);
        let rule = "further from `min`: over so narrow a range, use a uniform distribution";
        error::require(mass >= LEAST_PART_OF_TAIL * tail, "max", max, rule)?;
        let (min, max) = (min.max(least), max.min(greatest));
        Ok(Self { law, min, max, at_min, at_max, mass })
    }
}

/// The probability between two values, from whichever tails are smaller.
fn between(low: Tails, high: Tails) -> f64 {
    if low.is_lower() { high.below - low.below } else { low.above - high.above }
}

#[derive(Debug)]
pub(super) struct Truncated {
    law: Arc<dyn Continuous>,
    min: f64,
    max: f64,
    at_min: Tails,
    at_max: Tails,
    mass: f64,
}

impl Continuous for Truncated {
    fn description(&self) -> String {
        format!("{} on [{}, {}]", self.law.description(), number(self.min), number(self.max))
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        let at_x = self.law.tails(x);
        let share = |mass: f64| (mass / self.mass).clamp(0.0, 1.0);
        Tails {
            below: share(between(self.at_min, at_x)),
            above: share(between(self.at_max.mirrored(), at_x.mirrored())),
        }
    }

    fn quantile(&self, tails: Tails) -> f64 {
        // The outermost nodes of the quadrature can underflow, and must not reach infinity.
        let below = (self.at_min.below + self.mass * tails.below).max(f64::MIN_POSITIVE);
        let above = (self.at_max.above + self.mass * tails.above).max(f64::MIN_POSITIVE);
        self.law.quantile(Tails { below, above }).clamp(self.min, self.max)
    }
}
