//! A contrast of indices, as weights on the Sobol terms.

use std::collections::BTreeSet;

use gsa_core::{Index, Sets};

use crate::sum::Sum;

/// The range of the weights is found exactly if a contrast names at most so many factors.
const MAX_ENUMERATED: usize = 8;

/// An `index` of a `set` in rising order, as a weighted sum of sums. `None` if it has no such set
/// among so many `factors`.
pub(super) fn expand(index: Index, set: &[usize], factors: usize) -> Option<Vec<(f64, Sum)>> {
    if let (Index::VarianceByOrder, &[order]) = (index, set) {
        return (1..=factors).contains(&order).then(|| vec![(1.0, Sum::Order(order))]);
    }
    if !(set.is_sorted_by(|a, b| a < b) && *set.last()? < factors) {
        return None;
    }
    let own = set.to_vec();
    let sum = match (index, set.len()) {
        (Index::FirstOrder | Index::Closed, 1) | (Index::Sobol, _) => Sum::Term(own),
        (Index::Closed, _) => Sum::Closed(own),
        (Index::Shapley, 1) => Sum::Shapley(set[0]),
        (Index::Total | Index::SetTotal, 1)
        | (Index::TotalInteraction, 2)
        | (Index::Superset, _) => Sum::Superset(own),
        (Index::Total | Index::SetTotal, _) => {
            let others = (0..factors).filter(|j| !set.contains(j)).collect();
            return Some(vec![(1.0, Sum::VARIANCE), (-1.0, Sum::Closed(others))]);
        }
        (Index::Dual, size) => {
            return Some(vec![(if size % 2 == 1 { 1.0 } else { -1.0 }, Sum::Superset(own))]);
        }
        _ => return None,
    };
    Some(vec![(1.0, sum)])
}

/// Bounds of the weight that these `parts` give any Sobol term of so many `factors`.
pub(super) fn range(parts: &[(f64, Sum)], factors: usize) -> [f64; 2] {
    let named = BTreeSet::from_iter(parts.iter().flat_map(|(_, sum)| sum.factors()).copied());
    let weight = |set: &[usize]| parts.iter().map(|(w, sum)| w * sum.weight(set)).sum::<f64>();
    if named.len() > MAX_ENUMERATED {
        return loose_range(parts, weight);
    }
    // The factors that are not named are all alike: only their number in a set can matter.
    let has_sizes = parts.iter().any(|(_, sum)| matches!(sum, Sum::Shapley(_) | Sum::Order(_)));
    let others = (0..factors).filter(|j| !named.contains(j));
    let others: Vec<usize> = others.take(if has_sizes { factors } else { 1 }).collect();
    let named = Vec::from_iter(named);
    let mut weights = Vec::new();
    for places in [Vec::new()].into_iter().chain(Sets::All(named.len()).iter()) {
        let set: Vec<usize> =
            places.iter().map(|&place| named[place]).chain(others.clone()).collect();
        weights.extend((places.len().max(1)..=set.len()).map(|size| weight(&set[..size])));
    }
    extremes(weights)
}

/// Sums of Sobol terms and totals of sets get their own range; the rest that of their signs.
fn loose_range(parts: &[(f64, Sum)], weight: impl Fn(&[usize]) -> f64) -> [f64; 2] {
    let of_terms = parts.iter().map(|(_, sum)| match sum {
        Sum::Term(set) => Some(weight(set)),
        _ => None,
    });
    if let Some(weights) = of_terms.collect::<Option<Vec<f64>>>() {
        return extremes(weights.into_iter().chain([0.0]));
    }
    if let [(weight, Sum::Superset(all)), (other, Sum::Closed(_))] = parts
        && all.is_empty()
    {
        return extremes([*weight, weight + other]);
    }
    range_by_signs(parts)
}

/// The bounds that hold if each of the `parts` can be any share, whatever the others are.
pub(super) fn range_by_signs(parts: &[(f64, Sum)]) -> [f64; 2] {
    let sum = |side: fn(f64, f64) -> f64| parts.iter().map(|(weight, _)| side(*weight, 0.0)).sum();
    [sum(f64::min), sum(f64::max)]
}

fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value + 0.0), high.max(value + 0.0)];
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}
