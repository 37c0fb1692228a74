//! The Weibull distribution, and the exponential, which is its shape 1.

use super::notation::call;
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Weibull: the probability above x ≥ 0 is exp(−(x / `scale`)^`shape`).
    ///
    /// # Errors
    ///
    /// If a parameter is not finite and above 0, or the values overflow.
    pub fn weibull(shape: f64, scale: f64) -> Result<Self, DistributionError> {
        error::positive("shape", shape)?;
        error::positive("scale", scale)?;
        Self::continuous(Weibull { shape, scale }, if shape < 0.1 { "shape" } else { "scale" })
    }

    /// Exponential, with the mean 1 / `rate`.
    ///
    /// # Errors
    ///
    /// If `rate` is not finite and above 0, or the values overflow.
    pub fn exponential(rate: f64) -> Result<Self, DistributionError> {
        error::positive("rate", rate)?;
        Self::continuous(Weibull { shape: 1.0, scale: 1.0 / rate }, "rate")
    }
}

#[derive(Debug)]
struct Weibull {
    shape: f64,
    scale: f64,
}

impl Continuous for Weibull {
    fn description(&self) -> String {
        call("weibull", &[("shape", self.shape), ("scale", self.scale)])
    }

    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        Tails::from_hazard(libm::pow(x / self.scale, self.shape))
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.scale * libm::pow(tails.hazard(), 1.0 / self.shape)
    }

    fn mean(&self) -> f64 {
        self.scale * libm::tgamma(1.0 + 1.0 / self.shape)
    }
}
