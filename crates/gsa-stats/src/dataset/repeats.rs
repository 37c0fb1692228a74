//! Runs that were made at the same point.

use std::collections::HashMap;

use super::Dataset;
#[cfg(feature = "surrogate")]
use crate::{Distribution, Inputs, random::combine};

impl Dataset {
    /// For each point that was run more than once, the numbers of its runs. The points come in
    /// the order of their first runs.
    ///
    /// Outputs that differ at one point show that the model is noisy.
    pub fn repeated_points(&self) -> Vec<Vec<usize>> {
        let mut runs_at = HashMap::<Vec<u64>, Vec<usize>>::new();
        for run in 0..self.run_count() {
            // Adding 0 turns −0 into 0, so that equal values have equal bits.
            let point = self.points.iter().map(|column| (column[run] + 0.0).to_bits()).collect();
            runs_at.entry(point).or_default().push(run);
        }
        let mut repeats: Vec<_> = runs_at.into_values().filter(|runs| runs.len() > 1).collect();
        repeats.sort_unstable();
        repeats
    }
}

/// Some runs of a table in random order, for cross-validation.
///
/// Runs that share the value of the first continuous input stay next to each other, so that a fit
/// is not validated on copies of the runs that it was trained on.
#[cfg(feature = "surrogate")]
pub(crate) struct ShuffledRuns {
    pub(crate) all: Vec<usize>,
    /// The same without the repeats of a point.
    pub(crate) distinct: Vec<usize>,
}

#[cfg(feature = "surrogate")]
impl ShuffledRuns {
    /// Takes at `most` so many of the runs at these `points`.
    pub(crate) fn new(inputs: &Inputs, points: &[Vec<f64>], most: usize) -> Self {
        let is_continuous = |law: &Distribution| !law.is_discrete() && law.as_constant().is_none();
        let key_input = inputs.as_slice().iter().position(|x| is_continuous(&x.distribution));
        let key = |run: usize| key_input.map_or(run as u64, |input| points[input][run].to_bits());
        let mut all: Vec<usize> = (0..points[0].len()).collect();
        all.sort_by_cached_key(|&run| combine(0, key(run)));
        all.truncate(most);
        let mut distinct = all.clone();
        distinct.dedup_by(|a, b| key(*a) == key(*b) && points.iter().all(|x| x[*a] == x[*b]));
        Self { all, distinct }
    }
}
