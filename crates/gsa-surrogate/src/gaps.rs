//! The parts of an input's range that the runs miss.

use crate::domain::Domain;

/// The chance that a fair sample is said to have a gap.
const FALSE_ALARM: f64 = 1e-4;
/// The least probability of a gap that is worth telling of.
const LEAST_PROBABILITY: f64 = 0.02;
/// The same between the levels of a grid, which are no accident however few the runs.
const LEAST_BETWEEN_LEVELS: f64 = 0.15;

/// A part of an input's range that holds no run, and is too large for that to be chance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The input's number. Constants count, and groups do not.
    pub input: usize,
    /// Where the gap starts: the last run before it, or −∞. For a discrete input, the first value
    /// that is missed.
    pub low: f64,
    /// Where it ends, likewise.
    pub high: f64,
    /// Its probability under the input's distribution.
    pub probability: f64,
}

/// The gaps of some `points`, of which so many `clusters` are independent; the largest first.
pub(crate) fn find(domain: &Domain, points: &[Vec<f64>], clusters: usize) -> Vec<Gap> {
    let (n, tests) = (clusters as f64, domain.varying().count() as f64);
    // n draws miss a given part of probability p with a chance of (1 − p)ⁿ.
    let by_chance = |places: f64| 1.0 - (FALSE_ALARM / (tests * places)).powf(n.recip());
    let mut gaps = Vec::new();
    for (input, _) in domain.varying() {
        let marginal = &domain.marginals[input];
        let mut edges = [&points[input][..], &[f64::NEG_INFINITY, f64::INFINITY]].concat();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let is_grid = !marginal.is_discrete && 2 * (edges.len() - 2) <= clusters;
        for ends in edges.windows(2) {
            let is_outer = ends.iter().any(|end| end.is_infinite());
            let least = by_chance(if is_outer { 2.0 } else { n });
            let least = if is_grid { least.min(LEAST_BETWEEN_LEVELS) } else { least };
            let (probability, [low, high]) = marginal.between(ends[0], ends[1]);
            if probability > least.max(LEAST_PROBABILITY) {
                gaps.push(Gap { input, low, high, probability });
            }
        }
    }
    gaps.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    gaps
}
