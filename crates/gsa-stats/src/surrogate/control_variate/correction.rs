//! A fitted control variate: what it adds to the sums of each row.
//!
//! Let f be the model, q(f) the statistics of a row, and g the chaos of the *other* fold. The row
//! adds β·(E q(g) − q(g)). Neither g nor β has seen that row, so this has mean 0 however poor they
//! are.
//!
//! A second correction removes more noise. Write f = g + r, and let h = Σ gᵤ be the sum of g's
//! leading Sobol terms. As q is quadratic, q(f) − q(g) holds the cross term q(h + r) − q(h) − q(r),
//! which the design estimates from differences of runs. But each gᵤ is known, so every single run
//! also gives an estimate of it, from 2·r·gᵤ. Both have the same expectation and the second is less
//! noisy, so the row adds β times their difference.

use std::sync::Arc;

use gsa_core::Decomposition;
use rayon::prelude::*;

use super::points::{Points, runs_of};
use crate::Schedule;
use crate::analysis::{Correction, RowOutputs};
use crate::surrogate::chaos::Chaos;
use crate::units::Units;

/// The runs whose polynomials are held at once.
const RUNS_AT_ONCE: usize = 1 << 16;

/// What was fitted to one fold: the even batches, or the odd ones.
#[derive(Clone, Debug)]
pub(super) struct FoldFit {
    pub(super) chaos: Chaos,
    /// Its leading Sobol terms gᵤ, each with its set of factors u.
    pub(super) leading_terms: Vec<(Vec<usize>, Chaos)>,
    pub(super) r_squared: f64,
    /// β, from 0 for the plain estimator to 1 for full trust in the chaos.
    pub(super) weight: f64,
    /// The expectation of a row's statistics under the chaos.
    pub(super) expected: Vec<f64>,
}

/// The fits of both folds. Each corrects the rows of the other.
#[derive(Clone, Debug)]
pub(super) struct CrossFitted {
    pub(super) points: Arc<Points>,
    pub(super) units: Units,
    pub(super) folds: [FoldFit; 2],
}

impl Correction for CrossFitted {
    fn is_active(&self) -> bool {
        self.folds.iter().any(|fold| fold.weight > 0.0)
    }

    fn units(&self) -> Units {
        self.units
    }

    fn bias_bound(&self) -> f64 {
        let active = self.folds.iter().filter(|fold| fold.weight > 0.0);
        active.map(|fold| fold.weight * fold.chaos.decomposition_error()).fold(0.0, f64::max)
    }

    fn add_rows(&self, schedule: &Schedule, rows: &[RowOutputs<'_>], corrections: &mut [f64]) {
        let design = schedule.design();
        let per_row = design.runs_per_row();
        for (parity, fold) in self.folds.iter().enumerate().filter(|(_, fold)| fold.weight > 0.0) {
            let rows: Vec<_> = rows.iter().filter(|row| row.batch % 2 != parity).collect();
            for rows in rows.chunks(RUNS_AT_ONCE.div_ceil(per_row)) {
                let columns = self.columns(fold, schedule, rows.iter().map(|row| row.number));
                let batches = corrections.par_chunks_mut(design.statistic_count()).enumerate();
                batches.for_each(|(batch, sums)| {
                    for (place, row) in
                        rows.iter().enumerate().filter(|(_, row)| row.batch == batch)
                    {
                        let values = columns.iter().map(|all| &all[place * per_row..][..per_row]);
                        self.correct(fold, schedule, row, &Vec::from_iter(values), sums);
                    }
                });
            }
        }
    }

    fn add_row(&self, schedule: &Schedule, row: RowOutputs<'_>, statistics: &mut [f64]) {
        let fold = &self.folds[1 - row.batch % 2];
        if fold.weight > 0.0 {
            let columns = self.columns(fold, schedule, [row.number]);
            let values: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
            self.correct(fold, schedule, &row, &values, statistics);
        }
    }
}

impl CrossFitted {
    /// The values of a `fold`'s chaos in all runs of some `rows`, and then those of each of its
    /// leading terms.
    fn columns(
        &self,
        fold: &FoldFit,
        schedule: &Schedule,
        rows: impl IntoIterator<Item = u64>,
    ) -> Vec<Vec<f64>> {
        let runs: Vec<u64> = rows.into_iter().flat_map(|row| runs_of(schedule, row)).collect();
        let terms = fold.leading_terms.iter().map(|(_, term)| term);
        let functions: Vec<&Chaos> = std::iter::once(&fold.chaos).chain(terms).collect();
        self.points.columns(&runs, functions.len(), |points, k| functions[k].predict(points))
    }

    /// Adds one row's correction to `sums`. `values` are the row's part of the [`Self::columns`].
    fn correct(
        &self,
        fold: &FoldFit,
        schedule: &Schedule,
        &RowOutputs { number, outputs, .. }: &RowOutputs<'_>,
        values: &[&[f64]],
        sums: &mut [f64],
    ) {
        let (design, g, terms) = (schedule.design(), values[0], &values[1..]);
        let q = |mut outputs: Vec<f64>| {
            let mut statistics = vec![0.0; design.statistic_count()];
            design.add_row(schedule.row(number), &mut outputs, &mut statistics);
            statistics
        };
        let mut add_difference = |added: &[f64], taken: &[f64]| {
            for ((sum, added), taken) in sums.iter_mut().zip(added).zip(taken) {
                *sum += fold.weight * (added - taken);
            }
        };
        add_difference(&fold.expected, &q(g.to_vec()));

        let mut r = outputs.to_vec();
        self.units.convert(&mut r);
        r.iter_mut().zip(g).for_each(|(r, g)| *r -= g);
        let products = fold.leading_terms.iter().zip(terms).map(|((factors, _), term)| {
            let sum: f64 = r.iter().zip(*term).map(|(r, term)| r * term).sum();
            (factors.clone(), 2.0 * sum / r.len() as f64)
        });
        if let Some(mut direct) = design.expected_row(&Decomposition::new(0.0, products)) {
            let h: Vec<f64> =
                (0..r.len()).map(|k| terms.iter().map(|term| term[k]).sum()).collect();
            let with_both = q(h.iter().zip(&r).map(|(h, r)| h + r).collect());
            direct.iter_mut().zip(q(r)).for_each(|(direct, of_r)| *direct += of_r);
            let by_differences = with_both.iter().zip(q(h)).map(|(both, of_h)| both - of_h);
            add_difference(&direct, &Vec::from_iter(by_differences));
        }
    }
}
