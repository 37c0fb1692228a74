//! Chains from X to X′ that move one factor at each step.

use std::ops::ControlFlow;
use std::sync::Arc;

use gsa_core::Row;
use gsa_models::Permutation;
use gsa_stats::design::Chance;

use super::draws::FALSE_ALARM;
use super::{Fit, Trial, Verdict, number_in_order};
use crate::Error;
use crate::file::DesignName;
use crate::import::layout::{Arrangement, Layout, Order, Places};

impl Trial<'_> {
    /// Checks that every row is a chain, and reads the order of its steps.
    pub(super) fn try_chains(&self, arrangement: Arrangement) -> Result<Verdict, Error> {
        let (width, slots) = (self.x.width(), arrangement.len - 1);
        let is_winding = arrangement.order != Order::Rows;
        let name = if is_winding { DesignName::WindingStairs } else { DesignName::Permutation };

        // A row can be long, so look at three of its runs before reading one.
        let probe = self.x.read([0, 1, 2].map(|place| arrangement.run(1, place)))?;
        if (0..width).any(|column| moves(&probe, width, column).count() > 1) {
            return Ok(Verdict::Fails);
        }
        let leaders = match self.leaders(name, arrangement)? {
            ControlFlow::Continue(leaders) => leaders,
            ControlFlow::Break(verdict) => return Ok(verdict),
        };
        let (factor_of, leaders) = number_in_order(&leaders);
        let factors = leaders.len();
        if !self.can_fill(factors, slots) {
            return Ok(Verdict::Fails);
        }

        let mut orders = Orders::new(factors, slots);
        let is_split = arrangement.scan(&self.x, self.watch, |row, points| {
            let mut steps = vec![None; factors];
            for (column, &factor) in factor_of.iter().enumerate() {
                let Some(step) = moves(points, width, column).next() else { continue };
                if *steps[factor].get_or_insert(step) != step {
                    return ControlFlow::Break(());
                }
            }
            orders.add(row, &steps);
            ControlFlow::Continue(())
        })?;
        if is_split.is_some() {
            return Ok(Verdict::Fails);
        }
        if let Some(factor) = orders.unevenly_placed() {
            return Err(Error::Input(format!(
                "{} holds chains that move one input at a time, but not in a random order, as the \
                 steps of `{}` show, so Shapley effects from them would be biased; make the runs \
                 with `gsa sample --design permutation`",
                self.x.label(),
                self.names[leaders[factor]]
            )));
        }

        let chain = if is_winding { Permutation::winding_stairs } else { Permutation::new };
        let design = chain(factors, self.settings.estimator.unwrap_or_default())?
            .with_steps(orders.ranks)?;
        let places =
            if factors == slots { Places::Same } else { Places::ByRow(factors + 1, orders.places) };
        Ok(Verdict::Fits(Fit {
            name,
            design: Arc::new(design),
            layout: Layout { arrangement, places },
            factor_of,
        }))
    }

    /// For each column, one that stands for its factor: columns that ever move at one step are one.
    fn leaders(
        &self,
        name: DesignName,
        arrangement: Arrangement,
    ) -> Result<ControlFlow<Verdict, Vec<usize>>, Error> {
        let width = self.x.width();
        let (mut leaders, mut has_moved) = (Vec::from_iter(0..width), vec![false; width]);
        let mut movers = vec![None; arrangement.len - 1];
        let second_move = arrangement.scan(&self.x, self.watch, |row, points| {
            movers.fill(None);
            for column in 0..width {
                let mut moves = moves(points, width, column);
                let Some(step) = moves.next() else { continue };
                if let Some(again) = moves.next() {
                    return ControlFlow::Break((row, again + 1, column));
                }
                has_moved[column] = true;
                let kept = leaders[*movers[step].get_or_insert(column)];
                let merged = leaders[column];
                if kept != merged {
                    leaders.iter_mut().filter(|l| **l == merged).for_each(|leader| *leader = kept);
                }
            }
            ControlFlow::Continue(())
        })?;
        Ok(match second_move {
            Some((row, place, column)) => {
                let (place, input) =
                    (self.x.place(arrangement.run(row, place)), self.names[column]);
                let fault = format!("in {place} `{input}` moves a second time in its row");
                ControlFlow::Break(Verdict::after(row, name, &fault))
            }
            None if has_moved.contains(&false) => ControlFlow::Break(Verdict::Fails),
            None => ControlFlow::Continue(leaders),
        })
    }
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
    /// For each factor: its steps, and the steps from it to the next factor, around the row. Both
    /// are uniform in random orders; the second shows one order that is only rotated.
    tallies: Vec<[Tally; 2]>,
}

impl Orders {
    fn new(factors: usize, slots: usize) -> Self {
        let tallies = vec![[Tally::new(slots), Tally::new(slots - 1)]; factors];
        Self { slots, ranks: Vec::new(), places: Vec::new(), tallies }
    }

    /// Adds a row from its factors' `steps`.
    ///
    /// A factor whose X and X′ agree shows no step, and takes one of those that move nothing. Which
    /// one cannot matter: the output does not change there, and the others' steps are known.
    fn add(&mut self, row: u64, steps: &[Option<usize>]) {
        for (factor, [own, to_next]) in self.tallies.iter_mut().enumerate() {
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
            // At random all the same, so that a model's own noise falls on no factor in particular.
            let mut free =
                Chance::of(Row { seed: 0, number: row }, 1).permutation(self.slots as u32);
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
        let bound = ((4 * Tally::BINS * self.tallies.len()) as f64 / FALSE_ALARM).ln();
        self.tallies.iter().position(|tallies| tallies.iter().any(|tally| tally.surprise() > bound))
    }
}

/// Counts of numbers that should be uniform below `len`.
#[derive(Clone)]
struct Tally {
    len: usize,
    counts: [u64; Self::BINS],
}

impl Tally {
    const BINS: usize = 8;

    fn new(len: usize) -> Self {
        Self { len, counts: [0; Self::BINS] }
    }

    fn add(&mut self, value: usize) {
        self.counts[value * Self::BINS / self.len] += 1;
    }

    /// −ln of Chernoff's bound on the chance of the least likely count.
    fn surprise(&self) -> f64 {
        let total = self.counts.iter().sum::<u64>() as f64;
        let start = |bin: usize| (bin * self.len).div_ceil(Self::BINS);
        let term = |seen: f64, due: f64| if seen > 0.0 { seen * (seen / due).ln() } else { 0.0 };
        let surprise = |(bin, &seen): (usize, &u64)| {
            let due = total * (start(bin + 1) - start(bin)) as f64 / self.len as f64;
            term(seen as f64, due) + term(total - seen as f64, total - due)
        };
        self.counts.iter().enumerate().map(surprise).fold(0.0, f64::max)
    }
}
