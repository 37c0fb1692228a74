//! The uniform and log-uniform distributions.

use super::notation::call;
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Uniform on [`min`, `max`].
    ///
    /// # Errors
    ///
    /// If the ends are not finite, or out of order.
    pub fn uniform(min: f64, max: f64) -> Result<Self, DistributionError> {
        error::interval(min, max)?;
        if min == max { Self::constant(min) } else { Self::continuous(Uniform { min, max }, "max") }
    }

    /// On [`min`, `max`], with a uniform logarithm: every decade is as likely as any other.
    ///
    /// # Errors
    ///
    /// If the ends are not finite, not above 0, or out of order.
    pub fn log_uniform(min: f64, max: f64) -> Result<Self, DistributionError> {
        error::interval(min, max)?;
        error::require(min > 0.0, "min", min, "above 0: give the value itself, not its logarithm")?;
        if min == max {
            return Self::constant(min);
        }
        let log_ratio = libm::log1p((max - min) / min);
        error::require(log_ratio.is_finite(), "min", min, "within 308 decades of `max`")?;
        Self::continuous(LogUniform { min, max, log_ratio }, "max")
    }
}

#[derive(Debug)]
struct Uniform {
    min: f64,
    max: f64,
}

impl Continuous for Uniform {
    fn description(&self) -> String {
        call("uniform", &[("min", self.min), ("max", self.max)])
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        let width = self.max - self.min;
        Tails { below: (x - self.min) / width, above: (self.max - x) / width }
    }

    fn quantile(&self, tails: Tails) -> f64 {
        let width = self.max - self.min;
        if tails.is_lower() {
            self.min + width * tails.below
        } else {
            self.max - width * tails.above
        }
    }

    fn mean(&self) -> f64 {
        self.min.midpoint(self.max)
    }
}

#[derive(Debug)]
struct LogUniform {
    min: f64,
    max: f64,
    /// ln(`max` / `min`).
    log_ratio: f64,
}

impl Continuous for LogUniform {
    fn description(&self) -> String {
        call("loguniform", &[("min", self.min), ("max", self.max)])
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        Tails {
            below: libm::log1p((x - self.min) / self.min) / self.log_ratio,
            above: libm::log1p((self.max - x) / x) / self.log_ratio,
        }
    }

    fn quantile(&self, tails: Tails) -> f64 {
        let (end, distance) =
            if tails.is_lower() { (self.min, tails.below) } else { (self.max, -tails.above) };
        end * libm::exp(distance * self.log_ratio)
    }

    fn mean(&self) -> f64 {
        (self.max - self.min) / self.log_ratio
    }
}
