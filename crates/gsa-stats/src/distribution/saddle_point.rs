//! The factor x^a e^−x / Γ(a) of the gamma and beta densities, computed without cancellation.
//!
//! Its logarithm is a sum of terms as large as a·ln a, which nearly cancel. So it is split into its
//! peak, at x = a, and its decay from there. See Loader (2000), *Fast and accurate computation of
//! binomial probabilities*.

use std::f64::consts::TAU;

/// Stirling's series for ln Γ(a), in powers of 1 / a², the highest first.
const STIRLING: [f64; 7] = [
    1.0 / 156.0,
    -691.0 / 360_360.0,
    1.0 / 1188.0,
    -1.0 / 1680.0,
    1.0 / 1260.0,
    -1.0 / 360.0,
    1.0 / 12.0,
];

/// a^a e^−a / Γ(a).
pub(super) fn peak(a: f64) -> f64 {
    if a < 10.0 {
        return libm::pow(a, a) * libm::exp(-a) / libm::tgamma(a);
    }
    let correction = STIRLING.iter().fold(0.0, |sum, c| sum / (a * a) + c) / a;
    (a / TAU).sqrt() * libm::exp(-correction)
}

/// −ln((x / a)^a e^(a − x)).
pub(super) fn deviance(a: f64, x: f64) -> f64 {
    let excess = x - a;
    let log_ratio = if 2.0 * x > a { libm::log1p(excess / a) } else { libm::log(x / a) };
    excess - a * log_ratio
}
