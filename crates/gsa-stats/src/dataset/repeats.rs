//! Runs that were made at the same point.

use std::collections::{BTreeMap, HashSet};

use super::Dataset;

/// In a column with more different values, equal points are repeats and no chance.
pub(super) const FEW_LEVELS: usize = 24;

impl Dataset {
    /// For each point that was run more than once, the numbers of its runs. The points come in
    /// the order of their first runs.
    ///
    /// Outputs that differ at one point show that the model is noisy.
    pub fn repeated_points(&self) -> Vec<Vec<usize>> {
        let mut repeats = Vec::from_iter(self.runs_by_point().filter(|runs| runs.len() > 1));
        repeats.sort_unstable();
        repeats
    }

    /// The points that were drawn independently, without outputs.
    #[doc(hidden)]
    #[must_use]
    pub fn without_repeats(&self) -> Self {
        self.select(self.draws().iter().map(|runs| runs[0]))
    }

    /// The runs of each independent draw, in an order that their points decide. On a few levels,
    /// points repeat by chance, and each run is a draw.
    pub(super) fn draws(&self) -> Vec<Vec<usize>> {
        let levels = |column: &[f64]| HashSet::<u64>::from_iter(column.iter().map(|&x| bits(x)));
        if self.points.iter().any(|column| levels(column).len() > FEW_LEVELS) {
            self.runs_by_point().collect()
        } else {
            self.runs_by_point().flatten().map(|run| vec![run]).collect()
        }
    }

    fn runs_by_point(&self) -> impl Iterator<Item = Vec<usize>> {
        let mut runs_at = BTreeMap::<Vec<u64>, Vec<usize>>::new();
        for run in 0..self.run_count() {
            let point = self.points.iter().map(|column| bits(column[run])).collect();
            runs_at.entry(point).or_default().push(run);
        }
        runs_at.into_values()
    }
}

/// Adding 0 turns −0 into 0, so that equal values have equal bits.
fn bits(value: f64) -> u64 {
    (value + 0.0).to_bits()
}
