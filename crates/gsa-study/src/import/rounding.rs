//! Values that were saved with fewer digits.

use gsa_stats::Distribution;

/// How far rounding may move a value, as a fraction of its input's spread. Two independent draws
/// are seldom so near each other.
const ROUNDING: f64 = 1e-3;

/// What a value may be after it was printed with fewer digits.
pub(super) struct Tolerance {
    median: f64,
    spread: f64,
}

impl Tolerance {
    pub(super) fn of(distribution: &Distribution) -> Self {
        let mut quantiles = [0.025, 0.5, 0.975];
        distribution.quantiles(&mut quantiles);
        let [low, median, high] = quantiles;
        Self { median, spread: if low < high { high - low } else { 0.01 * median.abs() } }
    }

    pub(super) fn allows(&self, found: f64, expected: f64) -> bool {
        (found - expected).abs() <= ROUNDING * (self.spread + (expected - self.median).abs())
    }
}
