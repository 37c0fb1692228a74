//! Whether the runs of a table are mixtures of shared draws, as those of a pick-freeze design are.

use std::collections::{HashMap, HashSet};

use super::Dataset;

/// The pairs of values must outnumber the runs this many times. Independent columns then repeat a
/// pair in about one run of so many.
const PAIRS_PER_RUN: usize = 20;

impl Dataset {
    /// Whether many runs share two inputs' values with another run, though chance cannot explain
    /// it. It is false for a grid, for rounded values, and for whole points that are repeated.
    #[doc(hidden)]
    pub fn has_mixed_runs(&self) -> bool {
        let repeats: HashSet<usize> =
            self.repeated_points().iter().flat_map(|runs| &runs[1..]).copied().collect();
        let runs = || (0..self.run_count()).filter(|run| !repeats.contains(run));
        let levels =
            |column: &Vec<f64>| HashSet::<_>::from_iter(column.iter().map(|x| x.to_bits())).len();
        let mut columns: Vec<_> =
            self.points.iter().map(|column| (levels(column), column)).collect();
        columns.sort_by_key(|&(levels, _)| std::cmp::Reverse(levels));
        let [(a_levels, a), (b_levels, b), ..] = columns[..] else { return false };

        let mut counts = HashMap::new();
        runs().for_each(|run| *counts.entry([a[run], b[run]].map(f64::to_bits)).or_insert(0) += 1);
        let sharing: usize = counts.values().filter(|&&count| count > 1).sum();
        // Two of the five runs in a `radial` row of three inputs share any pair of them.
        a_levels * b_levels >= PAIRS_PER_RUN * runs().count() && 4 * sharing > runs().count()
    }
}
