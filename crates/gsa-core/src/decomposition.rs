//! A function whose indices are known, because its Sobol terms are.

use std::collections::BTreeMap;

use crate::{Index, Sets};

/// The mean and the Sobol terms of a function of independent factors. Terms that are 0 take no
/// room, so there may be any number of factors.
///
/// ```
/// use gsa_core::{Decomposition, Index, Sets};
///
/// let known = Decomposition::new(0.0, [(vec![0], 3.0), (vec![0, 1], 1.0)]);
/// assert_eq!(known.variance(), 4.0);
/// assert_eq!(known.indices(Index::Shapley, &Sets::Singles(2)), Some(vec![3.5, 0.5]));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition {
    mean: f64,
    terms: BTreeMap<Vec<usize>, f64>,
}

impl Decomposition {
    /// From the `mean`, and `parts` of the variance, each with the factors that act in it. The
    /// parts of one set of factors add up to its Sobol term.
    pub fn new(mean: f64, parts: impl IntoIterator<Item = (Vec<usize>, f64)>) -> Self {
        let mut terms = BTreeMap::new();
        for (mut set, part) in parts.into_iter().filter(|(set, _)| !set.is_empty()) {
            set.sort_unstable();
            set.dedup();
            *terms.entry(set).or_default() += part;
        }
        Self { mean, terms }
    }

    /// The function's mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The function's variance.
    pub fn variance(&self) -> f64 {
        self.terms.values().fold(0.0, |sum, term| sum + term)
    }

    /// Each Sobol term, after its factors in rising order.
    pub fn terms(&self) -> impl Iterator<Item = (&[usize], f64)> {
        self.terms.iter().map(|(set, &term)| (set.as_slice(), term))
    }

    /// The indices of one kind for these `sets`, in variance units. There are none of the kinds
    /// that only a list of all sets holds.
    pub fn indices(&self, index: Index, sets: &Sets) -> Option<Vec<f64>> {
        let mut values = vec![0.0; sets.len()];
        let mut add = |members: &[usize], part: f64| {
            if let Some(position) = sets.position(members) {
                values[position] += part;
            }
        };
        match index {
            Index::FirstOrder | Index::Sobol => self.terms().for_each(|(set, term)| add(set, term)),
            Index::VarianceByOrder => self.terms().for_each(|(set, term)| add(&[set.len()], term)),
            Index::Total | Index::Shapley => self.terms().for_each(|(set, term)| {
                let part = if index == Index::Total { term } else { term / set.len() as f64 };
                set.iter().for_each(|&j| add(&[j], part));
            }),
            Index::TotalInteraction => self.terms().for_each(|(set, term)| {
                for (place, &j) in set.iter().enumerate() {
                    set[..place].iter().for_each(|&i| add(&[i, j], term));
                }
            }),
            _ => return None,
        }
        Some(values)
    }
}
