//! The normal and log-normal distributions.

use std::f64::consts::FRAC_1_SQRT_2;

use super::notation::call;
use super::{Continuous, Distribution, DistributionError, Tails, error};

impl Distribution {
    /// Normal, with the standard deviation `sd`.
    ///
    /// # Errors
    ///
    /// If a parameter is not finite, or `sd` is negative.
    pub fn normal(mean: f64, sd: f64) -> Result<Self, DistributionError> {
        error::finite("mean", mean)?;
        error::spread("sd", sd)?;
        if sd == 0.0 { Self::constant(mean) } else { Self::continuous(Normal { mean, sd }, "sd") }
    }

    /// Log-normal, from the mean and standard deviation of the natural logarithm.
    ///
    /// # Errors
    ///
    /// If a parameter is not finite, `sdlog` is negative, or the values overflow.
    pub fn log_normal(meanlog: f64, sdlog: f64) -> Result<Self, DistributionError> {
        let rule = "between -700 and 700: it is the mean of the logarithm, not of the value";
        error::require(meanlog.abs() <= 700.0, "meanlog", meanlog, rule)?;
        error::spread("sdlog", sdlog)?;
        if sdlog == 0.0 {
            return Self::constant(libm::exp(meanlog));
        }
        Self::continuous(LogNormal(Normal { mean: meanlog, sd: sdlog }), "sdlog")
    }

    /// Log-normal, from the mean and standard deviation of the variable itself.
    ///
    /// # Errors
    ///
    /// If a parameter is not finite, `mean` is not above 0, or `sd` is negative.
    pub fn log_normal_from_moments(mean: f64, sd: f64) -> Result<Self, DistributionError> {
        error::positive("mean", mean)?;
        error::spread("sd", sd)?;
        let variance = libm::log1p((sd / mean) * (sd / mean));
        if variance == 0.0 {
            return Self::constant(mean);
        }
        let logarithm = Normal { mean: libm::log(mean) - variance / 2.0, sd: variance.sqrt() };
        Self::continuous(LogNormal(logarithm), "sd")
    }
}

#[derive(Debug)]
struct Normal {
    mean: f64,
    sd: f64,
}

impl Continuous for Normal {
    fn description(&self) -> String {
        call("normal", &[("mean", self.mean), ("sd", self.sd)])
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        let z = (x - self.mean) / self.sd;
        Tails { below: normal_cdf(z), above: normal_cdf(-z) }
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.mean + self.sd * standard_quantile(tails)
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}

/// The exponential of a normal variable.
#[derive(Debug)]
struct LogNormal(Normal);

impl Continuous for LogNormal {
    fn description(&self) -> String {
        call("lognormal", &[("meanlog", self.0.mean), ("sdlog", self.0.sd)])
    }

    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        self.0.tails_inside(libm::log(x))
    }

    fn quantile(&self, tails: Tails) -> f64 {
        libm::exp(self.0.quantile(tails))
    }

    fn mean(&self) -> f64 {
        libm::exp(self.0.mean + self.0.sd * self.0.sd / 2.0)
    }
}

/// Φ(`z`), with its relative precision kept in the lower tail.
pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// Φ⁻¹(`u`), to about 1e-16 relative.
pub(crate) fn normal_quantile(u: f64) -> f64 {
    standard_quantile(Tails::from_below(u))
}

/// By the rational approximations of Wichura, Algorithm AS 241, Applied Statistics 37 (1988).
#[inline]
pub(super) fn standard_quantile(tails: Tails) -> f64 {
    let offset = tails.below - 0.5;
    if offset.abs() <= 0.425 {
        return offset * rational(&CENTRE, 0.180625 - offset * offset);
    }
    let depth = (-libm::log(tails.below.min(tails.above))).sqrt();
    let distance = match depth {
        ..=5.0 => rational(&TAIL, depth - 1.6),
        f64::INFINITY => depth,
        _ => rational(&FAR_TAIL, depth - 5.0),
    };
    distance.copysign(offset)
}

/// The coefficients of a numerator and a denominator, from the highest power down.
type Rational = [[f64; 2]; 8];

#[inline]
fn rational(coefficients: &Rational, x: f64) -> f64 {
    let horner = |[p, q]: [f64; 2], [a, b]: &[f64; 2]| [p * x + a, q * x + b];
    let [numerator, denominator] = coefficients[1..].iter().fold(coefficients[0], horner);
    numerator / denominator
}

const CENTRE: Rational = [
    [2509.0809287301227, 5226.495278852854],
    [33430.57558358813, 28729.085735721943],
    [67265.7709270087, 39307.89580009271],
    [45921.95393154987, 21213.794301586597],
    [13731.69376550946, 5394.196021424751],
    [1971.5909503065513, 687.1870074920579],
    [133.14166789178438, 42.31333070160091],
    [3.3871328727963665, 1.0],
];

const TAIL: Rational = [
    [0.0007745450142783414, 1.0507500716444169e-9],
    [0.022723844989269184, 0.0005475938084995345],
    [0.2417807251774506, 0.015198666563616457],
    [1.2704582524523684, 0.14810397642748008],
    [3.6478483247632045, 0.6897673349851],
    [5.769497221460691, 1.6763848301838038],
    [4.630337846156546, 2.053191626637759],
    [1.4234371107496835, 1.0],
];

const FAR_TAIL: Rational = [
    [2.0103343992922881e-7, 2.0442631033899397e-15],
    [2.7115555687434876e-5, 1.421511758316446e-7],
    [0.0012426609473880784, 1.8463183175100548e-5],
    [0.026532189526576124, 0.0007868691311456133],
    [0.29656057182850487, 0.014875361290850615],
    [1.7848265399172913, 0.1369298809227358],
    [5.463784911164114, 0.599832206555888],
    [6.657904643501103, 1.0],
];
