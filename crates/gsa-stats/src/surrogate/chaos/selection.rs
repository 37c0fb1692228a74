//! Forward selection of terms, by orthogonal least squares.
//!
//! There are far too many possible terms to try them all, so candidates grow from the terms that
//! are already chosen. A *parent* is a chosen term, or a chosen term with one axis left out. A
//! candidate is a parent times one polynomial, of any degree, in another axis. Skipping degrees
//! matters: an even function has no odd ones.
//!
//! Each round has three steps.
//!
//! 1. One matrix product gives the inner product of every candidate with the residual.
//! 2. The most promising are made orthogonal to the chosen terms.
//! 3. They join one by one, the largest fall in the sum of squares first. Each adds a line to the
//!    Cholesky factor of the Gram matrix, so nothing is factorised twice.

use std::collections::{BTreeMap, BTreeSet};

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatRef, Par};

use super::expansion::{BasisValues, Term, multiply};
use super::polynomials::PolynomialValues;

/// The least mean square of the part of a new term that is orthogonal to the chosen ones. With many
/// runs that is near 1. A term below the limit is nearly collinear with the others, and its
/// coefficient would be mostly noise.
const MIN_PIVOT: f64 = 0.002;
const MAX_PARENTS: usize = 128;
/// Among thousands of candidates that only fit noise, the best lowers the sum of squares by about
/// this many times their average.
const BEST_NOISE_GAIN: f64 = 10.0;
/// The prior weight of a candidate that the chosen terms give no reason to expect.
const MIN_PRIOR_WEIGHT: f64 = 0.05;

/// The most variance that a term may have, from its axes in any order.
type Bound<'a> = dyn Fn(&[(usize, usize)]) -> f64 + 'a;

/// Adds to the `first` terms of some `outputs` until there are `most`, or no more has a variance
/// above `rounding`. This is for gsa-surrogate, which has polynomials of its own.
///
/// Each axis has a column of `polynomials` for each degree from 1. A term is a list of axes, each
/// with its degree. The constant is implied.
pub fn select_terms(
    polynomials: Vec<Vec<Vec<f64>>>,
    outputs: &[f64],
    first: Vec<Vec<(usize, usize)>>,
    most: usize,
    rounding: f64,
) -> Vec<Vec<(usize, usize)>> {
    let basis = polynomials.into_iter().map(PolynomialValues).collect();
    let first = [Term::new()].into_iter().chain(first);
    let mut selection = ForwardSelection::new(&basis, outputs, outputs.len(), first);
    while selection.terms.len() <= most {
        let size = selection.terms.len();
        if !selection.grow((3 + size / 3).min(most + 1 - size), rounding, &|_| f64::MAX) {
            break;
        }
    }
    selection.terms.into_iter().skip(1).map(|(term, _)| term).collect()
}

/// leftᵀ·right, on one thread, so that the bits do not depend on the number of threads.
fn cross(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.ncols(), right.ncols());
    matmul(&mut product, Accum::Replace, left.transpose(), right, 1.0, Par::Seq);
    product
}

/// A least-squares fit to the training runs, to which terms can be added.
pub(super) struct ForwardSelection<'a> {
    basis: &'a BasisValues,
    /// How many of the runs train the fit. The rest validate it.
    training_runs: usize,
    pub(super) terms: Vec<(Term, f64)>,
    /// The values of the terms in all runs, term after term.
    columns: Vec<f64>,
    /// The lower Cholesky factor of their Gram matrix.
    cholesky: Mat<f64>,
    residuals: Mat<f64>,
}

/// A term that may join the fit.
struct Candidate {
    term: Term,
    /// The most variance that it may have.
    bound: f64,
    /// From 0 to 1: the factor by which its gain is discounted, for the risk that it only fits
    /// noise.
    prior_weight: f64,
}

impl<'a> ForwardSelection<'a> {
    /// Fits the `terms`, of which the first is the constant. Nearly collinear ones are left out.
    pub(super) fn new(
        basis: &'a BasisValues,
        outputs: &[f64],
        training_runs: usize,
        terms: impl IntoIterator<Item = Term>,
    ) -> Self {
        let residuals = Mat::from_fn(outputs.len(), 1, |run, _| outputs[run]);
        let cholesky = Mat::new();
        let mut fit = Self {
            basis,
            training_runs,
            terms: Vec::new(),
            columns: Vec::new(),
            cholesky,
            residuals,
        };
        let terms: Vec<Term> = terms.into_iter().collect();
        for block in terms.chunks(64) {
            let mut places = 0..block.len();
            fit.admit(block, |_, squares| places.find(|&k| squares(k).is_some()));
        }
        // The second pass is iterative refinement, which regains the digits that the normal
        // equations lose.
        (0..2).for_each(|_| fit.solve());
        fit
    }

