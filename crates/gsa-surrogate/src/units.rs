//! Outputs are fitted with mean 0 and variance 1.

use crate::algebra::mean;

/// An output is `centre` + `spread` times its standardised value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub(crate) centre: f64,
    pub(crate) spread: f64,
}

impl Units {
    /// `None` if the `values` differ by no more than their rounding.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        // Within ±1, no sum or square overflows.
        let size = values.iter().fold(f64::MIN_POSITIVE, |size, value| value.abs().max(size));
        let offsets: Vec<f64> =
            values.iter().map(|value| value / size - values[0] / size).collect();
        let centre = mean(&offsets);
        let spread = mean(&Vec::from_iter(offsets.iter().map(|x| (x - centre).powi(2)))).sqrt();
        let units = Self { centre: (values[0] / size + centre) * size, spread: spread * size };
        (spread > 4.0 * f64::EPSILON && units.spread > 0.0).then_some(units)
    }

    pub(crate) fn standardise(self, value: f64) -> f64 {
        value / self.spread - self.centre / self.spread
    }

    pub(crate) fn restore(self, standardised: f64) -> f64 {
        self.centre + self.spread * standardised
    }
}
