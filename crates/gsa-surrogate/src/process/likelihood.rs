//! The restricted likelihood of a process, and its gradient.
//!
//! The runs have the covariance σ²(K + ηI), with K = ∏(1 + Kⱼ) − 1 entry by entry, and
//! Kⱼ = Ψⱼ diag(wⱼ) Ψⱼᵀ for the values Ψⱼ of some features of input j. The mean and σ² are solved
//! for. With P the inverse of K + ηI with the mean projected out, and α = Py, the gradient in K is
//! H = ½(P − ααᵀ/σ²). One evaluation costs about n³ + 2n² operations for each feature.

use std::ops::Range;

use faer::Mat;

use super::entrywise::{compound, divide_out};
use crate::algebra::{Cholesky, columns, dot, product, set_product};
use crate::runs::blocks;

/// The lower triangles are worked on in panels of so many columns, which stay in the cache.
const PANEL: usize = 32;

/// The negative logarithm of the likelihood, and its derivatives.
pub(super) struct Loss {
    pub(super) value: f64,
    /// In the logarithm of each weight.
    pub(super) by_weights: Vec<Vec<f64>>,
    /// In the logarithm of the nugget.
    pub(super) by_nugget: f64,
}

pub(super) struct Likelihood<'a> {
    features: &'a [Mat<f64>],
    outputs: &'a [f64],
    panels: Vec<Panel>,
}

/// Some columns of each Kⱼ, from the diagonal down.
struct Panel {
    columns: Range<usize>,
    factors: Vec<Mat<f64>>,
    kernel: Mat<f64>,
}

impl<'a> Likelihood<'a> {
    pub(super) fn new(features: &'a [Mat<f64>], outputs: &'a [f64]) -> Self {
        let panel = |columns: Range<usize>| {
            let kernel = Mat::zeros(outputs.len() - columns.start, columns.len());
            Panel { columns, factors: vec![kernel.clone(); features.len()], kernel }
        };
        Self { features, outputs, panels: blocks(outputs.len(), PANEL).map(panel).collect() }
    }

    /// The loss at these `weights` of the features. The `nugget` is η over the mean of K's
    /// diagonal, so that it bounds the condition number. `None` if the numbers break down.
    pub(super) fn loss(&mut self, weights: &[Vec<f64>], nugget: f64) -> Option<Loss> {
        let scaled: Vec<Mat<f64>> = self.features.iter().zip(weights).map(scale).collect();
        let (n, kernel) = (self.outputs.len(), self.kernel(&scaled));
        let ridge = nugget * kernel.diagonal().column_vector().sum() / n as f64;
        let cholesky = Cholesky::new(kernel, ridge)?;

        let sides = Mat::from_fn(n, 2, |run, side| [1.0, self.outputs[run]][side]);
        let solved = cholesky.solve(sides);
        let (of_ones, of_outputs) = (solved.col_as_slice(0), solved.col_as_slice(1));
        let precision: f64 = of_ones.iter().sum();
        let mean = of_outputs.iter().sum::<f64>() / precision;
        let alpha: Vec<f64> = of_outputs.iter().zip(of_ones).map(|(y, u)| y - mean * u).collect();
        let freedom = (n - 1) as f64;
        let variance = dot(&alpha, self.outputs) / freedom;
        let value = (freedom * variance.ln() + cholesky.log_determinant() + precision.ln()) / 2.0;

        let mut slope = cholesky.inverse();
        for j in 0..n {
            let (u, a) = (of_ones[j] / precision, alpha[j] / variance);
            let lower = slope.col_as_slice_mut(j).iter_mut().zip(of_ones.iter().zip(&alpha));
            lower.skip(j).for_each(|(h, (ui, ai))| *h = (*h - ui * u - ai * a) / 2.0);
        }
        let trace = slope.diagonal().column_vector().sum();
        // The ridge moves with K's diagonal.
        (0..n).for_each(|j| slope[(j, j)] += nugget * trace / n as f64);
        let by_weights = self.gradient(&scaled, &slope);
        value.is_finite().then_some(Loss { value, by_weights, by_nugget: ridge * trace })
    }