    /// The residuals of the validation runs.
    pub(super) fn validation_residuals(&self) -> &[f64] {
        &self.residuals.col_as_slice(0)[self.training_runs..]
    }

    /// Their mean square.
    pub(super) fn validation_error(&self) -> f64 {
        self.validation_residuals().iter().map(|r| r * r).sum::<f64>()
            / self.validation_residuals().len() as f64
    }

    /// Adds up to `count` terms, and says whether it found any. A term's variance must be above
    /// `rounding`, and at most its `bound`.
    pub(super) fn grow(&mut self, count: usize, rounding: f64, bound: &Bound<'_>) -> bool {
        let candidates = self.shortlist(2 * count + 8, bound);
        let terms: Vec<Term> = candidates.iter().map(|candidate| candidate.term.clone()).collect();
        let before = self.terms.len();
        self.admit(&terms, |admitted, squares| {
            let merit = |(k, candidate): (usize, &Candidate)| {
                let (gain, square) = squares(k)?;
                let fits = square > rounding && square <= candidate.bound;
                fits.then_some((k, gain * candidate.prior_weight))
            };
            let best =
                candidates.iter().enumerate().filter_map(merit).max_by(|a, b| a.1.total_cmp(&b.1));
            best.filter(|_| admitted < count).map(|(k, _)| k)
        });
        self.solve();
        self.terms.len() > before
    }

