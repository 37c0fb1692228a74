//! The beta distribution. Its quantiles are found as odds, x / (1 − x), which are precise near
//! both ends.

use super::inversion::{GREATEST, Local, continued_fraction, invert};
use super::normal::standard_quantile;
use super::notation::call;
use super::saddle_point::{deviance, peak};
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Beta, stretched from [0, 1] to [`min`, `max`].
    ///
    /// Quantiles are good to about 1e-13 relative, and 1e-15 / shape for shapes under 0.01.
    ///
    /// # Errors
    ///
    /// If `alpha` or `beta` is outside [1e-3, 1e7], or the ends are not finite or out of order.
    pub fn beta(alpha: f64, beta: f64, min: f64, max: f64) -> Result<Self, DistributionError> {
        error::shape("alpha", alpha)?;
        error::shape("beta", beta)?;
        error::interval(min, max)?;
        if min == max {
            return Self::constant(min);
        }
        let peak = peak(alpha) * peak(beta) / peak(alpha + beta);
        let ln_beta = libm::lgamma(alpha) + libm::lgamma(beta) - libm::lgamma(alpha + beta);
        Self::continuous(Beta { a: alpha, b: beta, min, max, peak, ln_beta }, "max")
    }
}

#[derive(Debug)]
struct Beta {
    a: f64,
    b: f64,
    min: f64,
    max: f64,
    /// The greatest value of x^a (1 − x)^b / B(a, b).
    peak: f64,
    /// ln B(a, b).
    ln_beta: f64,
}

impl Beta {
    fn local(&self, odds: f64) -> Local {
        let Self { a, b, .. } = *self;
        let (x, y) = (odds / (1.0 + odds), 1.0 / (1.0 + odds));
        let density = self.peak * libm::exp(-deviance(a, (a + b) * x) - deviance(b, (a + b) * y));
        let tails = if odds * (b + 1.0) < a + 1.0 {
            Tails::from_below(density / density_over_tail(a, b, x, y))
        } else {
            Tails::from_below(density / density_over_tail(b, a, y, x)).mirrored()
        };
        Local { tails, density, slope: a * y - b * x }
    }

    /// A first guess at a quantile's odds. It takes their logarithm to be normal, but stays between
    /// the values that the power laws of the two tails give.
    fn guess(&self, tails: Tails) -> f64 {
        let Self { a, b, ln_beta, .. } = *self;
        let normal = libm::log(a / b) + (1.0 / a + 1.0 / b).sqrt() * standard_quantile(tails);
        let least = (libm::log(a * tails.below) + ln_beta) / a;
        let greatest = -(libm::log(b * tails.above) + ln_beta) / b;
        libm::exp(normal.max(least).min(greatest))
    }
}

/// x^a y^b / B(a, b) over the probability below x, where y = 1 − x. The fraction is that of
/// DiDonato and Morris, ACM TOMS 18 (1992), whose terms do not cancel when x is near 1.
fn density_over_tail(a: f64, b: f64, x: f64, y: f64) -> f64 {
    let gap = a * y - b * x + 1.0;
    continued_fraction(a * gap / (a + 1.0), |m| {
        let k = m - 1.0;
        let scaled = x / (a + (m + k));
        let shared = m * (b - m) * scaled;
        let numerator = (a + k) * (a + b + k) * shared * scaled;
        (numerator, m + shared + (a + m) * (gap + m * (1.0 + y)) / (a + 2.0 * m + 1.0))
    })
}

impl Continuous for Beta {
    fn description(&self) -> String {
        call("beta", &[("alpha", self.a), ("beta", self.b), ("min", self.min), ("max", self.max)])
    }

    fn support(&self) -> (f64, f64) {
        (self.min, self.max)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        self.local(((x - self.min) / (self.max - x)).min(GREATEST)).tails
    }

    fn quantile(&self, tails: Tails) -> f64 {
        let odds = invert(tails, self.guess(tails), |odds| self.local(odds));
        let part = (self.max - self.min) / (1.0 + odds);
        if odds <= 1.0 { self.min + part * odds } else { self.max - part }
    }

    fn mean(&self) -> f64 {
        self.min + (self.max - self.min) * (self.a / (self.a + self.b))
    }
}
