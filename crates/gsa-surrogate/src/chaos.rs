//! Sparse polynomial chaos: a few products of orthonormal polynomials.

use std::sync::Arc;

use faer::Mat;

use crate::algebra::product;
use crate::basis::Basis;
use crate::runs::{Points, Runs};
use crate::sum::Sum;

/// A product of polynomials: places among the bases, in rising order, each with a degree from 1.
type Term = Vec<(usize, usize)>;

/// The terms of a chaos, the constant aside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    bases: Vec<Arc<Basis>>,
    terms: Vec<Term>,
}

impl Terms {
    pub(crate) fn select(bases: &[Arc<Basis>], _runs: &Runs) -> Self {
        Self { bases: bases.to_vec(), terms: Vec::new() }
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
