//! The usual process of computer experiments: a squared exponential with a length for each input.
//!
//! It has so few parameters that all centres can tune it, and it ties no terms to the inputs' means.
//! Its kernel is a product too, so a section ∏kⱼ(·, xᵢⱼ) is a multiple of ∏(1 + a function of mean 0).

use std::sync::Arc;

use faer::Mat;

use super::centres::{Centres, MAX_CENTRES};
use super::restricted::Restricted;
use super::sections::Sections;
use super::tuning::{FIRST_NUGGET, LEAST_NUGGET, STEPS, TOLERANCE, TUNING_RUNS};
use crate::algebra::{columns, dot, lower_gram, mean, product, scale_lines};
use crate::basis::Basis;
use crate::lbfgs::{Probe, minimise};
use crate::progress::Progress;
use crate::regression::Coefficients;
use crate::runs::Runs;

/// The spread of the normal prior that holds each logarithm of a length near the mean of all.
const OWN_LENGTH_SPREAD: f64 = 2.0;
/// The steps on all centres, after those on the leading ones.
const LAST_STEPS: usize = 10;
/// No correlation is smaller than the exponential of this, since subnormal numbers are slow.
const LEAST_EXPONENT: f64 = -100.0;

#[derive(Clone, Debug)]
pub(crate) struct Stationary {
    bases: Vec<Arc<Basis>>,
    /// The logarithm of each input's length, and then that of the nugget's excess over the least.
    parameters: Vec<f64>,
    /// The negative logarithm of the posterior density.
    pub(crate) loss: f64,
}

impl Stationary {
    /// The most probable process, given the first output of as many `runs` as other processes take.
    pub(crate) fn new(
        bases: Vec<Arc<Basis>>,
        runs: &Runs,
        progress: &Progress<'_>,
    ) -> Option<Self> {
        let mut parameters = vec![(bases.len() as f64).ln() / 2.0; bases.len()];
        parameters.push(FIRST_NUGGET);
        Self { bases, parameters, loss: f64::INFINITY }.tuned(runs, TUNING_RUNS, STEPS, progress)
    }

    /// Tuned further, if the `runs` have more centres to give.
    pub(crate) fn refined(self, runs: &Runs, progress: &Progress<'_>) -> Option<Self> {
        if runs.len() <= TUNING_RUNS {
            return Some(self);
        }
        self.tuned(runs, MAX_CENTRES, LAST_STEPS, progress)
    }

    /// The process's mean given the `runs`, as far as the bases can follow it.
    pub(crate) fn fit(&self, runs: &Runs) -> Option<(Sections, Coefficients)> {
        let centres = runs.len().min(MAX_CENTRES);
        let places = self.places(runs, centres);
        let mut means = vec![1.0; centres];
        let mut axes = Vec::new();
        for ((basis, places), length) in self.bases.iter().zip(columns(&places)).zip(self.lengths())
        {
            let (nodes, weights) =
                (basis.variable(&basis.marginal.values), &basis.marginal.weights);
            let sections = Mat::from_fn(centres, nodes.len(), |centre, node| {
                weights[node] * correlation(-(places[centre] - nodes[node] / length).powi(2) / 2.0)
            });
            let own = Vec::from_iter(sections.row_iter().map(|section| section.sum()));
            means.iter_mut().zip(&own).for_each(|(mean, own)| *mean *= own);
            let loadings = product(sections.as_ref(), basis.at(&basis.marginal.values).as_ref());
            let reciprocals = Vec::from_iter(own.iter().map(|mean| mean.recip()));
            axes.push((basis.clone(), scale_lines(&loadings, &reciprocals)));
        }
        let (sections, kernel) = (Sections { axes, centres }, correlations(&places));
        Centres { sections, kernel, means: Some(means) }.condition(runs, self.nugget())
    }

    fn tuned(
        mut self,
        runs: &Runs,
        most_runs: usize,
        steps: usize,
        progress: &Progress<'_>,
    ) -> Option<Self> {
        let start = self.parameters.clone();
        let probe = |point: Vec<f64>| {
            progress.check().ok()?;
            self.parameters.clone_from(&point);
            let (value, gradient) = self.posterior(runs, runs.len().min(most_runs))?;
            Some(Probe { point, value, gradient })
        };
        let best = minimise(probe, start, steps, TOLERANCE)?;
        Some(Self { parameters: best.point, loss: best.value, ..self })
    }

    fn lengths(&self) -> impl Iterator<Item = f64> {
        self.parameters[..self.bases.len()].iter().map(|logarithm| logarithm.exp())
    }

    fn nugget(&self) -> f64 {
        LEAST_NUGGET + self.parameters[self.bases.len()].exp()
    }