    /// Fills the panels, and returns the lower triangle of K.
    fn kernel(&mut self, scaled: &[Mat<f64>]) -> Mat<f64> {
        let n = self.outputs.len();
        let mut whole = Mat::zeros(n, n);
        for Panel { columns, factors, kernel } in &mut self.panels {
            kernel.fill(0.0);
            for (factor, features) in factors.iter_mut().zip(scaled) {
                let below = features.get(columns.start.., ..);
                set_product(factor.as_mut(), below, features.get(columns.clone(), ..).transpose());
                compound(kernel, factor);
            }
            whole.get_mut(columns.start.., columns.clone()).copy_from(&*kernel);
        }
        whole
    }

    /// ψᵀ(H ∘ ∏ₖ≠ⱼ(1 + Kₖ))ψ for each scaled feature ψ of each input j, from H's lower triangle.
    fn gradient(&self, scaled: &[Mat<f64>], slope: &Mat<f64>) -> Vec<Vec<f64>> {
        let mut gradient: Vec<_> = scaled.iter().map(|x| vec![0.0; x.ncols()]).collect();
        for Panel { columns: own, factors, kernel } in &self.panels {
            let whole = Mat::from_fn(kernel.nrows(), own.len(), |i, j| {
                let copies = f64::from(i >= j) + f64::from(i > j);
                copies * slope[(own.start + i, own.start + j)] * (1.0 + kernel[(i, j)])
            });
            let mut others = whole.clone();
            for ((factor, features), gradient) in factors.iter().zip(scaled).zip(&mut gradient) {
                divide_out(&mut others, &whole, factor);
                let pulled = product(others.transpose(), features.get(own.start.., ..));
                let pairs = columns(&pulled).zip(columns(features));
                for (sum, (pulled, feature)) in gradient.iter_mut().zip(pairs) {
                    *sum += dot(pulled, &feature[own.clone()]);
                }
            }
        }
        gradient
    }
}

/// Each column times the root of its weight.
pub(super) fn scale((features, weights): (&Mat<f64>, &Vec<f64>)) -> Mat<f64> {
    let mut scaled = features.clone();
    for (column, root) in weights.iter().map(|weight| weight.sqrt()).enumerate() {
        scaled.col_as_slice_mut(column).iter_mut().for_each(|value| *value *= root);
    }
    scaled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_that_of_finite_differences() {
        let wave = |run: usize, k: usize| ((run * run + 3) as f64 * (k as f64 + 0.37)).sin();
        let features = [0, 3, 6].map(|first| Mat::from_fn(45, 3, |run, k| wave(run, first + k)));
        let outputs: Vec<f64> = (0..45).map(|run| wave(run, 0) * wave(run, 4) + 0.3).collect();
        let weights = vec![vec![0.5, 0.2, 0.01], vec![1.5, 0.3, 0.1], vec![0.05, 0.02, 0.4]];
        let mut likelihood = Likelihood::new(&features, &outputs);
        let (loss, step) = (likelihood.loss(&weights, 0.01).unwrap(), 1e-6f64);
        let mut slope = |weights: &[Vec<f64>], nugget: f64| {
            (likelihood.loss(weights, nugget).unwrap().value - loss.value) / step
        };
        assert!((slope(&weights, 0.01 * step.exp()) - loss.by_nugget).abs() < 1e-4);
        for (j, k) in (0..3).flat_map(|j| (0..3).map(move |k| (j, k))) {
            let mut moved = weights.clone();
            moved[j][k] *= step.exp();
            assert!((slope(&moved, 0.01) - loss.by_weights[j][k]).abs() < 1e-4);
        }
    }
}
