//! A probability that is precise near 0 and near 1.

/// No sampler gives a score nearer to 0 or 1 than this, 2^−53.
pub(super) const LEAST_SCORE: f64 = f64::EPSILON / 2.0;

/// A truncation finds the probability that it keeps as a difference of two tails. If that is a
/// smaller part of the tails than this, fewer than seven of its digits are right.
pub(super) const LEAST_PART_OF_TAIL: f64 = 1e-9;

/// The probabilities on either side of a value. They sum to 1, but each keeps its own relative
/// precision: `1 − below` would have none in the far upper tail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tails {
    pub(super) below: f64,
    pub(super) above: f64,
}

impl Tails {
    pub(super) fn from_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    /// The tails of a value with the probability exp(−`hazard`) above it.
    pub(super) fn from_hazard(hazard: f64) -> Self {
        Self { below: -libm::expm1(-hazard), above: libm::exp(-hazard) }
    }

    /// −ln `above`.
    pub(super) fn hazard(self) -> f64 {
        if self.is_lower() { -libm::log1p(-self.below) } else { -libm::log(self.above) }
    }

    pub(super) fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// Whether `below` is the smaller, and so the more precise.
    pub(super) fn is_lower(self) -> bool {
        self.below <= self.above
    }
}