    fn matrix<'m>(&self, columns: &'m [f64]) -> MatRef<'m, f64> {
        let runs = self.residuals.nrows();
        MatRef::from_column_major_slice(columns, runs, columns.len() / runs)
    }

    /// The values of `terms` in the first `scale.len()` runs, term after term, each multiplied by
    /// `scale` run by run.
    fn evaluate<'t>(
        &self,
        terms: impl ExactSizeIterator<Item = &'t Term>,
        scale: &[f64],
    ) -> Vec<f64> {
        let mut columns = Vec::with_capacity(terms.len() * scale.len());
        for term in terms {
            let start = columns.len();
            columns.extend_from_slice(scale);
            multiply(&mut columns[start..], term, self.basis);
        }
        columns
    }

    /// Adds some of the `terms`, one at a time, until `pick` returns `None`.
    ///
    /// `pick` returns the position of the next. It gets the number added so far, and a function
    /// that rates the term at a position: by how much it would lower the sum of squares, and its
    /// squared coefficient. That function gives `None` for a collinear term.
    fn admit(
        &mut self,
        terms: &[Term],
        mut pick: impl FnMut(usize, &dyn Fn(usize) -> Option<(f64, f64)>) -> Option<usize>,
    ) {
        let (runs, old) = (self.residuals.nrows(), self.terms.len());
        let columns = self.evaluate(terms.iter(), &vec![1.0; runs]);
        let new = self.matrix(&columns).subrows(0, self.training_runs);
        let mut projections = cross(self.matrix(&self.columns).subrows(0, self.training_runs), new);
        solve_lower_triangular_in_place(self.cholesky.as_ref(), projections.as_mut(), Par::Seq);
        let mut gram = cross(new, new) - cross(projections.as_ref(), projections.as_ref());
        let mut product = cross(new, self.residuals.subrows(0, self.training_runs));

        // Cholesky's elimination on the new terms, with the pivots in the order that `pick`
        // chooses.
        let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
        while let Some(k) = pick(pivots.len(), &|k| {
            let (pivot_square, product) = (gram[(k, k)], product[(k, 0)]);
            (pivot_square >= MIN_PIVOT * self.training_runs as f64)
                .then(|| (product * product / pivot_square, (product / pivot_square).powi(2)))
        }) {
            let root = gram[(k, k)].sqrt();
            let pivot: Vec<f64> = gram.col_as_slice(k).iter().map(|entry| entry / root).collect();
            let subtract = |column: &mut [f64], times: f64| {
                column.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= times * pivot);
            };
            (0..terms.len()).for_each(|j| subtract(gram.col_as_slice_mut(j), pivot[j]));
            let times = product[(k, 0)] / root;
            subtract(product.col_as_slice_mut(0), times);
            pivots.push((k, pivot));
            self.terms.push((terms[k].clone(), 0.0));
            self.columns.extend_from_slice(&columns[k * runs..][..runs]);
        }
        self.cholesky.resize_with(self.terms.len(), self.terms.len(), |i, j| {
            match j.checked_sub(old) {
                _ if j > i => 0.0,
                Some(step) => pivots[step].1[pivots[i - old].0],
                None => projections[(j, pivots[i - old].0)],
            }
        });
    }

    /// Regresses the residuals on the terms, and adds the result to the coefficients.
    fn solve(&mut self) {
        let columns = self.matrix(&self.columns);
        let mut step = cross(
            columns.subrows(0, self.training_runs),
            self.residuals.subrows(0, self.training_runs),
        );
        solve_lower_triangular_in_place(self.cholesky.as_ref(), step.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.cholesky.transpose(), step.as_mut(), Par::Seq);
        matmul(&mut self.residuals, Accum::Add, columns, &step, -1.0, Par::Seq);
        self.terms.iter_mut().zip(step.col_as_slice(0)).for_each(|((_, c), step)| *c += step);
    }

    /// The parents with the most variance. A parent's variance is that of the chosen terms that it
    /// comes from.
    fn parents(&self) -> Vec<(Term, f64)> {
        // The polynomials of degree 1 and 2 are always offered as parents. Otherwise two inputs
        // that interact but have no main effects would never be found.
        let lowest = (0..self.basis.len()).flat_map(|axis| [vec![(axis, 1)], vec![(axis, 2)]]);
        let lowest = lowest.filter(|term| term[0].1 <= self.basis[term[0].0].degree());
        let mut weights: BTreeMap<Term, f64> = lowest.map(|term| (term, 0.0)).collect();
        weights.insert(Term::new(), f64::INFINITY);
        for (term, coefficient) in &self.terms[1..] {
            for left_out in 0..=term.len() {
                let parent = term.iter().enumerate().filter(|(place, _)| *place != left_out);
                *weights.entry(parent.map(|(_, &part)| part).collect()).or_default() +=
                    coefficient * coefficient;
            }
        }
        let mut parents: Vec<_> = weights.into_iter().collect();
        parents.sort_by(|a, b| b.1.total_cmp(&a.1));
        parents.truncate(MAX_PARENTS);
        parents
    }

    /// For each axis and degree, the share of the variance in the terms that hold that polynomial.
    ///
    /// If the function were a product of functions of one input, a candidate's variance would be
    /// about its parent's variance times this share. That expectation sets its prior weight.
    fn polynomial_shares(&self) -> Vec<Vec<f64>> {
        let mut shares: Vec<_> = self.basis.iter().map(|axis| vec![0.0; axis.degree()]).collect();
        let variance: f64 = self.terms[1..].iter().map(|(_, c)| c * c).sum();
        for (term, c) in &self.terms {
            term.iter().for_each(|&(axis, degree)| shares[axis][degree - 1] += c * c / variance);
        }
        shares
    }

    /// The `count` candidates with the largest estimated variance times prior weight.
    fn shortlist(&self, count: usize, bound_of: &Bound<'_>) -> Vec<Candidate> {
        let (runs, parents, shares) =
            (self.training_runs as f64, self.parents(), self.polynomial_shares());
        let residuals = &self.residuals.col_as_slice(0)[..self.training_runs];
        let noise = BEST_NOISE_GAIN * residuals.iter().map(|r| r * r).sum::<f64>() / (runs * runs);
        let weighted = self.evaluate(parents.iter().map(|(parent, _)| parent), residuals);
        let polynomials: Vec<&[f64]> = self
            .basis
            .iter()
            .flat_map(|axis| axis.columns())
            .map(|column| &column[..self.training_runs])
            .collect();
        let products = cross(
            MatRef::from_column_major_slice(
                &polynomials.concat(),
                self.training_runs,
                polynomials.len(),
            ),
            MatRef::from_column_major_slice(&weighted, self.training_runs, parents.len()),
        );

        let mut ranked = Vec::new();
        for (column, (parent, weight)) in parents.iter().enumerate() {
            let mut products = products.col_as_slice(column);
            for (axis, shares) in shares.iter().enumerate() {
                let products = products.split_off(..shares.len()).unwrap_or_default();
                let Err(place) = parent.binary_search_by_key(&axis, |part| part.0) else {
                    continue;
                };
                let bound = bound_of(&[parent, &[(axis, 1)][..]].concat());
                for (degree, (product, share)) in (1..).zip(products.iter().zip(shares)) {
                    let (square, expected) = ((product / runs).powi(2), weight * share);
                    let likely =
                        if parent.is_empty() { 1.0 } else { expected / (expected + noise) };
                    let prior_weight = MIN_PRIOR_WEIGHT + (1.0 - MIN_PRIOR_WEIGHT) * likely;
                    if square <= bound {
                        let recipe = (parent, place, (axis, degree));
                        ranked.push((square * prior_weight, recipe, bound, prior_weight));
                    }
                }
            }
        }
        // Keep extra ones, since the same term can come from several parents.
        if ranked.len() > 4 * count {
            ranked.select_nth_unstable_by(4 * count, |a, b| b.0.total_cmp(&a.0));
            ranked.truncate(4 * count);
        }
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen: BTreeSet<Term> = self.terms.iter().map(|(term, _)| term.clone()).collect();
        let candidates =
            ranked.into_iter().filter_map(|(_, (parent, place, part), bound, prior_weight)| {
                let term = [&parent[..place], &[part], &parent[place..]].concat();
                seen.insert(term.clone()).then_some(Candidate { term, bound, prior_weight })
            });
        candidates.take(count).collect()
    }
}
