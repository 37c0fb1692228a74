//! The range of some outputs, and the units in which they are summed.

use fearless_simd::{Level, dispatch};

/// The largest output in its units, past which they are chosen anew.
const LARGEST: f64 = 1e100;

/// The least and the greatest of some outputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Extent {
    /// `None` if a value is not finite.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        // Maps the bits of a float to an integer with the order of `total_cmp`, and back. Integer
        // minima vectorise, and a NaN sorts past the infinities, so it shows at one end.
        #[inline(always)]
        fn ordered(bits: i64) -> i64 {
            bits ^ ((bits >> 63) as u64 >> 1) as i64
        }
        let ends = dispatch!(Level::new(), _ => {
            let (mut low, mut high) = (i64::MAX, i64::MIN);
            for value in values {
                let rank = ordered(value.to_bits() as i64);
                (low, high) = (low.min(rank), high.max(rank));
            }
            [low, high]
        });
        let [low, high] = ends.map(|rank| f64::from_bits(ordered(rank) as u64));
        (low.is_finite() && high.is_finite()).then_some(Self { low, high })
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(crate) fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }
}

/// The units in which an output is summed: (y − reference) · scale.
///
/// The reference keeps an offset such as 1e9 from costing digits, and the scale keeps the squares
/// of outputs such as 1e-200 from underflowing. The scale is a power of two, so it rounds nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub(crate) reference: f64,
    pub(crate) scale: f64,
}

impl Units {
    /// `reference` is the first output, and `extent` the range of some that differ.
    pub(crate) fn new(reference: f64, extent: Extent) -> Self {
        let scale = libm::scalbn(1.0, -libm::ilogb(extent.magnitude()).clamp(-1000, 1000));
        Self { reference, scale }
    }

    /// Whether the squares of outputs in this `extent`, and their sums, are far from overflowing.
    pub(crate) fn hold(self, extent: Extent) -> bool {
        extent.low == extent.high || extent.magnitude() * self.scale < LARGEST
    }

    pub(crate) fn convert(self, outputs: &mut [f64]) {
        let shift = self.reference * self.scale;
        let scale = self.scale;
        dispatch!(Level::new(), _ => for y in outputs {
            *y = *y * scale - shift;
        });
    }
}
