//! The triangular distribution.

use super::notation::call;
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// With a density that rises in a line from `min` to `mode`, and falls in a line to `max`.
    ///
    /// # Errors
    ///
    /// If the parameters are not finite, or out of order.
    pub fn triangular(min: f64, mode: f64, max: f64) -> Result<Self, DistributionError> {
        error::interval(min, max)?;
        let rule = format!("between `min` and `max`, {min:?} and {max:?}");
        error::require((min..=max).contains(&mode), "mode", mode, &rule)?;
        if min == max {
            return Self::constant(min);
        }
        let at_mode =
            Tails { below: (mode - min) / (max - min), above: (max - mode) / (max - min) };
        Self::continuous(Triangular { min, mode, max, at_mode }, "max")
    }
}

#[derive(Debug)]
struct Triangular {
    min: f64,
    mode: f64,
    max: f64,
    at_mode: Tails,
}

/// The tails on the rising side, at a point `from_end` and `to_mode` away, as parts of the width.
fn rising_tails(from_end: f64, to_mode: f64, at_mode: Tails) -> Tails {
    let height = from_end / at_mode.below;
    Tails { below: from_end * height, above: at_mode.above + to_mode * (1.0 + height) }
}

impl Continuous for Triangular {
    fn description(&self) -> String {
        call("triangular", &[("min", self.min), ("mode", self.mode), ("max", self.max)])
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        let Self { min, mode, max, at_mode } = *self;
        let width = max - min;
        if x <= mode {
            rising_tails((x - min) / width, (mode - x) / width, at_mode)
        } else {
            rising_tails((max - x) / width, (x - mode) / width, at_mode.mirrored()).mirrored()
        }
    }

    fn quantile(&self, tails: Tails) -> f64 {
        let Self { min, max, at_mode, .. } = *self;
        let x = if tails.below * at_mode.above < at_mode.below * tails.above {
            min + (max - min) * (tails.below * at_mode.below).sqrt()
        } else {
            max - (max - min) * (tails.above * at_mode.above).sqrt()
        };
        x.clamp(min, max)
    }

    fn mean(&self) -> f64 {
        self.min + (self.max - self.min) / 3.0 * (1.0 + self.at_mode.below)
    }
}
