//! A fitted control variate: what it adds to the sums of each row.
//!
//! With q a row's statistics and g the chaos of the *other* half, a row adds β·(E q(g) − q(g)).
//! Neither g nor β has seen that row, so this has mean 0 however poor they are.
//!
//! What noise is left comes mostly from products of the residual r = f − g with h, the sum of g's
//! leading Sobol terms gᵤ. The design finds them by differences of runs, as q(h + r) − q(h) − q(r).
//! But each gᵤ is known, so every run gives 2·r·gᵤ directly. The two have the same expectation, and
//! the row swaps the first for the second.

use std::sync::Arc;

use gsa_core::Decomposition;
use rayon::prelude::*;

use super::chaos::Chaos;
use super::points::{Points, runs_of};
use crate::Schedule;
use crate::analysis::tally::Units;

/// The runs whose polynomials are held at once.
const RUNS_AT_ONCE: usize = 1 << 16;

/// What the even batches, or the odd ones, have learnt of an output.
#[derive(Clone, Debug)]
pub(super) struct Half {
    pub(super) chaos: Chaos,
    /// Its leading Sobol terms, each after its factors.
    pub(super) leading: Vec<(Vec<usize>, Chaos)>,
    pub(super) r_squared: f64,
    /// β, from 0 for the plain estimator to 1 for full trust in the chaos.
    pub(super) weight: f64,
    /// The expectation of a row's statistics under the chaos.
    pub(super) expected: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub(super) points: Arc<Points>,
    pub(super) units: Units,
    pub(super) halves: [Half; 2],
}

/// A row's number, its batch, and its outputs as the model gave them.
type Row<'a> = (u64, usize, &'a [f64]);

impl Control {
    /// Adds the corrections of some `rows` to those of their batches. Each batch takes its rows in
    /// order, so the sums have the same bits however the work is cut.
    pub(crate) fn add(&self, schedule: &Schedule, rows: &[Row<'_>], corrections: &mut [f64]) {
        let design = schedule.design();
        let per_row = design.runs_per_row();
        for (parity, half) in self.halves.iter().enumerate().filter(|(_, half)| half.weight > 0.0) {
            let rows: Vec<_> = rows.iter().filter(|row| row.1 % 2 != parity).collect();
            for rows in rows.chunks(RUNS_AT_ONCE.div_ceil(per_row)) {
                let columns = self.columns(half, schedule, rows.iter().map(|row| row.0));
                let batches = corrections.par_chunks_mut(design.statistic_count()).enumerate();
                batches.for_each(|(batch, sums)| {
                    for (place, row) in rows.iter().enumerate().filter(|(_, row)| row.1 == batch) {
                        let values = columns.iter().map(|all| &all[place * per_row..][..per_row]);
                        self.add_row(half, schedule, row, &Vec::from_iter(values), sums);
                    }
                });
            }
        }
    }

    /// Adds the correction of one `row` with these `outputs` to its `statistics`.
    pub(crate) fn correct(
        &self,
        schedule: &Schedule,
        row: u64,
        outputs: &[f64],
        statistics: &mut [f64],
    ) {
        let batch = schedule.batches_of(row..row + 1)[0];
        let half = &self.halves[1 - batch % 2];
        if half.weight > 0.0 {
            let columns = self.columns(half, schedule, [row]);
            let values: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
            self.add_row(half, schedule, &(row, batch, outputs), &values, statistics);
        }
    }

    /// The values in all runs of some `rows`: of a `half`'s chaos, and then of its leading terms.
    fn columns(
        &self,
        half: &Half,
        schedule: &Schedule,
        rows: impl IntoIterator<Item = u64>,
    ) -> Vec<Vec<f64>> {
        let runs: Vec<u64> = rows.into_iter().flat_map(|row| runs_of(schedule, row)).collect();
        let terms = half.leading.iter().map(|(_, term)| term);
        let functions: Vec<&Chaos> = std::iter::once(&half.chaos).chain(terms).collect();
        self.points.columns(&runs, functions.len(), |points, k| functions[k].at(points))
    }

    fn add_row(
        &self,
        half: &Half,
        schedule: &Schedule,
        &(number, _, outputs): &Row<'_>,
        values: &[&[f64]],
        sums: &mut [f64],
    ) {
        let (design, g, terms) = (schedule.design(), values[0], &values[1..]);
        let q = |mut outputs: Vec<f64>| {
            let mut statistics = vec![0.0; design.statistic_count()];
            design.add_row(schedule.row(number), &mut outputs, &mut statistics);
            statistics
        };
        let mut swap = |added: &[f64], taken: &[f64]| {
            for ((sum, added), taken) in sums.iter_mut().zip(added).zip(taken) {
                *sum += half.weight * (added - taken);
            }
        };
        swap(&half.expected, &q(g.to_vec()));

        let mut r = outputs.to_vec();
        self.units.convert(&mut r);
        r.iter_mut().zip(g).for_each(|(r, g)| *r -= g);
        let products = half.leading.iter().zip(terms).map(|((factors, _), term)| {
            let sum: f64 = r.iter().zip(*term).map(|(r, term)| r * term).sum();
            (factors.clone(), 2.0 * sum / r.len() as f64)
        });
        if let Some(mut direct) = design.expected_row(&Decomposition::new(0.0, products)) {
            let h: Vec<f64> =
                (0..r.len()).map(|k| terms.iter().map(|term| term[k]).sum()).collect();
            let with_both = q(h.iter().zip(&r).map(|(h, r)| h + r).collect());
            direct.iter_mut().zip(q(r)).for_each(|(direct, of_r)| *direct += of_r);
            let by_differences = with_both.iter().zip(q(h)).map(|(both, of_h)| both - of_h);
            swap(&direct, &Vec::from_iter(by_differences));
        }
    }
}
