//! Greedy choice of terms by orthogonal least squares.
//!
//! A candidate is a *stem*, which is a chosen term or one with an axis left out, times any one
//! polynomial of another axis. One matrix product correlates all of them with the residual, so the
//! search can skip degrees, as an even function needs. The best are then made orthogonal to the
//! chosen terms, and join a growing Cholesky factor one by one.

use std::collections::{BTreeMap, BTreeSet};

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatRef, Par};

use super::ceilings::Ceilings;
use super::chaos::{Axis, Table, Term, factors_of, multiply};

/// A term that the runs barely tell from the chosen ones would get a wild coefficient. This is the
/// least mean square of its own part, which is 1 in the limit of many runs.
const LEAST_NOVELTY: f64 = 0.002;
const MAX_STEMS: usize = 128;
/// Of thousands of candidates that are only noise, the best seems to gain this many times the mean.
const LUCK: f64 = 10.0;
/// How far the gain of a candidate is believed if the chosen terms give no reason to expect it.
const LEAST_CREDIT: f64 = 0.05;

/// leftᵀ·right. All algebra is on one thread, so that its bits do not depend on their number.
fn cross(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.ncols(), right.ncols());
    matmul(&mut product, Accum::Replace, left.transpose(), right, 1.0, Par::Seq);
    product
}

/// The least-squares fit of some terms to the leading runs of a sample.
pub(super) struct Pursuit<'a> {
    table: &'a Table,
    /// The runs that are fitted. The others validate.
    fitted: usize,
    pub(super) terms: Vec<(Term, f64)>,
    /// The values of the terms in all runs, term after term.
    columns: Vec<f64>,
    /// The lower Cholesky factor of their Gram matrix.
    cholesky: Mat<f64>,
    residuals: Mat<f64>,
}

/// A term that may join, the most variance that it may take, and how far its gain is believed.
struct Candidate {
    term: Term,
    ceiling: f64,
    credit: f64,
}

impl<'a> Pursuit<'a> {
    /// Fits those of the `terms` that the runs tell apart. The first is the constant.
    pub(super) fn new(
        table: &'a Table,
        outputs: &[f64],
        fitted: usize,
        terms: impl IntoIterator<Item = Term>,
    ) -> Self {
        let residuals = Mat::from_fn(outputs.len(), 1, |run, _| outputs[run]);
        let cholesky = Mat::new();
        let mut fit =
            Self { table, fitted, terms: Vec::new(), columns: Vec::new(), cholesky, residuals };
        let terms: Vec<Term> = terms.into_iter().collect();
        for block in terms.chunks(64) {
            let mut places = 0..block.len();
            fit.admit(block, |_, squares| places.find(|&k| squares(k).is_some()));
        }
        // The second pass regains the digits that the normal equations lose.
        (0..2).for_each(|_| fit.solve());
        fit
    }

    /// The residuals of the runs that are not fitted.
    pub(super) fn unseen(&self) -> &[f64] {
        &self.residuals.col_as_slice(0)[self.fitted..]
    }

    /// Their mean square.
    pub(super) fn validation_error(&self) -> f64 {
        self.unseen().iter().map(|r| r * r).sum::<f64>() / self.unseen().len() as f64
    }

