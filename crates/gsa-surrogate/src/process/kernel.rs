//! A tuned kernel, and the fit of some runs with it.

use std::ops::Range;
use std::sync::Arc;

use faer::{Mat, concat};

use super::centres::{Centres, MAX_CENTRES};
use super::sections::Sections;
use crate::algebra::product;
use crate::basis::Basis;
use crate::regression::{Coefficients, ridge_regression};
use crate::runs::Runs;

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
        let Some(trend) = &self.trend else { return self.condition(runs, MAX_CENTRES) };
        // The trend has the form of one more section.
        let axis = |((basis, _), s): (&(Arc<Basis>, _), &Mat<f64>)| {
            (basis.clone(), s.transpose().to_owned())
        };
        let trend = Sections { axes: self.axes.iter().zip(trend).map(axis).collect(), centres: 1 };
        let values = trend.at(&runs.points(0..runs.len()));
        let at = |block: Range<usize>| values.get(block, ..).to_owned();
        let slopes = ridge_regression(at, 1, &runs.outputs, 0.0)?.slopes;
        let outputs = &runs.outputs - product(values.as_ref(), slopes.as_ref());

        let left = Runs { outputs, points: runs.points.clone() };
        let (mut sections, mut fit) = self.condition(&left, MAX_CENTRES)?;
        for ((_, loadings), (_, last)) in sections.axes.iter_mut().zip(&trend.axes) {
            *loadings = concat![[loadings.as_ref()], [last.as_ref()]];
        }
        sections.centres += 1;
        fit.slopes = concat![[fit.slopes.as_ref()], [slopes.as_ref()]];
        Some((sections, fit))
    }

    /// The process's mean given the `runs`, as a mixture of the sections at the leading ones.
    fn condition(&self, runs: &Runs, max_centres: usize) -> Option<(Sections, Coefficients)> {
        let centres = runs.len().min(max_centres);
        let axis = |(basis, covariance): &(Arc<Basis>, Mat<f64>)| {
            let values = basis.at(&runs.points[basis.input][..centres]);
            (basis.clone(), product(values.as_ref(), covariance.as_ref()))
        };
        let sections = Sections { axes: self.axes.iter().map(axis).collect(), centres };
        let kernel = sections.at(&runs.points(0..centres));
        Centres { sections, kernel, means: None }.condition(runs, self.nugget)
    }
}

#[cfg(test)]
mod tests {
    use gsa_stats::{Distribution, Input, Inputs};

    use super::*;
    use crate::domain::Domain;

    #[test]
    fn a_few_centres_give_the_exact_mean_if_they_span_the_kernel() {
        // Two inputs of four levels each have 15 functions between them.
        let levels = Distribution::integer(0.0, 3.0).unwrap();
        let inputs = Inputs::new(["a", "b"].map(|name| Input::new(name, levels.clone()))).unwrap();
        let bases = Domain::new(&inputs).unwrap().bases.plain;
        let axes = bases.into_iter().map(|basis| (basis, Mat::identity(3, 3))).collect();
        let kernel = Kernel { axes, nugget: 0.3, trend: None };
        let points = [1, 4].map(|stride| (0..640).map(|run| f64::from(run / stride % 4)).collect());
        let outputs = Mat::from_fn(640, 1, |run, _| ((run * run) as f64).sin() + (run % 3) as f64);
        let runs = Runs { points: points.to_vec(), outputs };
        let predict = |centres: usize| {
            let (sections, fit) = kernel.condition(&runs, centres).unwrap();
            let values = product(sections.at(&runs.points(0..16)).as_ref(), fit.slopes.as_ref());
            values + Mat::full(16, 1, fit.constants[0])
        };
        assert!((predict(16) - predict(640)).norm_max() < 1e-8);
    }
}
