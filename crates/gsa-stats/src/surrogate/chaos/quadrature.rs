//! Quadrature over the uniform score, for expectations under any distribution.

use std::f64::consts::PI;

/// The nodes of a panel, which integrate polynomials of degree 23.
const ORDER: usize = 12;

/// A composite Gauss–Legendre rule on (0, 1): E h(X) ≈ Σ weight · h(quantile(score)).
pub(super) struct Quadrature {
    pub(super) scores: Vec<f64>,
    pub(super) weights: Vec<f64>,
}

impl Quadrature {
    /// The rule from which polynomials are built.
    pub(super) fn fine() -> Self {
        Self::new(128, f64::EPSILON / 2.0)
    }

    /// The rule by which they are checked. It shares no panel with the fine one and reaches less
    /// far into the tails, so the two disagree if a kink, a jump or a heavy tail is not resolved.
    pub(super) fn coarse() -> Self {
        Self::new(61, 4.0 * f64::EPSILON)
    }

    /// Gauss–Legendre on equal `panels`. A quantile function is steep at the ends, so the outer two
    /// are halved again and again, down to the `least` score.
    fn new(panels: usize, least: f64) -> Self {
        let width = (panels as f64).recip();
        let halvings = std::iter::successors(Some(width), |edge| Some(edge / 2.0));
        let mut tail: Vec<f64> = halvings.take_while(|&edge| edge >= least).collect();
        tail.push(0.0);
        let middle = (2..panels - 1).map(|k| k as f64 * width);
        let edges: Vec<f64> = (tail.iter().rev().copied().chain(middle))
            .chain(tail.iter().map(|edge| 1.0 - edge))
            .collect();
        let nodes = gauss_legendre();
        let panel = |edges: &[f64]| {
            let (low, half) = (edges[0], (edges[1] - edges[0]) / 2.0);
            nodes.map(|(x, weight)| {
                ((low + half * (1.0 + x)).clamp(least, 1.0 - least), half * weight)
            })
        };
        let (scores, weights) = edges.windows(2).flat_map(panel).unzip();
        Self { scores, weights }
    }
}

/// The nodes on [−1, 1] and their weights, by Newton's method on the Legendre polynomial.
fn gauss_legendre() -> [(f64, f64); ORDER] {
    let n = ORDER as f64;
    let value_and_slope = |x: f64| {
        let (below, value) = (1..ORDER).map(|k| k as f64).fold((1.0, x), |(below, value), k| {
            (value, ((2.0 * k + 1.0) * x * value - k * below) / (k + 1.0))
        });
        (value, n * (x * value - below) / (x * x - 1.0))
    };
    std::array::from_fn(|k| {
        let guess = -libm::cos(PI * (k as f64 + 0.75) / (n + 0.5));
        let x = (0..6).fold(guess, |x, _| {
            let (value, slope) = value_and_slope(x);
            x - value / slope
        });
        (x, 2.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    })
}
