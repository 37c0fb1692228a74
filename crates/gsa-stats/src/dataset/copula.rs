//! A Gaussian copula, fitted to the columns of a table.
//!
//! Each correlation is the one under which two columns would have the rank correlation that they
//! have. Without ties that is 2·sin(πρ/6). With ties a column's mid-rank is a step function of its
//! normal score, and the covariance of two such functions is Mehler's series Σ aₖ·bₖ·rᵏ in their
//! Hermite coefficients, which is solved for r.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

use super::{Dataset, Ranks};
use crate::Graph;
use crate::distribution::normal_quantile;

/// The terms of Mehler's series.
const TERMS: usize = 64;
/// The least eigenvalue of a fitted matrix, which keeps it valid when rounded to six digits.
const LEAST_EIGENVALUE: f64 = 1e-3;

impl Dataset {
    /// The fitted correlation of the normal scores of each pair of columns that is `linked`, be it
    /// through others. The columns must vary. All other pairs are independent.
    #[doc(hidden)]
    pub fn fit_copula(&self, linked: &[[usize; 2]]) -> Vec<([usize; 2], f64)> {
        let graph = Graph::new(self.points.len(), linked.iter().map(|&[a, b]| (a, b)));
        let mut pairs = Vec::new();
        for block in graph.blocks().into_iter().filter(|block| block.len() > 1) {
            let ranks = Vec::from_iter(block.iter().map(|&c| Ranks::of(&self.points[c])));
            let series = Vec::from_iter(ranks.iter().map(hermite_coefficients));
            let entry = |i: usize, j: usize| match i == j {
                true => 1.0,
                false => solve(&series[i], &series[j], ranks[i].correlation(&ranks[j])),
            };
            let matrix = made_definite(DMatrix::from_fn(block.len(), block.len(), entry));
            for j in 1..block.len() {
                pairs.extend((0..j).map(|i| ([block[i], block[j]], matrix[(i, j)])));
            }
        }
        pairs
    }
}

/// The coefficients of degree 1 and up of a column's standardised rank, as a function of its score.
fn hermite_coefficients(ranks: &Ranks) -> [f64; TERMS] {
    let mut sorted = ranks.as_slice().to_vec();
    sorted.sort_by(f64::total_cmp);
    let (n, mut coefficients) = (sorted.len() as f64, [0.0; TERMS]);
    for (below, pair) in (1..).zip(sorted.windows(2)).filter(|(_, pair)| pair[0] < pair[1]) {
        // A step of 1 at z has the coefficients φ(z)·hₖ₋₁(z)/√k, for orthonormal hₖ.
        let z = normal_quantile(f64::from(below) / n);
        let step = (pair[1] - pair[0]) * (n / TAU).sqrt() * libm::exp(-z * z / 2.0);
        let (mut lower, mut hermite) = (0.0, 1.0);
        for (k, coefficient) in (1..).map(f64::from).zip(&mut coefficients) {
            *coefficient += step * hermite / k.sqrt();
            (lower, hermite) = (hermite, (z * hermite - (k - 1.0).sqrt() * lower) / k.sqrt());
        }
    }
    coefficients
}

/// The correlation of the scores that gives this `rank_correlation`, by bisection.
fn solve(a: &[f64], b: &[f64], rank_correlation: f64) -> f64 {
    let series = |r: f64| a.iter().zip(b).rev().fold(0.0, |sum, (a, b)| (sum + a * b) * r);
    let halve = |r: f64, k: i32| r + 0.5f64.powi(k).copysign(rank_correlation - series(r));
    (1..=40).fold(0.0, halve)
}

/// Correlations that were fitted pair by pair need not be possible together. This raises the
/// eigenvalues that are too small, and restores the diagonal.
fn made_definite(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.max(LEAST_EIGENVALUE));
    let matrix = eigen.recompose();
    matrix.map_with_location(|i, j, entry| entry / (matrix[(i, i)] * matrix[(j, j)]).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::RandomStream;

    #[test]
    fn the_correlation_of_the_scores_is_found_through_skew_and_ties() {
        let mut stream = RandomStream::keyed(1);
        let mut normal = || normal_quantile(stream.score());
        let mut columns = vec![Vec::new(); 4];
        for _ in 0..20_000 {
            let common = normal();
            let [a, b] = [(); 2].map(|()| 0.8 * common + 0.6 * normal());
            let line = [common.exp(), f64::from(a > 0.5), -b.round(), normal()];
            columns.iter_mut().zip(line).for_each(|(column, value)| column.push(value));
        }
        let fitted = Dataset::new(columns, Vec::new()).unwrap().fit_copula(&[[0, 1], [0, 2]]);
        let truth = [([0, 1], 0.8), ([0, 2], -0.8), ([1, 2], -0.64)];
        assert_eq!(fitted.len(), truth.len());
        for ((pair, r), (true_pair, true_r)) in fitted.into_iter().zip(truth) {
            assert!(pair == true_pair && (r - true_r).abs() < 0.02, "{pair:?}: {r}");
        }
    }
}
