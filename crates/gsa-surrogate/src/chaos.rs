//! Sparse polynomial chaos: a few products of orthonormal polynomials.

use std::sync::Arc;

use faer::Mat;
use gsa_stats::surrogate::select_terms;

use crate::algebra::{Cholesky, columns, mean, product};
use crate::basis::Basis;
use crate::runs::{Points, Runs};
use crate::sum::Sum;

/// The most polynomials of all inputs together, and the most terms.
const MAX_POLYNOMIALS: usize = 768;
const MAX_TERMS: usize = 320;
/// The highest degree in each pass of the search.
const DEGREES: [usize; 4] = [4, 8, 14, 20];
/// An exact fit is beyond doubt if it has this many runs for each term.
const RUNS_PER_EXACT_TERM: usize = 8;
/// A variance up to this is rounding.
const EXACT: f64 = 1e-20;
/// What a term must gain in twice the log-likelihood. It is the best of hundreds, so this is far
/// more than Akaike's 2.
const PRICE: f64 = 10.0;

/// A product of polynomials: places among the bases, in rising order, each with a degree from 1.
type Term = Vec<(usize, usize)>;

/// The terms of a chaos, the constant aside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    bases: Vec<Arc<Basis>>,
    terms: Vec<Term>,
}

impl Terms {
    /// The terms that suit the first output of the `runs`, and whether a few of them are exact.
    ///
    /// Forward selection takes too many, and backward elimination thins them out. Each pass starts
    /// from what the last has kept. The first ones offer only low degrees, since among many
    /// candidates a greedy search is soon led astray.
    pub(crate) fn select(bases: &[Arc<Basis>], runs: &Runs) -> (Self, bool) {
        let values: Vec<_> = bases.iter().map(|x| x.at(&runs.points[x.input])).collect();
        let (outputs, most) = (runs.outputs.col_as_slice(0), (runs.len() / 2).min(MAX_TERMS));
        let mut best = Self { bases: bases.to_vec(), terms: Vec::new() };
        let mut least_cost = f64::INFINITY;
        for degree in DEGREES {
            let degree = degree.min(MAX_POLYNOMIALS / bases.len().max(1)).max(2);
            let lowest = |values| columns(values).take(degree).map(Vec::from).collect();
            let polynomials = values.iter().map(lowest).collect();
            let terms = select_terms(polynomials, outputs, best.terms.clone(), most, EXACT);
            let all = Self { bases: bases.to_vec(), terms };
            let thinned = eliminate(all.at(&runs.points(0..runs.len())), outputs);
            if let Some(Subset { kept, cost, error }) = thinned.filter(|x| x.cost < least_cost) {
                best.terms = kept.iter().map(|&term| all.terms[term].clone()).collect();
                least_cost = cost;
                if error <= EXACT {
                    return (best, kept.len() * RUNS_PER_EXACT_TERM <= runs.len());
                }
            }
        }
        (best, false)
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The factors that they depend on, in rising order.
    pub(crate) fn factors(&self) -> Vec<usize> {
        self.factors_of(&self.terms.concat())
    }

    /// One line for each point, and one column for each term.
    pub(crate) fn at(&self, points: &Points<'_>) -> Mat<f64> {
        let mut polynomials = vec![None; self.bases.len()];
        let mut values = Mat::ones(points.len(), self.len());
        for (column, term) in self.terms.iter().enumerate() {
            let values = values.col_as_slice_mut(column);
            for &(place, degree) in term {
                let basis = &self.bases[place];
                let Some(x) = points.columns[basis.input] else {
                    values.fill(0.0);
                    break;
                };
                let polynomials: &Mat<f64> = polynomials[place].get_or_insert_with(|| basis.at(x));
                let factors = polynomials.col_as_slice(degree - 1);
                values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
            }
        }
        values
    }

    /// The `sums` of the expansions in the columns of `slopes`, with one line for each sum. Each
    /// term adds the square of its coefficient to one Sobol term.
    pub(crate) fn variances(&self, sums: &[Sum], slopes: &Mat<f64>) -> Mat<f64> {
        let squares = Mat::from_fn(self.len(), slopes.ncols(), |t, k| slopes[(t, k)].powi(2));
        product(self.weights(sums).as_ref(), squares.as_ref())
    }

    /// Calls `visit` for each point with the weighted sums of the expansions' Sobol *functions*
    /// there, laid out as by [`variances`](Self::variances).
    pub(crate) fn projections(
        &self,
        sums: &[Sum],
        slopes: &Mat<f64>,
        points: &Points<'_>,
        mut visit: impl FnMut(usize, &Mat<f64>),
    ) {
        let (weights, values) = (self.weights(sums), self.at(points));
        for point in 0..points.len() {
            let part = |term: usize, k: usize| values[(point, term)] * slopes[(term, k)];
            let parts = Mat::from_fn(self.len(), slopes.ncols(), part);
            visit(point, &product(weights.as_ref(), parts.as_ref()));
        }
    }

    /// The weight of each term in each of the `sums`, which count factors as [`Sum::among`] does.
    fn weights(&self, sums: &[Sum]) -> Mat<f64> {
        let active = self.factors();
        let places = |term: &Term| -> Vec<usize> {
            self.factors_of(term).iter().map(|j| active.partition_point(|k| k < j)).collect()
        };
        let sets: Vec<_> = self.terms.iter().map(places).collect();
        Mat::from_fn(sums.len(), sets.len(), |sum, term| sums[sum].weight(&sets[term]))
    }

    fn factors_of(&self, term: &[(usize, usize)]) -> Vec<usize> {
        let mut factors: Vec<_> = term.iter().map(|&(place, _)| self.bases[place].factor).collect();
        factors.sort_unstable();
        factors.dedup();
        factors
    }
}

/// Some features of a regression.
struct Subset {
    kept: Vec<usize>,
    /// The variance of the residuals.
    error: f64,
    /// Minus twice the log-likelihood, plus the features' price.
    cost: f64,
}

/// Those of the `features` that are worth their price in a regression of the `outputs`.
fn eliminate(mut features: Mat<f64>, outputs: &[f64]) -> Option<Subset> {
    let (runs, count) = (outputs.len(), features.ncols());
    let mut targets = Mat::from_fn(runs, 1, |run, _| outputs[run]);
    let centre = |column: &mut [f64]| {
        let mean = mean(column);
        column.iter_mut().for_each(|value| *value -= mean);
    };
    (0..count).for_each(|column| centre(features.col_as_slice_mut(column)));
    centre(targets.col_as_slice_mut(0));
    let cholesky = Cholesky::new(product(features.transpose(), features.as_ref()), 0.0)?;
    let mut slopes = cholesky.solve(product(features.transpose(), targets.as_ref()));
    let mut inverse = cholesky.solve(Mat::identity(count, count));
    let mut squares = (targets - product(features.as_ref(), slopes.as_ref())).squared_norm_l2();

    let mut kept = Vec::from_iter(0..count);
    let mut best = Subset { kept: Vec::new(), error: f64::INFINITY, cost: f64::INFINITY };
    loop {
        let (n, size) = (runs as f64, kept.len() as f64);
        let error = squares / (n - size);
        let cost = n * (error + EXACT).ln() + PRICE * size;
        if cost <= best.cost {
            best = Subset { kept: kept.clone(), error, cost };
        }
        let rises = kept.iter().map(|&k| (slopes[(k, 0)].powi(2) / inverse[(k, k)], k));
        let Some((rise, weakest)) = rises.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Some(best);
        };
        // A step of Gaussian elimination takes it out of the slopes and of the inverse.
        kept.retain(|&k| k != weakest);
        squares += rise;
        for &j in &kept {
            let part = inverse[(j, weakest)] / inverse[(weakest, weakest)];
            slopes[(j, 0)] -= part * slopes[(weakest, 0)];
            kept.iter().for_each(|&i| inverse[(i, j)] -= part * inverse[(i, weakest)]);
        }
    }
}
