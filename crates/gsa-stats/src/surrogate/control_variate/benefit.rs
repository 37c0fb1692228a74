//! What a control variate has been worth.

use std::any::Any;

use super::correction::CrossFitted;
use super::training::PER_FACTOR_INDICES;
use crate::analysis::Accumulator;
use crate::{Analysis, Estimates};

/// What a control variate did for one output.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Benefit {
    /// The part of the variance that the chaos explains in rows that it was not fitted to.
    pub r_squared: f64,
    /// Its number of terms, the constant aside. Of the two fits, this is the larger.
    pub terms: usize,
    /// How many times smaller the standard errors of the per-input shares are than without it.
    pub gain: f64,
}

impl Estimates<'_> {
    /// What the control variate did. `None` if there was none, or it could not be fitted because
    /// the first rows were too few or had no variance.
    pub fn benefit(&self) -> Option<Benefit> {
        let correction: &dyn Any = self.accumulator.correction.as_deref()?;
        let [even, odd] = &correction.downcast_ref::<CrossFitted>()?.folds;
        Some(Benefit {
            r_squared: (even.r_squared + odd.r_squared) / 2.0,
            terms: even.chaos.term_count().max(odd.chaos.term_count()),
            gain: gain(self.analysis, self.accumulator),
        })
    }
}

/// The ratio of the standard errors of the per-factor shares, without and with the correction.
pub(super) fn gain(analysis: &Analysis, accumulator: &Accumulator) -> f64 {
    let batches = analysis.filled_batches();
    if accumulator.corrections.is_empty() || batches.len() < 2 {
        return 1.0;
    }
    // Both errors include the bias bound, so that the ratio is 1 and not 0/0 if both are exact.
    let error = |sums: &Accumulator| {
        let Ok(estimates) = Estimates::new(analysis, sums, batches.clone()) else {
            return f64::MAX;
        };
        let lists = PER_FACTOR_INDICES.into_iter().filter_map(|index| estimates.list(index).ok());
        lists.flat_map(|list| list.to_vec()).map(|share| share.se.powi(2)).sum::<f64>().sqrt()
    };
    error(&Accumulator { corrections: Vec::new(), ..accumulator.clone() }) / error(accumulator)
}
