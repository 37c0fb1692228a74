//! Runs that were made at the same point.

use std::collections::HashMap;

use super::Dataset;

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
