//! Chains from X to X′ that move one factor at each step.

use std::ops::ControlFlow;
use std::sync::Arc;

use gsa_core::Row;
use gsa_stats::design::{Permutation, RandomStream};

use super::draws::FALSE_ALARM;
use super::hypothesis::{Comparison, Match, Observed, number_in_order};
use crate::Error;
use crate::design::DesignName;
use crate::import::layout::{Arrangement, Layout, Order, Places};
use crate::import::points::is_whole;

/// Checks that every row is a chain, and reads the order of its steps.
pub(super) fn compare(observed: &Observed, arrangement: Arrangement) -> Result<Comparison, Error> {
    let (width, slots) = (observed.x.width(), arrangement.len - 1);
    let is_winding = arrangement.order != Order::Rows;
    let name = if is_winding { DesignName::WindingStairs } else { DesignName::Permutation };

    // A row can be long, so look at three of its runs before reading one.
    let probe = observed.x.read([0, 1, 2].map(|place| arrangement.run(1, place)))?;
    if is_whole(&probe) && (0..width).any(|column| moves(&probe, width, column).count() > 1) {
        return Ok(Comparison::Fails);
    }
    let representatives = match representatives(observed, name, arrangement)? {
        ControlFlow::Continue(representatives) => representatives,
        ControlFlow::Break(comparison) => return Ok(comparison),
    };
    let (factor_of, representatives) = number_in_order(&representatives);
    let factors = representatives.len();
    if !observed.can_fill(factors, slots) {
        return Ok(Comparison::Fails);
    }

    let mut orders = Orders::new(factors, slots);
    let is_split = arrangement.scan(&observed.x, observed.watch, |row, points| {
        let (mut steps, has_all_runs) = (vec![None; factors], is_whole(points));
        // A row that lacks a run is dropped, so any order will do for it.
        for (column, &factor) in factor_of.iter().enumerate().filter(|_| has_all_runs) {
            let Some(step) = moves(points, width, column).next() else { continue };
            if *steps[factor].get_or_insert(step) != step {
                return ControlFlow::Break(());
            }
        }
        orders.add(row, &steps);
        ControlFlow::Continue(())
    })?;
    if is_split.is_some() {
        return Ok(Comparison::Fails);
    }
    let bias = orders.unevenly_placed().map(|factor| {
        format!(
            "{} holds chains that move one input at a time, but not in a random order, as the \
                 steps of `{}` show, so Shapley effects from them would be biased; make the runs \
                 with `gsa sample --design permutation`",
            observed.x.label(),
            observed.names[representatives[factor]]
        )
    });

    let chain = if is_winding { Permutation::winding_stairs } else { Permutation::new };
    let design = chain(factors, observed.settings.estimator.unwrap_or_default())?
        .with_steps(orders.ranks)?;
    let places =
        if factors == slots { Places::Same } else { Places::ByRow(factors + 1, orders.places) };
    Ok(Comparison::Matches(Match {
        name,
        design: Arc::new(design),
        layout: Layout { arrangement, places },
        factor_of,
        bias,
    }))
}

/// For each column, the column that represents its factor. Columns that ever move at the same step
/// belong to one factor.
fn representatives(
    observed: &Observed,
    name: DesignName,
    arrangement: Arrangement,
) -> Result<ControlFlow<Comparison, Vec<usize>>, Error> {
    let width = observed.x.width();
    let (mut representatives, mut has_moved) = (Vec::from_iter(0..width), vec![false; width]);
    let mut movers = vec![None; arrangement.len - 1];
    let mut rows = 0;
    let second_move = arrangement.scan(&observed.x, observed.watch, |row, points| {
        if !is_whole(points) {
            return ControlFlow::Continue(());
        }
        movers.fill(None);
        for column in 0..width {
            let mut moves = moves(points, width, column);
            let Some(step) = moves.next() else { continue };
            if let Some(again) = moves.next() {
                return ControlFlow::Break((row, again + 1, column));
            }
            has_moved[column] = true;
            let kept = representatives[*movers[step].get_or_insert(column)];
            let merged = representatives[column];
            if kept != merged {
                representatives
                    .iter_mut()
                    .filter(|l| **l == merged)
                    .for_each(|representative| *representative = kept);
            }
        }
        rows += 1;
        ControlFlow::Continue(())
    })?;
    Ok(match second_move {
        Some((row, place, column)) => {
            let (place, input) =
                (observed.x.place(arrangement.run(row, place)), observed.names[column]);
            let fault = format!("in {place} `{input}` moves a second time in its row");
            ControlFlow::Break(Comparison::after(rows, name, &fault, false))
        }
        None if rows < 2 || has_moved.contains(&false) => ControlFlow::Break(Comparison::Fails),
        None => ControlFlow::Continue(representatives),
    })
}

