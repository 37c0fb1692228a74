//! The uniform distribution on a range of whole numbers.

use super::{Distribution, DistributionError, Kind, error};

impl Distribution {
    /// Each whole number from `min` to `max`, both included, with the same probability.
    ///
    /// # Errors
    ///
    /// If the ends are not whole, beyond ±1e15, or out of order.
    pub fn integer(min: f64, max: f64) -> Result<Self, DistributionError> {
        error::interval(min, max)?;
        for (parameter, end) in [("min", min), ("max", max)] {
            error::require(end.fract() == 0.0, parameter, end, "a whole number")?;
            let rule = "within ±1e15: for a wider range use a uniform distribution";
            error::require(end.abs() <= 1e15, parameter, end, rule)?;
        }
        Ok(Integer { first: min, count: max - min + 1.0 }.into_distribution())
    }
}

/// `count` values, 1 apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    first: f64,
    count: f64,
}

impl Integer {
    fn into_distribution(self) -> Distribution {
        Distribution(if self.count == 1.0 {
            Kind::Constant(self.first)
        } else {
            Kind::Integer(self)
        })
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

    pub(super) fn truncated(self, min: f64, max: f64) -> Result<Distribution, DistributionError> {
        let skipped = self.rank(min.next_down());
        let count = self.rank(max) - skipped;
        if count == 0.0 {
            return Err(error::no_mass(min, max, skipped > 0.0));
        }
        Ok(Self { first: self.first + skipped, count }.into_distribution())
    }
}
