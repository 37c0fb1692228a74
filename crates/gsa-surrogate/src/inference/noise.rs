//! The model's own noise, as runs at the same point show it.
//!
//! The held-out error of a fit is noise plus misfit. The variance of the runs at one point is noise
//! alone, whatever the fit: the *pure error* of regression. Its mean over the repeated points
//! estimates E Var(Y | X) even if the noise varies with the inputs, provided that those points are
//! a fair sample. What it leaves of the held-out error is the misfit.

use gsa_stats::Estimate;

use crate::algebra::mean;
use crate::folds::Folds;

/// Fewer repeated points, such as the centre of a factorial design, cannot speak for the others.
const FEWEST_POINTS: usize = 4;
/// With k repeated points, the noise's interval is 1 + this/k times as wide, since its standard
/// error is itself unsure. Student's t would give 1.2; the rest is empirical, for skewed noise.
const WIDENING: f64 = 5.0;

/// The split of a held-out error, in shares of the output's whole variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise {
    /// What the repeats alone give.
    measured: f64,
    /// That, but no more than the held-out error.
    pub(super) share: f64,
    pub(super) se: f64,
    /// The standard error of the misfit that is left.
    pub(super) misfit_se: f64,
    /// The held-out error, and its standard error.
    error: [f64; 2],
    points: usize,
}

impl Noise {
    /// From the standardised `outputs` of some runs, their held-out `residuals`, and the `whole`
    /// variance. `repeats` lists the runs at each repeated point.
    pub(super) fn measure(
        repeats: &[Vec<usize>],
        folds: &Folds,
        [outputs, residuals]: [&[f64]; 2],
        whole: f64,
    ) -> Option<Self> {
        if repeats.len() < FEWEST_POINTS {
            return None;
        }
        let variance_at = |runs: &Vec<usize>| {
            let offsets = Vec::from_iter(runs.iter().map(|&run| outputs[run] - outputs[runs[0]]));
            let centre = mean(&offsets);
            offsets.iter().map(|y| (y - centre).powi(2)).sum::<f64>() / (runs.len() - 1) as f64
        };
        let (runs, repeated) =
            (outputs.len() as f64, repeats.iter().map(Vec::len).sum::<usize>() as f64);
        let weight = |runs: &Vec<usize>| runs.len() as f64 / repeated;
        let noise: f64 = repeats.iter().map(|runs| weight(runs) * variance_at(runs)).sum();
        let error = residuals.iter().map(|r| r * r).sum::<f64>() / runs;
        let [measured, error_share] = [noise, error].map(|part| (part / whole).min(1.0));

        // What each cluster adds to the sampling errors of the two shares, by the delta method.
        let mut errors = vec![[0.0; 2]; folds.cluster_count];
        for ((&cluster, y), r) in folds.clusters.iter().zip(outputs).zip(residuals) {
            let of_variance = (y * y - 1.0) / runs;
            errors[cluster][0] -= measured * of_variance;
            errors[cluster][1] += (r * r - error) / runs / whole - error_share * of_variance;
        }
        for runs in repeats {
            errors[folds.clusters[runs[0]]][0] +=
                weight(runs) * (variance_at(runs) - noise) / whole;
        }
        let se =
            |of: fn(&[f64; 2]) -> f64| errors.iter().map(|e| of(e).powi(2)).sum::<f64>().sqrt();
        // Few squares tend to understate their own spread, so that of normal noise is the least.
        let freedom = repeated - repeats.len() as f64;
        let least = measured * (2.0 / freedom - 2.0 / runs).sqrt();
        Some(Self {
            measured,
            share: measured.min(error_share),
            se: se(|[noise, _]| *noise).max(least),
            misfit_se: se(|[noise, error]| error - noise).max(least),
            error: [error_share, se(|[_, error]| *error)],
            points: repeats.len(),
        })
    }

    /// With an interval of `critical` standard errors. It is taken on the logarithmic scale, as
    /// befits a mean of squares, and ends where that of the held-out error does.
    pub(super) fn estimate(self, critical: f64) -> Estimate {
        let Self { measured, share, se, error: [error, error_se], .. } = self;
        if share == 0.0 {
            return Estimate::new(0.0, 0.0, 0.0, 0.0);
        }
        let critical = critical * (1.0 + WIDENING / self.points as f64);
        let factor = |value: f64, se: f64| (critical * se / value).exp();
        let high = (measured * factor(measured, se)).min(error * factor(error, error_se));
        Estimate::new(share, se, share / factor(measured, se), high.min(1.0))
    }
}
