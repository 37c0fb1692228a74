//! Integration over the scores, by Takahasi and Mori's tanh-sinh rule. It stays accurate although a
//! quantile function may be singular at 0 and 1.

use std::f64::consts::PI;

use super::Tails;

/// Far finer than a smooth function needs, for the sake of kinks and steps.
const STEP: f64 = 1.0 / 512.0;
/// The outermost nodes are about 1e-101 from the ends.
const NODES_A_SIDE: i32 = 5 * 512;

/// The nodes in (0, 1), with weights that sum to 1.
pub(super) fn nodes() -> impl Iterator<Item = (Tails, f64)> {
    (-NODES_A_SIDE..=NODES_A_SIDE).map(|k| {
        let t = f64::from(k) * STEP;
        let odds = libm::exp(PI * libm::sinh(t));
        let tails = Tails { below: odds / (1.0 + odds), above: 1.0 / (1.0 + odds) };
        (tails, STEP * PI * libm::cosh(t) * tails.below * tails.above)
    })
}
