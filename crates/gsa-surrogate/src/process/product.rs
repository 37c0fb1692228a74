//! The product of functions of one input that fits some runs best.
//!
//! Many models are nearly products. A process must learn each of their interactions from the runs,
//! though the main effects tⱼ and one number γ fix them all: f = m + (∏(1 + γtⱼ) − 1)/γ. At γ = 0
//! that is a sum. It is fitted by Gauss–Newton steps, each of them a fit of an additive process.

use faer::Mat;

use super::entrywise::one_plus;
use super::tuning::Process;
use crate::algebra::{add_product, mean, product, scale};
use crate::progress::Progress;
use crate::regression::kriging;
use crate::runs::Runs;

/// The Gauss–Newton steps, and the steps by which the prior is tuned before each.
const ROUNDS: usize = 4;
const TUNING_STEPS: usize = 10;
/// Features this small make the product kernel a sum, to within rounding.
const ADDITIVE: f64 = 1e-8;
/// The prior variance of a step in γ, relative to that of the main effects.
const FREEDOM: f64 = 100.0;
/// A product with a smaller γ is a sum.
const LEAST_COUPLING: f64 = 1e-8;

struct Product {
    /// For each input, its basis at the runs.
    bases: Vec<Mat<f64>>,
    /// For each input, the coordinates of tⱼ.
    effects: Vec<Mat<f64>>,
    /// γ.
    coupling: f64,
}

/// The `base` process, tuned again to what the best product leaves of the `runs`, and with that
/// product as its trend. `None` if a product alone stays above the `worst_loss`.
pub(crate) fn with_product(
    base: &Process,
    runs: &Runs,
    worst_loss: f64,
    progress: &Progress<'_>,
) -> Option<Process> {
    let (sections, fit) = base.kernel().fit(runs)?;
    let mut best = Product { bases: Vec::new(), effects: Vec::new(), coupling: 0.0 };
    for (basis, loadings) in &sections.axes {
        best.bases.push(basis.at(&runs.points[basis.input]));
        best.effects.push(product(loadings.transpose(), fit.slopes.as_ref()));
    }
    let outputs = runs.outputs.col_as_slice(0);
    best.coupling = best.rough_coupling(outputs);

    let mut prior = base.restarted();
    for round in 0..ROUNDS {
        prior = best.step(prior, outputs, progress)?;
        if round >= 1 && prior.loss > worst_loss {
            return None;
        }
    }

    let left = best.residuals(best.coupling, outputs);
    let left = Runs { outputs: Mat::from_fn(left.len(), 1, |run, _| left[run]), ..runs.clone() };
    let coupling = best.coupling.abs().max(LEAST_COUPLING).copysign(best.coupling);
    let trend = best.effects.iter().map(|effect| effect * coupling).collect();
    Some(base.restarted().tuned(&left, progress)?.with_trend(trend))
}

impl Product {
    /// Each main effect at the runs.
    fn values(&self) -> impl Iterator<Item = Mat<f64>> {
        self.bases.iter().zip(&self.effects).map(|(basis, t)| product(basis.as_ref(), t.as_ref()))
    }

    /// At each run, (∏(1 + γtⱼ) − 1)/γ and its derivative in γ.
    fn evaluate(&self, coupling: f64, runs: usize) -> Vec<(f64, f64)> {
        let mut pairs = vec![(0.0, 0.0); runs];
        for values in self.values() {
            for ((f, slope), t) in pairs.iter_mut().zip(values.col_as_slice(0)) {
                *slope += t * (*f + coupling * *slope);
                *f += t * (1.0 + coupling * *f);
            }
        }
        pairs
    }

    /// What it leaves of the `outputs` with this `coupling`, less the mean.
    fn residuals(&self, coupling: f64, outputs: &[f64]) -> Vec<f64> {
        let fitted = self.evaluate(coupling, outputs.len());
        let residuals: Vec<f64> = outputs.iter().zip(fitted).map(|(y, (f, _))| y - f).collect();
        let centre = mean(&residuals);
        residuals.iter().map(|residual| residual - centre).collect()
    }

    /// The best γ on a coarse grid, for outputs of variance 1.
    fn rough_coupling(&self, outputs: &[f64]) -> f64 {
        let error = |coupling| self.residuals(coupling, outputs).iter().map(|r| r * r).sum::<f64>();
        let grid = (-12..=12).map(|step| f64::from(step) / 4.0).map(|x| (error(x), x));
        grid.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, coupling)| coupling)
    }

    /// One Gauss–Newton step, under a `prior` of the effects that it tunes first, and returns.
    fn step(
        &mut self,
        prior: Process,
        outputs: &[f64],
        progress: &Progress<'_>,
    ) -> Option<Process> {
        let (n, coupling) = (outputs.len(), self.coupling);
        let slopes: Vec<f64> =
            self.evaluate(coupling, n).into_iter().map(|(_, slope)| slope).collect();
        let factors: Vec<Vec<f64>> = self
            .values()
            .map(|t| t.col_as_slice(0).iter().map(|t| one_plus(coupling * t)).collect())
            .collect();
        let whole: Vec<f64> = (0..n).map(|run| factors.iter().map(|x| x[run]).product()).collect();
        // The derivative in tⱼ is the product of the other factors.
        let derivatives = |(basis, own): (&Mat<f64>, &Vec<f64>)| {
            let others: Vec<f64> = whole.iter().zip(own).map(|(all, own)| all / own).collect();
            Mat::from_fn(n, basis.ncols(), |run, m| ADDITIVE * others[run] * basis[(run, m)])
        };
        let features: Vec<_> = self.bases.iter().zip(&factors).map(derivatives).collect();
        let targets = Mat::from_fn(n, 1, |run, _| outputs[run] + coupling * slopes[run]);
        let prior = prior.tuned_on(&features, targets.col_as_slice(0), TUNING_STEPS, progress)?;

        let weights = prior.weights();
        let scaled: Vec<_> = features.iter().zip(&weights).map(|(x, w)| scale(x, w)).collect();
        let mut kernel = Mat::zeros(n, n);
        scaled.iter().for_each(|x| add_product(kernel.as_mut(), x.as_ref(), x.transpose()));
        let diagonal = kernel.diagonal().column_vector().sum() / n as f64;
        let root = (FREEDOM * diagonal).sqrt();
        let by_coupling = Mat::from_fn(n, 1, |run, _| root * slopes[run]);
        add_product(kernel.as_mut(), by_coupling.as_ref(), by_coupling.transpose());
        let alpha = kriging(kernel, &targets, prior.nugget() * diagonal)?.slopes;

        self.coupling += root * product(by_coupling.transpose(), alpha.as_ref())[(0, 0)];
        for ((effect, features), weights) in self.effects.iter_mut().zip(&features).zip(&weights) {
            let pulls = product(features.transpose(), alpha.as_ref());
            *effect = Mat::from_fn(weights.len(), 1, |m, _| ADDITIVE * weights[m] * pulls[(m, 0)]);
        }
        Some(prior)
    }
}
