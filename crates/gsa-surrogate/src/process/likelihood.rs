//! The likelihood of the kernel ∏(1 + Kⱼ) − 1, and its gradient in the weights.
//!
//! Products are taken entry by entry, and Kⱼ = Ψⱼ diag(wⱼ) Ψⱼᵀ for the values Ψⱼ of some features of
//! input j. One evaluation costs about n³ operations, and 2n² for each feature.

use std::ops::Range;

use faer::Mat;

use super::entrywise::{compound, divide_out};
use super::restricted::Restricted;
use crate::algebra::{columns, dot, product, scaled_columns, set_product};
use crate::runs::blocks;

/// The lower triangles are worked on in panels of so many columns, which stay in the cache.
const PANEL: usize = 32;
/// A feature is passed over if it could explain less than this part of one run's noise.
const NEGLIGIBLE: f64 = 3e-3;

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

    /// The loss at these `weights` of the features. See [`Restricted::new`] for the `nugget`.
    pub(super) fn loss(&mut self, weights: &[Vec<f64>], nugget: f64) -> Option<Loss> {
        let n = self.outputs.len();
        let least = NEGLIGIBLE * nugget * weights.iter().flatten().sum::<f64>().min(1.0) / n as f64;
        let counting = |own: &Vec<f64>| Vec::from_iter((0..own.len()).filter(|&k| own[k] > least));
        let kept: Vec<Vec<usize>> = weights.iter().map(counting).collect();
        let scaled = |j: usize| {
            let pairs = kept[j].iter().map(|&k| (self.features[j].col_as_slice(k), weights[j][k]));
            scaled_columns(n, pairs)
        };
        let scaled: Vec<Mat<f64>> = (0..weights.len()).map(scaled).collect();
        let Restricted { value, slope, by_nugget } =
            Restricted::new(self.kernel(&scaled), self.outputs, nugget)?;
        let mut by_weights: Vec<_> = weights.iter().map(|own| vec![0.0; own.len()]).collect();
        for ((all, kept), slopes) in
            by_weights.iter_mut().zip(&kept).zip(self.gradient(&scaled, &slope))
        {
            kept.iter().zip(slopes).for_each(|(&k, slope)| all[k] = slope);
        }
        Some(Loss { value, by_weights, by_nugget })
    }

    /// Fills the panels, and returns the lower triangle of K.
    fn kernel(&mut self, scaled: &[Mat<f64>]) -> Mat<f64> {
        let n = self.outputs.len();
        let mut whole = Mat::zeros(n, n);
        for Panel { columns, factors, kernel } in &mut self.panels {
            kernel.fill(0.0);
            for (factor, features) in factors.iter_mut().zip(scaled).filter(|(_, x)| x.ncols() > 0)
            {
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
                if features.ncols() == 0 {
                    continue;
                }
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
        // At the smaller nugget the penalty on rounding outweighs the likelihood.
        let features = features.each_ref().map(|x| x.get(.., ..1).to_owned());
        let firsts: Vec<_> = weights.iter().map(|own| own[..1].to_vec()).collect();
        assert_gradient(&mut likelihood, &weights, 0.01, 1e-5);
        assert_gradient(&mut Likelihood::new(&features, &outputs), &firsts, 1e-6, 1e-3);
    }

    fn assert_gradient(
        likelihood: &mut Likelihood<'_>,
        weights: &[Vec<f64>],
        nugget: f64,
        tolerance: f64,
    ) {
        let (loss, step) = (likelihood.loss(weights, nugget).unwrap(), 1e-3f64);
        let mut check = |moved: &dyn Fn(f64) -> (Vec<Vec<f64>>, f64), slope: f64| {
            let [up, down] = [step, -step].map(|step| moved(step.exp()));
            let [up, down] =
                [up, down].map(|(w, nugget)| likelihood.loss(&w, nugget).unwrap().value);
            assert!(((up - down) / (2.0 * step) - slope).abs() < tolerance, "{slope}");
        };
        check(&|times| (weights.to_vec(), nugget * times), loss.by_nugget);
        for (j, k) in (0..3).flat_map(|j| (0..weights[j].len()).map(move |k| (j, k))) {
            let moved = |times: f64| {
                let mut weights = weights.to_vec();
                weights[j][k] *= times;
                (weights, nugget)
            };
            check(&moved, loss.by_weights[j][k]);
        }
    }
}
