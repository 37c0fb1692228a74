//! A fitted control variate: what it adds to the sums of each row.

use std::sync::Arc;

use rayon::prelude::*;

use super::chaos::Chaos;
use super::points::{Points, runs_of};
use crate::Schedule;

/// What the even batches, or the odd ones, have learnt of an output.
#[derive(Clone, Debug)]
pub(super) struct Half {
    pub(super) chaos: Chaos,
    pub(super) r_squared: f64,
    /// β, from 0 for the plain estimator to 1 for full trust in the chaos.
    pub(super) weight: f64,
    /// The expectation of a row's statistics under the chaos.
    pub(super) expected: Vec<f64>,
}

/// With q a row's statistics and g the chaos of the *other* half, a row adds β·(E q(g) − q(g)).
/// Neither g nor β has seen that row, so this has mean 0 however poor they are.
#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub(super) points: Arc<Points>,
    pub(super) halves: [Half; 2],
}

impl Control {
    /// Adds the corrections of some `rows`, each with its batch, to those of the batches. Each batch
    /// takes its rows in order, so the sums have the same bits however the work is cut.
    pub(crate) fn add(&self, schedule: &Schedule, rows: &[(u64, usize)], corrections: &mut [f64]) {
        let design = schedule.design();
        for (parity, half) in self.halves.iter().enumerate().filter(|(_, half)| half.weight > 0.0) {
            let (rows, batches): (Vec<u64>, Vec<usize>) =
                rows.iter().filter(|(_, batch)| batch % 2 != parity).copied().unzip();
            let mut outputs = half.chaos.in_rows(&self.points, schedule, &rows);
            let mut dealt: Vec<Vec<_>> = (0..schedule.batch_count()).map(|_| Vec::new()).collect();
            for (place, outputs) in outputs.chunks_mut(design.runs_per_row()).enumerate() {
                dealt[batches[place]].push((rows[place], outputs));
            }
            corrections.par_chunks_mut(design.statistic_count()).zip(dealt).for_each(
                |(sums, rows)| {
                    rows.into_iter()
                        .for_each(|(row, outputs)| half.add_row(schedule, row, outputs, sums));
                },
            );
        }
    }

    /// Adds the correction of one `row` to its `statistics`.
    pub(crate) fn correct(&self, schedule: &Schedule, row: u64, statistics: &mut [f64]) {
        let half = &self.halves[1 - schedule.batches_of(row..row + 1)[0] % 2];
        if half.weight > 0.0 {
            let mut outputs = half.chaos.in_rows(&self.points, schedule, &[row]);
            half.add_row(schedule, row, &mut outputs, statistics);
        }
    }
}

impl Half {
    fn add_row(&self, schedule: &Schedule, row: u64, outputs: &mut [f64], sums: &mut [f64]) {
        let mut statistics = vec![0.0; sums.len()];
        schedule.design().add_row(schedule.row(row), outputs, &mut statistics);
        for ((sum, expected), found) in sums.iter_mut().zip(&self.expected).zip(statistics) {
            *sum += self.weight * (expected - found);
        }
    }
}

impl Chaos {
    /// The values in all runs of these `rows`.
    pub(super) fn in_rows(&self, points: &Points, schedule: &Schedule, rows: &[u64]) -> Vec<f64> {
        let runs: Vec<u64> = rows.iter().flat_map(|&row| runs_of(schedule, row)).collect();
        points.map(&runs, |points| self.at(points)).concat()
    }
}
