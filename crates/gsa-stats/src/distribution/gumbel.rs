//! The Gumbel distribution of maxima.

use std::f64::consts::EULER_GAMMA;

use super::notation::call;
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Gumbel, of the maximum type: the probability below x is exp(−exp(−(x − `loc`) / `scale`)).
    ///
    /// # Errors
    ///
    /// If a parameter is not finite, or `scale` is not above 0.
    pub fn gumbel(loc: f64, scale: f64) -> Result<Self, DistributionError> {
        error::finite("loc", loc)?;
        error::positive("scale", scale)?;
        Self::continuous(Gumbel { loc, scale }, "scale")
    }
}

#[derive(Debug)]
struct Gumbel {
    loc: f64,
    scale: f64,
}

impl Continuous for Gumbel {
    fn description(&self) -> String {
        call("gumbel", &[("loc", self.loc), ("scale", self.scale)])
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        Tails::from_hazard(libm::exp((self.loc - x) / self.scale)).mirrored()
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.loc - self.scale * libm::log(tails.mirrored().hazard())
    }

    fn mean(&self) -> f64 {
        self.loc + self.scale * EULER_GAMMA
    }
}
