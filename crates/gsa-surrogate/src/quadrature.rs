//! Gauss–Legendre rules, and an input's distribution as weighted nodes.

use std::f64::consts::PI;

use gsa_stats::Distribution;

/// A discrete distribution with more values is integrated like a continuous one.
const MAX_ATOMS: usize = 4096;
/// The equal panels of the uniform score, and the nodes in each.
const PANELS: usize = 64;
const ORDER: usize = 6;
/// How often the two outer panels are halved, since a quantile function is steep at its ends.
const HALVINGS: i32 = 40;

/// The nodes and weights on (0, 1), in rising order, that are exact below degree 2·`count`.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (below, value) = (1..count).map(|k| k as f64).fold((1.0, x), |(below, value), k| {
            (value, ((2.0 * k + 1.0) * x * value - k * below) / (k + 1.0))
        });
        (value, n * (x * value - below) / (x * x - 1.0))
    };
    let newton = |x: f64, _| {
        let (value, slope) = value_and_slope(x);
        x - value / slope
    };
    let node = |k: usize| {
        let x = (0..6).fold(-(PI * (k as f64 + 0.75) / (n + 0.5)).cos(), newton);
        ((1.0 + x) / 2.0, ((1.0 - x * x) * value_and_slope(x).1.powi(2)).recip())
    };
    (0..count).map(node).collect()
}

/// The distribution of one input, as values in rising order and their probabilities.
#[derive(Clone, Debug)]
pub(crate) struct Marginal {
    pub(crate) values: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// The uniform score of each value: for an atom, the middle of its step.
    scores: Vec<f64>,
    /// Whether the values are all that the input can take.
    pub(crate) is_discrete: bool,
}

impl Marginal {
    pub(crate) fn new(distribution: &Distribution) -> Self {
        let continuous = Self::by_quadrature(distribution);
        // A quantile function can hide atoms, which then show as ties in its bulk.
        let mut bulk = continuous.values.windows(2).zip(&continuous.weights);
        let has_atoms = bulk.any(|(pair, &weight)| pair[0] == pair[1] && weight > 1e-4);
        let atoms = (distribution.is_discrete() || has_atoms).then(|| Self::of_atoms(distribution));
        atoms.flatten().unwrap_or(continuous)
    }

    fn by_quadrature(distribution: &Distribution) -> Self {
        let width = (PANELS as f64).recip();
        let tail = || (0..=HALVINGS).map(|k| width * 0.5f64.powi(k));
        let middle = (2..PANELS - 1).map(|k| k as f64 * width);
        let edges: Vec<f64> = tail().rev().chain(middle).chain(tail().map(|u| 1.0 - u)).collect();
        let rule = gauss_legendre(ORDER);
        let panels = edges.windows(2).map(|ends| (ends[0], ends[1] - ends[0]));
        let (scores, weights): (Vec<f64>, _) = panels
            .flat_map(|(low, width)| rule.iter().map(move |(u, w)| (low + width * u, width * w)))
            .unzip();
        let mut values = scores.clone();
        distribution.quantiles(&mut values);
        Self { values, weights, scores, is_discrete: false }
    }

    /// Climbs the steps of the distribution function, unless they are too many.
    fn of_atoms(distribution: &Distribution) -> Option<Self> {
        const LEAST_STEP: f64 = 1e-12;
        let (mut values, mut weights, mut scores) = (Vec::new(), Vec::new(), Vec::new());
        let mut reached = 0.0;
        while reached < 1.0 - 2.0 * LEAST_STEP {
            let value = distribution.quantile(reached + LEAST_STEP);
            let step = distribution.cdf(value) - reached;
            let is_atom = step > 0.0 && (distribution.is_discrete() || step > 2.0 * LEAST_STEP);
            if !is_atom || values.len() == MAX_ATOMS {
                return None;
            }
            values.push(value);
            weights.push(step);
            scores.push(reached + step / 2.0);
            reached += step;
        }
        Some(Self { values, weights, scores, is_discrete: true })
    }

    /// The expectation of a function, from its values at the nodes.
    pub(crate) fn expect(&self, at_nodes: impl IntoIterator<Item = f64>) -> f64 {
        self.weights.iter().zip(at_nodes).map(|(weight, value)| weight * value).sum()
    }

    /// The uniform score of `x`, interpolated between the nodes.
    pub(crate) fn score(&self, x: f64) -> f64 {
        interpolate(&self.values, &self.scores, x)
    }

    /// The inverse of [`score`](Self::score).
    pub(crate) fn value(&self, score: f64) -> f64 {
        interpolate(&self.scores, &self.values, score)
    }

    /// The probability strictly between two values, with the least and the greatest value in it.
    pub(crate) fn between(&self, low: f64, high: f64) -> (f64, [f64; 2]) {
        if !self.is_discrete {
            return (self.score(high) - self.score(low), [low, high]);
        }
        let first = self.values.partition_point(|&value| value <= low);
        let end = self.values.partition_point(|&value| value < high);
        if first >= end {
            return (0.0, [low, high]);
        }
        (self.weights[first..end].iter().sum(), [self.values[first], self.values[end - 1]])
    }
}

/// The broken line through some points in rising order, level beyond them.
fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    match xs.partition_point(|&node| node <= x) {
        0 => ys[0],
        k if k == xs.len() => ys[k - 1],
        k => ys[k - 1] + (ys[k] - ys[k - 1]) * ((x - xs[k - 1]) / (xs[k] - xs[k - 1])),
    }
}
