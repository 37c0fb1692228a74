//! The draws X, X′, … of some rows, and the design points that mix them.

use std::cmp::Reverse;
use std::ops::Range;

use gsa_core::Runs;

use super::scores::ScoreSampler;
use crate::distribution::{normal_cdf, normal_quantile};
use crate::inputs::{Block, Conditioner};
use crate::random::clamp_score;
use crate::{Inputs, Schedule};

/// The scores made at once. So many stay in the first-level cache until they are copied into
/// columns.
const SCORES_AT_ONCE: usize = 1024;

/// The draws of some consecutive rows.
pub(super) struct Draws<'a> {
    inputs: &'a Inputs,
    schedule: &'a Schedule,
    first_row: u64,
    draws_per_row: usize,
    /// For each input, its draws, row after row.
    values: Vec<Vec<f64>>,
    /// For each block of the copula, the normal scores of its members: draw after draw, row after
    /// row.
    normal_scores: Vec<Vec<f64>>,
}

impl<'a> Draws<'a> {
    /// The draws of the rows that hold `runs`, which must not be empty.
    pub(super) fn covering(
        inputs: &'a Inputs,
        schedule: &'a Schedule,
        scores: &ScoreSampler,
        runs: &Range<u64>,
    ) -> Self {
        let rows = schedule.locate(runs.start).0..schedule.locate(runs.end - 1).0 + 1;
        let draws_per_row = schedule.runs(rows.start).draw_count();
        let mut values = uniform_scores(inputs, schedule, scores, rows.clone(), draws_per_row);
        let blocks = inputs.correlated_blocks();
        let normal_scores = blocks.iter().map(|block| correlate(block, &mut values)).collect();
        for (input, column) in inputs.as_slice().iter().zip(&mut values) {
            input.distribution.quantiles(column);
        }
        Self { inputs, schedule, first_row: rows.start, draws_per_row, values, normal_scores }
    }

    /// The values of `input` in X, X′, … of `row`.
    pub(super) fn of(&self, row: u64, input: usize) -> &[f64] {
        &self.values[input][self.places(row)]
    }

    fn places(&self, row: u64) -> Range<usize> {
        let start = (row - self.first_row) as usize * self.draws_per_row;
        start..start + self.draws_per_row
    }

    /// Sets `columns`, one for each input, to the points of `runs`.
    pub(super) fn mix(&self, runs: Range<u64>, columns: &mut [&mut [f64]]) {
        let (inputs, schedule) = (self.inputs, self.schedule);
        let mut start = 0;
        for (row, places) in schedule.parts(runs.clone()) {
            let layout = schedule.runs(row);
            let is_by_input = layout.is_by_input();
            for (input, (column, factor)) in columns.iter_mut().zip(inputs.factor_of()).enumerate()
            {
                if let Some(factor) = *factor {
                    let part = &mut column[start..][..places.len()];
                    let number = if is_by_input { input } else { factor };
                    layout.fill(number, self.of(row, input), places.clone(), part);
                }
            }
            start += places.len();
        }
        for (input, column) in inputs.as_slice().iter().zip(columns.iter_mut()) {
            match input.distribution.as_constant() {
                Some(value) => column.fill(value),
                None if self.draws_per_row == 0 => input.distribution.quantiles(column),
                None => {}
            }
        }
        for (block, scores) in inputs.correlated_blocks().iter().zip(&self.normal_scores) {
            if block.spans_factors(inputs.factor_of()) {
                self.redraw_given_kept(block, scores, runs.clone(), columns);
            }
        }
    }

