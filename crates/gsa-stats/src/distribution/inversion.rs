//! Numerical tools for the gamma and beta distributions, which have no closed forms.

use super::Tails;

/// The distribution of a positive variable X at one value x, as the root finder needs it.
pub(super) struct Local {
    pub(super) tails: Tails,
    /// The density of ln X.
    pub(super) density: f64,
    /// The derivative of ln `density` with respect to ln x.
    pub(super) slope: f64,
}

/// The range that is searched. Beyond it a quantile is 0 or infinite.
pub(super) const LEAST: f64 = 1e-300;
pub(super) const GREATEST: f64 = 1e300;

/// Bisection alone would end within this many steps. Two or three are usual.
const MAX_STEPS: usize = 100;

/// The value x whose tails are `target`.
///
/// It solves ln tail(x) = ln target for ln x by Halley's method, using the smaller tail. For the
/// gamma and beta distributions that curve is concave, and nearly straight where the tail is a
/// power law. A step that would leave the bracket is replaced by bisection.
pub(super) fn invert(target: Tails, guess: f64, local: impl Fn(f64) -> Local) -> f64 {
    let (mut low, mut high) = (0.0, f64::INFINITY);
    let mut x = guess.clamp(LEAST, GREATEST);
    for _ in 0..MAX_STEPS {
        let Local { tails, density, slope } = local(x);
        let (ratio, rate, too_high) = if target.is_lower() {
            (tails.below / target.below, density / tails.below, tails.below > target.below)
        } else {
            (tails.above / target.above, -density / tails.above, tails.above < target.above)
        };
        match too_high {
            true if x == LEAST => return 0.0,
            false if x == GREATEST => return f64::INFINITY,
            true => high = x,
            false => low = x,
        }
        let newton = -libm::log(ratio) / rate;
        let bend = 0.5 * newton * (slope - rate);
        let step = if bend.abs() < 0.5 { newton / (1.0 + bend) } else { newton };
        let next = (x * libm::exp(step)).clamp(LEAST, GREATEST);
        // Convergence is cubic: after a step this small, only rounding is left.
        if newton.abs() * (1.0 + rate.abs() + slope.abs()) < 1e-5 {
            return next;
        }
        let middle = || low.max(LEAST).sqrt() * high.min(GREATEST).sqrt();
        x = if low < next && next < high { next } else { middle() };
    }
    x
}

/// Several times what the largest shapes need.
const MAX_TERMS: u32 = 100_000;

/// `first` + a₁ / (b₁ + a₂ / (b₂ + …)), where `term(m)` is (aₘ, bₘ), by Steed's method.
pub(super) fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (a, b) = term(1.0);
    let (mut ratio, mut change) = (1.0 / b, a / b);
    let mut value = first + change;
    for m in 2..MAX_TERMS {
        if change.abs() <= 0.125 * f64::EPSILON * value.abs() {
            break;
        }
        let (a, b) = term(f64::from(m));
        let previous = ratio;
        ratio = 1.0 / (b + a * previous);
        change *= -a * previous * ratio;
        value += change;
    }
    value
}
