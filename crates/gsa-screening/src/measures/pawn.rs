//! PAWN: the median over an input's classes of a Kolmogorov–Smirnov distance.

use gsa_stats::Estimate;

use super::Column;
use super::classes::{Resampled, Run, Sorted, class_sizes};
use super::resampling::Resampling;

const CLASSES: usize = 10;
const FEWEST_IN_CLASS: usize = 8;

pub(super) fn measure(
    columns: &[Column<'_>],
    sorted: &Sorted,
    resampling: &Resampling,
) -> Vec<(Estimate, f64)> {
    let classes = CLASSES.min(sorted.levels.len() / FEWEST_IN_CLASS);
    let estimate = |Resampled { value, se, floor, p_value }| {
        // Sampling adds to a distance, by about the floor at most.
        (resampling.estimate(value, se, [value - floor, value]), p_value)
    };
    sorted
        .resample(columns, classes, resampling, median_distance)
        .into_iter()
        .map(estimate)
        .collect()
}

fn median_distance(runs: &[Run]) -> f64 {
    let sizes = class_sizes(runs);
    let weights = Vec::from_iter(sizes.iter().map(|&size| 1.0 / size as f64));
    // For each class, its distribution function so far, and its largest gap from that of all runs.
    let (mut classes, mut below) = (vec![(0.0, 0.0_f64); sizes.len()], 0);
    let weight = 1.0 / runs.len() as f64;
    for tie in runs.chunk_by(|a, b| a.level == b.level) {
        let [before, after] = [below, below + tie.len()].map(|count| count as f64 * weight);
        // A gap is largest just before or just after one of the class's own runs.
        for run in tie {
            let (own, gap) = &mut classes[run.class as usize];
            let next = *own + weights[run.class as usize];
            (*own, *gap) = (next, gap.max(before - *own).max(next - after));
        }
        below += tie.len();
    }
    let filled = classes.iter().zip(&sizes).filter(|(_, size)| **size > 0);
    let mut gaps = Vec::from_iter(filled.map(|(&(_, gap), _)| gap));
    gaps.sort_by(f64::total_cmp);
    gaps[(gaps.len() - 1) / 2].midpoint(gaps[gaps.len() / 2])
}
