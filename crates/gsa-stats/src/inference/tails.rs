//! Outputs whose variance comes from few runs.

use crate::Estimates;
use crate::analysis::{Accumulator, Shape};

/// An output is a rare event if this part of its runs share one value.
const USUAL: f64 = 0.75;
/// The intervals are rough if fewer runs met the event.
const FEWEST_EVENTS: f64 = 30.0;
/// They are also rough if the kurtosis passes one of these, while the variance comes in effect from
/// fewer runs than the other. That is their number over the kurtosis.
const HEAVY_TAILS: [(f64, f64); 2] = [(8.0, 10.0), (50.0, 50.0)];

/// The shape of an output's distribution, from the two independent runs of each row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tails {
    pub(super) runs: f64,
    kurtosis: f64,
    /// For a rare event, about how many of the runs met it.
    pub(super) events: Option<f64>,
}

impl Tails {
    /// For an output of this mean and variance in the `accumulator`'s units.
    pub(super) fn new(
        accumulator: &Accumulator,
        [mean, variance]: [f64; 2],
        rows: f64,
        runs_per_row: usize,
    ) -> Self {
        let (sample, units) = (&accumulator.sample, accumulator.units);
        let Shape { mut kurtosis, others } = sample.shape(units);
        let len = sample.values().len() as f64;
        let runs = f64::max(2.0 * rows, len);
        let mut events = others.max(1.0) * runs / len;

        // The sample holds only the first rows of a long study. The most extreme run of all bounds
        // what it has missed.
        if let Some(extent) = accumulator.extent.filter(|_| runs > len) {
            let mut ends = [extent.low, extent.high];
            units.convert(&mut ends);
            let reach = f64::max(mean - ends[0], ends[1] - mean).powi(2) / variance;
            kurtosis = kurtosis.max(reach * reach / (rows * runs_per_row as f64));
            events = if others < FEWEST_EVENTS { (runs / reach).max(1.0) } else { events };
        }
        Self { runs, kurtosis, events: (others <= (1.0 - USUAL) * len).then_some(events) }
    }

    /// The kurtosis above a normal distribution's, less what is due to an event's being rare.
    pub(super) fn excess_kurtosis(self) -> f64 {
        (self.kurtosis * self.events.map_or(1.0, |events| events / self.runs) - 3.0).max(0.0)
    }
}

/// Why an output's runs cannot support its intervals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Roughness {
    /// Nearly all runs have one value, and too few have another.
    RareEvent,
    /// A few extreme runs carry the variance.
    HeavyTail,
}

impl Estimates<'_> {
    /// Whether so few runs carry the variance that the intervals are only a guide.
    #[doc(hidden)]
    pub fn roughness(&self) -> Option<Roughness> {
        let Tails { runs, kurtosis, events } = self.tails;
        let is_heavy = |&(least, fewest): &(f64, f64)| kurtosis > least && runs / kurtosis < fewest;
        let is_heavy = HEAVY_TAILS.iter().any(is_heavy);
        match events {
            Some(events) => (is_heavy || events < FEWEST_EVENTS).then_some(Roughness::RareEvent),
            None => is_heavy.then_some(Roughness::HeavyTail),
        }
    }
}
