//! What a control variate has been worth.

use rayon::prelude::*;

use super::halves::PER_INPUT;
use crate::analysis::Tally;
use crate::{Analysis, Estimates};

/// The gain under which a control variate is withdrawn. Chance alone hardly ever gives so little.
const LEAST_GAIN: f64 = 0.5;

/// What a control variate did for one output.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Benefit {
    /// The part of the variance that the chaos explains in rows that it was not fitted to.
    pub r_squared: f64,
    /// Its number of terms, the constant aside: the larger of the two halves'.
    pub terms: usize,
    /// How many times smaller the standard errors of the per-input shares are than without it.
    pub gain: f64,
}

impl Estimates<'_> {
    /// What the control variate did. There is nothing to say if there was none, or if the first
    /// rows had no variance or too few were left of them.
    pub fn benefit(&self) -> Option<Benefit> {
        let [even, odd] = &self.tally.control.as_ref()?.halves;
        Some(Benefit {
            r_squared: (even.r_squared + odd.r_squared) / 2.0,
            terms: even.chaos.term_count().max(odd.chaos.term_count()),
            gain: self.analysis.gain(self.tally),
        })
    }
}

impl Analysis {
    /// A polynomial that did well in its own half can still be wild in a row of the other, so wild
    /// as to make the variance negative. Such an output goes back to the plain sums for good.
    pub(crate) fn withdraw_harmful_variates(&mut self) {
        let gains: Vec<f64> = self.tallies.par_iter().map(|tally| self.gain(tally)).collect();
        for (tally, _) in self.tallies.iter_mut().zip(gains).filter(|(_, gain)| *gain < LEAST_GAIN)
        {
            (tally.corrections, tally.slack) = (Vec::new(), 0.0);
            tally.control.iter_mut().flat_map(|c| &mut c.halves).for_each(|half| half.weight = 0.0);
        }
    }

    fn gain(&self, tally: &Tally) -> f64 {
        let batches: Vec<usize> = (0..self.counts.len()).filter(|&b| self.counts[b] > 0).collect();
        if tally.corrections.is_empty() || batches.len() < 2 {
            return 1.0;
        }
        // Both have the slack, so that two exact answers tie.
        let error = |sums: &Tally| {
            let Ok(estimates) = Estimates::new(self, sums, batches.clone()) else {
                return f64::MAX;
            };
            let lists = PER_INPUT.into_iter().filter_map(|index| estimates.list(index).ok());
            lists.flat_map(|list| list.to_vec()).map(|share| share.se.powi(2)).sum::<f64>().sqrt()
        };
        error(&Tally { corrections: Vec::new(), ..tally.clone() }) / error(tally)
    }
}