    /// Adds up to `count` terms, and says whether it found any.
    pub(super) fn grow(&mut self, count: usize, axes: &[Axis], ceilings: &Ceilings) -> bool {
        let candidates = self.shortlist(2 * count + 8, axes, ceilings);
        let terms: Vec<Term> = candidates.iter().map(|candidate| candidate.term.clone()).collect();
        let before = self.terms.len();
        self.admit(&terms, |admitted, squares| {
            let merit = |(k, candidate): (usize, &Candidate)| {
                let (gain, square) = squares(k)?;
                let fits = square > ceilings.rounding && square <= candidate.ceiling;
                fits.then_some((k, gain * candidate.credit))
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

    /// The values of `terms`, each times `scale`, in as many runs as that has.
    fn evaluate<'t>(
        &self,
        terms: impl ExactSizeIterator<Item = &'t Term>,
        scale: &[f64],
    ) -> Vec<f64> {
        let mut columns = Vec::with_capacity(terms.len() * scale.len());
        for term in terms {
            let start = columns.len();
            columns.extend_from_slice(scale);
            multiply(&mut columns[start..], term, self.table);
        }
        columns
    }

    /// Admits the terms that `pick` names, one at a time. It is told how many have joined, and for
    /// a term that can: the fall in the sum of squares, and its squared coefficient.
    fn admit(
        &mut self,
        terms: &[Term],
        mut pick: impl FnMut(usize, &dyn Fn(usize) -> Option<(f64, f64)>) -> Option<usize>,
    ) {
        let (runs, old) = (self.residuals.nrows(), self.terms.len());
        let columns = self.evaluate(terms.iter(), &vec![1.0; runs]);
        let new = self.matrix(&columns).subrows(0, self.fitted);
        let mut along = cross(self.matrix(&self.columns).subrows(0, self.fitted), new);
        solve_lower_triangular_in_place(self.cholesky.as_ref(), along.as_mut(), Par::Seq);
        let mut gram = cross(new, new) - cross(along.as_ref(), along.as_ref());
        let mut pull = cross(new, self.residuals.subrows(0, self.fitted));

        let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
        while let Some(k) = pick(pivots.len(), &|k| {
            let (own, pull) = (gram[(k, k)], pull[(k, 0)]);
            (own >= LEAST_NOVELTY * self.fitted as f64)
                .then(|| (pull * pull / own, (pull / own).powi(2)))
        }) {
            let root = gram[(k, k)].sqrt();
            let pivot: Vec<f64> = gram.col_as_slice(k).iter().map(|entry| entry / root).collect();
            let subtract = |column: &mut [f64], times: f64| {
                column.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= times * pivot);
            };
            (0..terms.len()).for_each(|j| subtract(gram.col_as_slice_mut(j), pivot[j]));
            let times = pull[(k, 0)] / root;
            subtract(pull.col_as_slice_mut(0), times);
            pivots.push((k, pivot));
            self.terms.push((terms[k].clone(), 0.0));
            self.columns.extend_from_slice(&columns[k * runs..][..runs]);
        }
        self.cholesky.resize_with(self.terms.len(), self.terms.len(), |i, j| {
            match j.checked_sub(old) {
                _ if j > i => 0.0,
                Some(step) => pivots[step].1[pivots[i - old].0],
                None => along[(j, pivots[i - old].0)],
            }
        });
    }

    /// Moves into the coefficients all that the terms can explain of the residuals.
    fn solve(&mut self) {
        let columns = self.matrix(&self.columns);
        let mut step =
            cross(columns.subrows(0, self.fitted), self.residuals.subrows(0, self.fitted));
        solve_lower_triangular_in_place(self.cholesky.as_ref(), step.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.cholesky.transpose(), step.as_mut(), Par::Seq);
        matmul(&mut self.residuals, Accum::Add, columns, &step, -1.0, Par::Seq);
        self.terms.iter_mut().zip(step.col_as_slice(0)).for_each(|((_, c), step)| *c += step);
    }

    /// The weightiest stems, each with the part of the variance in the terms that it comes from.
    fn stems(&self) -> Vec<(Term, f64)> {
        // With the lowest polynomials among them, a pair is found that has no main effects.
        let lowest = (0..self.table.len()).flat_map(|axis| [vec![(axis, 1)], vec![(axis, 2)]]);
        let lowest = lowest.filter(|term| term[0].1 <= self.table[term[0].0].len());
        let mut weights: BTreeMap<Term, f64> = lowest.map(|term| (term, 0.0)).collect();
        weights.insert(Term::new(), f64::INFINITY);
        for (term, coefficient) in &self.terms[1..] {
            for left_out in 0..=term.len() {
                let stem = term.iter().enumerate().filter(|(place, _)| *place != left_out);
                *weights.entry(stem.map(|(_, &part)| part).collect()).or_default() +=
                    coefficient * coefficient;
            }
        }
        let mut stems: Vec<_> = weights.into_iter().collect();
        stems.sort_by(|a, b| b.1.total_cmp(&a.1));
        stems.truncate(MAX_STEMS);
        stems
    }

    /// For each axis and degree, the part of the variance in the terms that hold that polynomial.
    /// If the function were a product, a term would weigh its stem's weight times this.
    fn parts(&self) -> Vec<Vec<f64>> {
        let mut parts: Vec<_> = self.table.iter().map(|axis| vec![0.0; axis.len()]).collect();
        let variance: f64 = self.terms[1..].iter().map(|(_, c)| c * c).sum();
        for (term, c) in &self.terms {
            term.iter().for_each(|&(axis, degree)| parts[axis][degree - 1] += c * c / variance);
        }
        parts
    }

    /// The `count` candidates that promise most.
    fn shortlist(&self, count: usize, axes: &[Axis], ceilings: &Ceilings) -> Vec<Candidate> {
        let (runs, stems, parts) = (self.fitted as f64, self.stems(), self.parts());
        let residuals = &self.residuals.col_as_slice(0)[..self.fitted];
        let noise = LUCK * residuals.iter().map(|r| r * r).sum::<f64>() / (runs * runs);
        let weighted = self.evaluate(stems.iter().map(|(stem, _)| stem), residuals);
        let polynomials: Vec<&[f64]> =
            self.table.iter().flatten().map(|column| &column[..self.fitted]).collect();
        let pulls = cross(
            MatRef::from_column_major_slice(&polynomials.concat(), self.fitted, polynomials.len()),
            MatRef::from_column_major_slice(&weighted, self.fitted, stems.len()),
        );

        let mut ranked = Vec::new();
        for (column, (stem, weight)) in stems.iter().enumerate() {
            let mut pulls = pulls.col_as_slice(column);
            for (axis, parts) in parts.iter().enumerate() {
                let pulls = pulls.split_off(..parts.len()).unwrap_or_default();
                let Err(place) = stem.binary_search_by_key(&axis, |part| part.0) else { continue };
                let ceiling = ceilings.of(&factors_of(&[stem, &[(axis, 1)][..]].concat(), axes));
                for (degree, (pull, part)) in (1..).zip(pulls.iter().zip(parts)) {
                    let (square, expected) = ((pull / runs).powi(2), weight * part);
                    let likely = if stem.is_empty() { 1.0 } else { expected / (expected + noise) };
                    let credit = LEAST_CREDIT + (1.0 - LEAST_CREDIT) * likely;
                    if square <= ceiling {
                        let recipe = (stem, place, (axis, degree));
                        ranked.push((square * credit, recipe, ceiling, credit));
                    }
                }
            }
        }
        // A term can come from several stems.
        if ranked.len() > 4 * count {
            ranked.select_nth_unstable_by(4 * count, |a, b| b.0.total_cmp(&a.0));
            ranked.truncate(4 * count);
        }
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen: BTreeSet<Term> = self.terms.iter().map(|(term, _)| term.clone()).collect();
        let candidates =
            ranked.into_iter().filter_map(|(_, (stem, place, part), ceiling, credit)| {
                let term = [&stem[..place], &[part], &stem[place..]].concat();
                seen.insert(term.clone()).then_some(Candidate { term, ceiling, credit })
            });
        candidates.take(count).collect()
    }
}
