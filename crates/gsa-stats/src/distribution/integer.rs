//! The uniform distribution on a range of whole numbers.

use super::error::{self, DistributionError};

/// `count` values, 1 apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    first: f64,
    count: f64,
}

impl Integer {
    pub(super) fn new(min: f64, max: f64) -> Result<Self, DistributionError> {
        error::interval(min, max)?;
        for (parameter, end) in [("min", min), ("max", max)] {
            error::require(end.fract() == 0.0, parameter, end, "a whole number")?;
            let rule = "within ±1e15: for a wider range use a uniform distribution";
            error::require(end.abs() <= 1e15, parameter, end, rule)?;
        }
        Ok(Self { first: min, count: max - min + 1.0 })
    }

    /// The only value, if there is only one.
    pub(super) fn as_constant(self) -> Option<f64> {
        (self.count == 1.0).then_some(self.first)
    }

    /// How many of the values are at or below `x`.
    fn rank(self, x: f64) -> f64 {
        // After a shift by a fraction the difference is rounded, so the value itself decides.
        let nearest = (x - self.first).round();
        (nearest + f64::from(self.first + nearest <= x)).clamp(0.0, self.count)
    }

    pub(super) fn quantile(self, u: f64) -> f64 {
        self.first + ((u * self.count).ceil().clamp(1.0, self.count) - 1.0)
    }

    pub(super) fn cdf(self, x: f64) -> f64 {
        self.rank(x) / self.count
    }

    pub(super) fn mean(self) -> f64 {
        self.first + (self.count - 1.0) / 2.0
    }

    pub(super) fn shifted(self, location: f64) -> Self {
        Self { first: self.first + location, ..self }
    }

    pub(super) fn truncated(self, min: f64, max: f64) -> Result<Self, DistributionError> {
        let skipped = self.rank(min.next_down());
        let count = self.rank(max) - skipped;
        if count == 0.0 {
            return Err(error::no_mass(min, max, skipped > 0.0));
        }
        Ok(Self { first: self.first + skipped, count })
    }
}