/// The steps of a row at which a `column` changes.
fn moves(points: &[f64], width: usize, column: usize) -> impl Iterator<Item = usize> {
    let values = points[column..].iter().step_by(width);
    values
        .clone()
        .zip(values.skip(1))
        .enumerate()
        .filter(|(_, (a, b))| a != b)
        .map(|(step, _)| step)
}

/// The orders of the rows so far.
struct Orders {
    slots: usize,
    /// Row after row, how many factors move before each.
    ranks: Vec<u32>,
    /// If some steps move constants: row after row, the places of the other runs.
    places: Vec<u32>,
    /// For each factor: the step at which it moves, and how many steps later the next factor does,
    /// wrapping around the row. Random orders make both uniform. The second catches one fixed order
    /// that is merely rotated from row to row.
    bins: Vec<[BinCounts; 2]>,
}

impl Orders {
    fn new(factors: usize, slots: usize) -> Self {
        let bins = vec![[BinCounts::new(slots), BinCounts::new(slots - 1)]; factors];
        Self { slots, ranks: Vec::new(), places: Vec::new(), bins }
    }

    /// Adds a row from its factors' `steps`.
    ///
    /// A factor whose X and X′ agree shows no step, and takes one of those that move nothing. Which
    /// one cannot matter: the output does not change there, and the others' steps are known.
    fn add(&mut self, row: u64, steps: &[Option<usize>]) {
        for (factor, [own, to_next]) in self.bins.iter_mut().enumerate() {
            let Some(step) = steps[factor] else { continue };
            own.add(step);
            if let Some(next) = steps[(factor + 1) % steps.len()] {
                to_next.add((next + self.slots - step) % self.slots - 1);
            }
        }
        let mut movers = vec![None; self.slots];
        steps
            .iter()
            .zip(0..)
            .for_each(|(step, factor)| step.iter().for_each(|&step| movers[step] = Some(factor)));
        if steps.contains(&None) {
            // The choice is random even so, lest a noisy model's noise always fall on one factor.
            let mut free =
                RandomStream::of(Row { seed: 0, number: row }, 1).permutation(self.slots as u32);
            free.retain(|&step| movers[step as usize].is_none());
            let tied = (0..steps.len()).filter(|&factor| steps[factor].is_none());
            tied.zip(free).for_each(|(factor, step)| movers[step as usize] = Some(factor));
        }
        let first = self.ranks.len();
        self.ranks.resize(first + steps.len(), 0);
        movers
            .iter()
            .flatten()
            .zip(0..)
            .for_each(|(factor, rank)| self.ranks[first + factor] = rank);
        if steps.len() < self.slots {
            self.places.push(0);
            self.places
                .extend(movers.iter().zip(1..).filter_map(|(mover, place)| mover.and(Some(place))));
        }
    }

    fn unevenly_placed(&self) -> Option<usize> {
        let bound = ((4 * BinCounts::BINS * self.bins.len()) as f64 / FALSE_ALARM).ln();
        self.bins.iter().position(|bins| bins.iter().any(|counts| counts.divergence() > bound))
    }
}

/// Counts of numbers that should be uniform below `len`.
#[derive(Clone)]
struct BinCounts {
    len: usize,
    counts: [u64; Self::BINS],
}

impl BinCounts {
    const BINS: usize = 8;

    fn new(len: usize) -> Self {
        Self { len, counts: [0; Self::BINS] }
    }

    fn add(&mut self, value: usize) {
        self.counts[value * Self::BINS / self.len] += 1;
    }

    /// The largest n·D(p̂ ‖ p) of any bin, with D the Kullback–Leibler divergence. By Chernoff's
    /// bound, so extreme a count has a probability of at most e to the minus this.
    fn divergence(&self) -> f64 {
        let total = self.counts.iter().sum::<u64>() as f64;
        let start = |bin: usize| (bin * self.len).div_ceil(Self::BINS);
        let term =
            |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
        let divergence = |(bin, &seen): (usize, &u64)| {
            let expected = total * (start(bin + 1) - start(bin)) as f64 / self.len as f64;
            term(seen as f64, expected) + term(total - seen as f64, total - expected)
        };
        self.counts.iter().enumerate().map(divergence).fold(0.0, f64::max)
    }
}
