//! A process's mean, as a mixture of its kernel's sections at the leading runs.

use faer::Mat;

use super::sections::Sections;
use crate::algebra::{Cholesky, columns, scale, scale_lines};
use crate::regression::{Coefficients, kriging, ridge_regression};
use crate::runs::Runs;

/// Of more runs only so many are centres, which keeps the cost linear in the runs.
pub(crate) const MAX_CENTRES: usize = 1024;
/// The most that rounding may move a variance, for an output of variance 1.
pub(super) const MAX_ROUNDING: f64 = 1e-6;
/// What keeps the centres' own matrix definite, relative to its diagonal.
const JITTER: f64 = 1e-10;

pub(super) struct Centres {
    pub(super) sections: Sections,
    /// The lower triangle of the kernel between the centres.
    pub(super) kernel: Mat<f64>,
    /// The means mᵢ of the kernel's own sections, unless they are 0. Those are then mᵢ(1 + sᵢ), for
    /// the `sections` sᵢ.
    pub(super) means: Option<Vec<f64>>,
}

impl Centres {
    /// The mean given the `runs`, for this `nugget` over the mean of the kernel's diagonal.
    ///
    /// A tiny nugget makes large coefficients, which cancel in the indices. Tuning keeps clear
    /// of that, but not for more runs or other outputs. So it is raised until they keep their digits.
    pub(super) fn condition(self, runs: &Runs, nugget: f64) -> Option<(Sections, Coefficients)> {
        let diagonal = self.kernel.diagonal().column_vector().sum() / self.sections.centres as f64;
        let solve = |caution: f64| {
            let ridge = nugget.max(caution) * diagonal;
            if self.sections.centres == runs.len() {
                self.interpolate(runs, ridge)
            } else {
                self.regress(runs, ridge, caution * diagonal)
            }
        };
        let keeps_digits = |fit: &Coefficients| {
            columns(&fit.slopes).all(|alpha| self.sections.rounding(alpha) <= MAX_ROUNDING)
        };
        let cautions = (0..8).map(|tries| JITTER * 30f64.powi(tries));
        let fit = cautions.filter_map(solve).find(keeps_digits)?;
        Some((self.sections, fit))
    }

    fn interpolate(&self, runs: &Runs, ridge: f64) -> Option<Coefficients> {
        let mut fit = kriging(self.kernel.clone(), &runs.outputs, ridge)?;
        if let Some(means) = &self.means {
            fit.slopes = scale_lines(&fit.slopes, means);
            let pairs = fit.constants.iter_mut().zip(fit.slopes.col_iter());
            pairs.for_each(|(constant, slopes)| *constant += slopes.sum());
        }
        Some(fit)
    }

    /// The subset of regressors, in features whose prior is white.
    fn regress(&self, runs: &Runs, ridge: f64, jitter: f64) -> Option<Coefficients> {
        let cholesky = Cholesky::new(self.kernel.clone(), jitter)?;
        let squares = self.means.as_ref().map(|means| Vec::from_iter(means.iter().map(|m| m * m)));
        let features = |block| {
            let mut features = self.sections.at(&runs.points(block));
            if let Some(squares) = &squares {
                features = scale(&features, squares);
            }
            cholesky.forward(features.as_mut().transpose_mut());
            features
        };
        let mut fit = ridge_regression(features, self.sections.centres, &runs.outputs, ridge)?;
        cholesky.backward(fit.slopes.as_mut());
        if let Some(means) = &self.means {
            fit.slopes = scale_lines(&fit.slopes, means);
        }
        Some(fit)
    }
}