    /// A plain mixture of X and X′ would break the dependence within a `block`. So the members that
    /// a run takes from X′ are drawn again, conditionally on those that it keeps from X.
    fn redraw_given_kept(
        &self,
        block: &Block,
        normal_scores: &[f64],
        runs: Range<u64>,
        columns: &mut [&mut [f64]],
    ) {
        let (inputs, schedule) = (self.inputs, self.schedule);
        let factors: Vec<usize> =
            block.members.iter().filter_map(|&i| inputs.factor_of()[i]).collect();
        let mut redrawn = vec![(Vec::new(), Vec::new()); factors.len()];
        let mut point = 0;
        for (row, places) in schedule.parts(runs) {
            let layout = schedule.runs(row);
            let members = block.members.len();
            let (first, rest) = normal_scores[self.places(row).start * members..].split_at(members);
            let mut conditioner = Conditioner::new(block, first, &rest[..members]);
            // Condition first on the members that stay at X for the most runs. Consecutive runs
            // then share most of the conditioner's steps.
            let mut order: Vec<usize> = (0..factors.len()).collect();
            let once = if let Runs::Repeating(_, once) = &layout { once } else { &layout };
            order.sort_by_key(|&member| match once {
                Runs::Chain(steps) => Reverse(steps[factors[member]] as usize),
                _ => Reverse(factors[member]),
            });
            for place in places {
                let draw_of = |member: usize| {
                    let mut draw = [0.0];
                    layout.fill(factors[member], &[0.0, 1.0, 2.0], place..place + 1, &mut draw);
                    draw[0]
                };
                let (kept, moved): (Vec<usize>, Vec<usize>) =
                    order.iter().partition(|&&member| draw_of(member) == 0.0);
                let scores = conditioner.given(&kept);
                // X″ is only ever taken whole, and so has its dependence already.
                for member in moved.into_iter().filter(|&member| draw_of(member) == 1.0) {
                    redrawn[member].0.push(point);
                    redrawn[member].1.push(clamp_score(normal_cdf(scores[member])));
                }
                point += 1;
            }
        }
        for (&input, (points, mut values)) in block.members.iter().zip(redrawn) {
            inputs.as_slice()[input].distribution.quantiles(&mut values);
            points.into_iter().zip(values).for_each(|(point, value)| columns[input][point] = value);
        }
    }
}

/// The scores of some `rows`, as one column for each input, draw after draw. X takes a row's first
/// coordinates, one for each input that varies, and X′ the next.
fn uniform_scores(
    inputs: &Inputs,
    schedule: &Schedule,
    sampler: &ScoreSampler,
    rows: Range<u64>,
    draws_per_row: usize,
) -> Vec<Vec<f64>> {
    let factor_of = inputs.factor_of();
    let varying: Vec<usize> = (0..factor_of.len()).filter(|&i| factor_of[i].is_some()).collect();
    let mut columns =
        vec![vec![0.5; (rows.end - rows.start) as usize * draws_per_row]; factor_of.len()];
    let dimensions = draws_per_row * varying.len();
    let together = SCORES_AT_ONCE.div_ceil(dimensions.max(1));
    for start in rows.clone().step_by(together) {
        let part = start..rows.end.min(start + together as u64);
        let mut scores = sampler.of(part.clone());
        for (place, row) in part.enumerate() {
            if let Some(earlier) = schedule.continued_row(row) {
                let ended_at = &sampler.of(earlier..earlier + 1)[varying.len()..];
                scores[place * dimensions..][..varying.len()].copy_from_slice(ended_at);
            }
        }
        for (dimension, &input) in varying.iter().enumerate() {
            let column = &mut columns[input][(start - rows.start) as usize * draws_per_row..];
            let draws = scores.chunks_exact(varying.len());
            column.iter_mut().zip(draws).for_each(|(value, draw)| *value = draw[dimension]);
        }
    }
    columns
}

/// Correlates the block's uniform scores, and returns the normal scores of each draw.
fn correlate(block: &Block, columns: &mut [Vec<f64>]) -> Vec<f64> {
    let draws = 0..columns[block.members[0]].len();
    let correlate_draw = |draw: usize| {
        let scores =
            block.correlate(block.members.iter().map(|&i| normal_quantile(columns[i][draw])));
        for (&input, &z) in block.members.iter().zip(&scores) {
            columns[input][draw] = clamp_score(normal_cdf(z));
        }
        scores
    };
    draws.flat_map(correlate_draw).collect()
}