    /// One line for each of the leading `count` runs, with each input in units of its length.
    fn places(&self, runs: &Runs, count: usize) -> Mat<f64> {
        let of = |basis: &Arc<Basis>| basis.variable(&runs.points[basis.input][..count]);
        let axes = Vec::from_iter(self.bases.iter().map(of).zip(self.lengths()));
        Mat::from_fn(count, axes.len(), |run, j| axes[j].0[run] / axes[j].1)
    }

    /// The negative logarithm of the posterior density given so many runs, and its gradient.
    fn posterior(&self, runs: &Runs, count: usize) -> Option<(f64, Vec<f64>)> {
        let (places, nugget) = (self.places(runs, count), self.nugget());
        let kernel = correlations(&places);
        let Restricted { mut value, slope, by_nugget } =
            Restricted::new(kernel.clone(), &runs.outputs.col_as_slice(0)[..count], nugget)?;

        // A length moves each correlation by that times the squared distance along its input.
        let mut gradient = vec![0.0; places.ncols()];
        for k in 0..count {
            let below = slope.col_as_slice(k).iter().zip(kernel.col_as_slice(k)).skip(k);
            let pulls = Vec::from_iter(below.map(|(slope, entry)| 2.0 * slope * entry));
            for (sum, x) in gradient.iter_mut().zip(columns(&places)) {
                let squares = Vec::from_iter(x[k..].iter().map(|other| (other - x[k]).powi(2)));
                *sum += dot(&pulls, &squares);
            }
        }

        let logarithms = &self.parameters[..self.bases.len()];
        let centre = mean(logarithms);
        for (slope, logarithm) in gradient.iter_mut().zip(logarithms) {
            value += ((logarithm - centre) / OWN_LENGTH_SPREAD).powi(2) / 2.0;
            *slope += (logarithm - centre) / OWN_LENGTH_SPREAD.powi(2);
        }
        gradient.push(by_nugget * (1.0 - LEAST_NUGGET / nugget));
        Some((value, gradient))
    }
}

/// After one of faer's products glibc's `exp` can be 15 times slower, as it mixes SSE with AVX.
fn correlation(exponent: f64) -> f64 {
    libm::exp(exponent.max(LEAST_EXPONENT))
}

/// The lower triangle of the correlations of some `places`.
fn correlations(places: &Mat<f64>) -> Mat<f64> {
    let mut kernel = lower_gram(places.as_ref());
    let halves = Vec::from_iter((0..places.nrows()).map(|k| kernel[(k, k)] / 2.0));
    for (k, own) in halves.iter().enumerate() {
        for (entry, half) in kernel.col_as_slice_mut(k).iter_mut().zip(&halves).skip(k) {
            *entry = correlation(*entry - own - half);
        }
    }
    kernel
}

#[cfg(test)]
mod tests {
    use gsa_stats::{Distribution, Input, Inputs};

    use super::*;
    use crate::domain::Domain;

    fn runs(count: usize) -> Runs {
        let column = |rate: f64| Vec::from_iter((0..count).map(|k| (rate * (k * k) as f64).sin()));
        let [a, b] = [0.37, 1.91].map(column);
        let outputs = Mat::from_fn(count, 1, |run, _| 3.0 + (a[run] * b[run]).exp());
        Runs { points: vec![a, b], outputs }
    }

    fn process(parameters: [f64; 3]) -> Stationary {
        let range = Distribution::uniform(-1.0, 1.0).unwrap();
        let inputs = Inputs::new(["a", "b"].map(|name| Input::new(name, range.clone()))).unwrap();
        let bases = Domain::new(&inputs).unwrap().bases.matern;
        Stationary { bases, parameters: parameters.to_vec(), loss: 0.0 }
    }

    #[test]
    fn the_gradient_is_that_of_finite_differences() {
        let point = [0.3, -0.2, -4.0];
        let posterior = |point| process(point).posterior(&runs(30), 30).unwrap();
        for (k, slope) in posterior(point).1.into_iter().enumerate() {
            let moved = |step: f64| std::array::from_fn(|j| point[j] + f64::from(j == k) * step);
            let [up, down] = [1e-5, -1e-5].map(|step| posterior(moved(step)).0);
            assert!(((up - down) / 2e-5 - slope).abs() < 1e-5, "{k}: {slope}");
        }
    }

    #[test]
    fn the_fit_passes_through_its_runs_be_they_all_centres_or_not() {
        for (count, length) in [(30, -0.3), (MAX_CENTRES + 30, 0.3)] {
            let runs = runs(count);
            let (sections, fit) = process([length, length, -30.0]).fit(&runs).unwrap();
            let values = product(sections.at(&runs.points(0..count)).as_ref(), fit.slopes.as_ref());
            let misses = values + Mat::full(count, 1, fit.constants[0]) - runs.outputs;
            assert!(misses.norm_max() < 2e-3, "{count}: {}", misses.norm_max());
        }
    }
}
