//! A tuned kernel, and the fit of some runs with it.

use std::ops::Range;
use std::sync::Arc;

use faer::{Mat, concat};

use super::sections::Sections;
use crate::algebra::{Cholesky, columns, product};
use crate::basis::Basis;
use crate::regression::{Coefficients, kriging, ridge_regression};
use crate::runs::Runs;

/// Of more runs only so many are centres, which keeps the cost linear in the runs.
pub(crate) const MAX_CENTRES: usize = 1024;
/// The most that rounding may move a variance, for an output of variance 1.
const MAX_ROUNDING: f64 = 1e-6;
/// What keeps the centres' own matrix definite, relative to its diagonal.
const JITTER: f64 = 1e-10;

/// K = ∏(1 + kⱼ) − 1, where kⱼ(x, x′) = φⱼ(x)ᵀCⱼφⱼ(x′) for the basis φⱼ of input j.
#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    /// Each basis with its C.
    pub(super) axes: Vec<(Arc<Basis>, Mat<f64>)>,
    /// The variance of what the kernel leaves to noise, over the mean of K's diagonal.
    pub(super) nugget: f64,
    /// For each input, the coordinates of sⱼ in a trend ∏(1 + sⱼ), which is fitted first.
    pub(super) trend: Option<Vec<Mat<f64>>>,
}

impl Kernel {
    /// The trend's fit to the `runs`, plus the process's mean given what that leaves.
    pub(crate) fn fit(&self, runs: &Runs) -> Option<(Sections, Coefficients)> {
        let Some(trend) = &self.trend else { return self.condition(runs) };
        // The trend has the form of one more section.
        let axis = |((basis, _), s): (&(Arc<Basis>, _), &Mat<f64>)| {
            (basis.clone(), s.transpose().to_owned())
        };
        let trend = Sections { axes: self.axes.iter().zip(trend).map(axis).collect(), centres: 1 };
        let values = trend.at(&runs.points(0..runs.len()));
        let at = |block: Range<usize>| values.get(block, ..).to_owned();
        let slopes = ridge_regression(at, 1, &runs.outputs, 0.0)?.slopes;
        let outputs = &runs.outputs - product(values.as_ref(), slopes.as_ref());

        let (mut sections, mut fit) =
            self.condition(&Runs { outputs, points: runs.points.clone() })?;
        for ((_, loadings), (_, last)) in sections.axes.iter_mut().zip(&trend.axes) {
            *loadings = concat![[loadings.as_ref()], [last.as_ref()]];
        }
        sections.centres += 1;
        fit.slopes = concat![[fit.slopes.as_ref()], [slopes.as_ref()]];
        Some((sections, fit))
    }

    /// The process's mean given the `runs`.
    ///
    /// A tiny nugget makes large coefficients, which cancel in the indices. So it is raised until
    /// they keep their digits.
    fn condition(&self, runs: &Runs) -> Option<(Sections, Coefficients)> {
        let centres = runs.len().min(MAX_CENTRES);
        let axis = |(basis, covariance): &(Arc<Basis>, Mat<f64>)| {
            let values = basis.at(&runs.points[basis.input][..centres]);
            (basis.clone(), product(values.as_ref(), covariance.as_ref()))
        };
        let sections = Sections { axes: self.axes.iter().map(axis).collect(), centres };
        let kernel = sections.at(&runs.points(0..centres));
        let diagonal = kernel.diagonal().column_vector().sum() / centres as f64;
        let solve = |caution: f64| {
            let ridge = self.nugget.max(caution) * diagonal;
            if centres == runs.len() {
                return kriging(kernel.clone(), &runs.outputs, ridge);
            }
            // The subset of regressors: in these features the prior is white.
            let cholesky = Cholesky::new(kernel.clone(), caution * diagonal)?;
            let features = |block| {
                let mut features = sections.at(&runs.points(block));
                cholesky.forward(features.as_mut().transpose_mut());
                features
            };
            let mut fit = ridge_regression(features, centres, &runs.outputs, ridge)?;
            cholesky.backward(fit.slopes.as_mut());
            Some(fit)
        };
        let keeps_digits = |fit: &Coefficients| {
            columns(&fit.slopes).all(|alpha| sections.rounding(alpha) <= MAX_ROUNDING)
        };
        let cautions = (0..8).map(|tries| JITTER * 30f64.powi(tries));
        let fit = cautions.filter_map(solve).find(keeps_digits)?;
        Some((sections, fit))
    }
}
