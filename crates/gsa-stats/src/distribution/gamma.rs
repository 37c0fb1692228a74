//! The gamma distribution.

use super::inversion::{GREATEST, Local, continued_fraction, invert};
use super::normal::standard_quantile;
use super::notation::call;
use super::saddle_point::{deviance, peak};
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Gamma, with the mean `shape` × `scale`.
    ///
    /// Quantiles are good to about 1e-13 relative, and 1e-15 / `shape` for shapes under 0.01.
    ///
    /// # Errors
    ///
    /// If `shape` is outside [1e-3, 1e7], or `scale` is not finite and above 0.
    pub fn gamma(shape: f64, scale: f64) -> Result<Self, DistributionError> {
        error::shape("shape", shape)?;
        error::positive("scale", scale)?;
        let ln_factorial = libm::lgamma(shape + 1.0);
        Self::continuous(Gamma { shape, scale, peak: peak(shape), ln_factorial }, "scale")
    }
}

#[derive(Debug)]
struct Gamma {
    shape: f64,
    scale: f64,
    peak: f64,
    /// ln Γ(`shape` + 1).
    ln_factorial: f64,
}

impl Gamma {
    /// At scale 1: the lower tail by its power series, the upper by Legendre's continued fraction.
    fn local(&self, x: f64) -> Local {
        let a = self.shape;
        let density = self.peak * libm::exp(-deviance(a, x));
        let tails = if x < a + 1.0 {
            let (mut term, mut sum, mut divisor) = (1.0, 1.0, a);
            while term > 0.125 * f64::EPSILON * sum {
                divisor += 1.0;
                term *= x / divisor;
                sum += term;
            }
            Tails::from_below(density / a * sum)
        } else {
            let first = x - a + 1.0;
            let fraction = continued_fraction(first, |m| (m * (a - m), first + 2.0 * m));
            Tails::from_below(density / fraction).mirrored()
        };
        Local { tails, density, slope: a - x }
    }

    /// A first guess at a quantile: Wilson and Hilferty's approximation, which is the cube of a
    /// normal variable, or the power law of the lower tail.
    fn guess(&self, tails: Tails) -> f64 {
        let variance = 1.0 / (9.0 * self.shape);
        let root = 1.0 - variance + variance.sqrt() * standard_quantile(tails);
        let bound = libm::exp((libm::log(tails.below) + self.ln_factorial) / self.shape);
        bound.max(self.shape * root * root * root)
    }
}

impl Continuous for Gamma {
    fn description(&self) -> String {
        call("gamma", &[("shape", self.shape), ("scale", self.scale)])
    }

    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        self.local((x / self.scale).min(GREATEST)).tails
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.scale * invert(tails, self.guess(tails), |x| self.local(x))
    }

    fn mean(&self) -> f64 {
        self.shape * self.scale
    }
}
