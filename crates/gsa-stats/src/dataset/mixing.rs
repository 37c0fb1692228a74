//! Whether the runs of a table are mixtures of shared draws, as those of a pick-freeze design are.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::Dataset;

/// The fraction of runs that must share a pair of values. In a `radial` design of three inputs, two
/// runs of five do.
const LEAST_SHARING: f64 = 0.25;
/// How many times more often than chance they must do so.
const LEAST_EXCESS: f64 = 4.0;

impl Dataset {
    /// Whether many runs share two inputs' values with another run, far more than independent
    /// columns would. It is false for a grid, for rounded values, and for points that are repeated.
    #[doc(hidden)]
    pub fn has_mixed_runs(&self) -> bool {
        let repeats: HashSet<usize> =
            self.repeated_points().iter().flat_map(|runs| &runs[1..]).copied().collect();
        let runs = || (0..self.run_count()).filter(|run| !repeats.contains(run));
        let n = runs().count() as f64;
        // The chance that two runs have the same value in a column.
        let tie_chance = |column: &[f64]| -> f64 {
            counts(runs().map(|run| column[run].to_bits())).map(|k| (k as f64 / n).powi(2)).sum()
        };
        let mut columns: Vec<_> = self.points.iter().map(|x| (tie_chance(x), x)).collect();
        columns.retain(|&(chance, _)| chance < 1.0);
        columns.sort_by(|a, b| a.0.total_cmp(&b.0));

        // All pairs of three columns must show it, since two rounded ones may just be correlated.
        let is_mixed = |[i, j]: [usize; 2]| {
            let ((a_chance, a), (b_chance, b)) = (columns[i], columns[j]);
            let pairs = counts(runs().map(|run| [a[run], b[run]].map(f64::to_bits)));
            let sharing = pairs.filter(|&count| count > 1).sum::<usize>() as f64 / n;
            let by_chance = -(-n * a_chance * b_chance).exp_m1();
            sharing > LEAST_SHARING.max(LEAST_EXCESS * by_chance)
        };
        columns.len() >= 3 && [[0, 1], [0, 2], [1, 2]].into_iter().all(is_mixed)
    }
}

/// How often each distinct value occurs, in rising order.
fn counts<T: Eq + Hash>(values: impl Iterator<Item = T>) -> impl Iterator<Item = usize> {
    let mut counts = HashMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    let mut counts: Vec<usize> = counts.into_values().collect();
    counts.sort_unstable();
    counts.into_iter()
}
