//! A distribution on listed values.

use std::sync::Arc;

use super::error::{self, DistributionError};

#[derive(Clone, Copy, Debug)]
struct Atom {
    value: f64,
    probability: f64,
    cumulative: f64,
}

/// Atoms in rising order.
#[derive(Clone, Debug)]
pub(super) struct Discrete(Arc<[Atom]>);

impl Discrete {
    /// Checks the `values` and `weights`. Without weights all values are equally likely.
    pub(super) fn new(values: &[f64], weights: Option<&[f64]>) -> Result<Self, DistributionError> {
        let refuse = |parameter, message| Err(DistributionError::new(parameter, message));
        let equal = vec![1.0; values.len()];
        let weights = weights.unwrap_or(&equal);
        if values.is_empty() {
            return refuse("values", "`values` is empty: list at least one number".into());
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return refuse("values", format!("`values` holds {value}: list finite numbers"));
        }
        if weights.len() != values.len() {
            let (found, wanted) = (weights.len(), values.len());
            let message =
                format!("`weights` lists {found} and `values` {wanted}: give one weight a value");
            return refuse("weights", message);
        }
        if let Some(weight) = weights.iter().find(|w| !(0.0..f64::INFINITY).contains(*w)) {
            let message = format!("`weights` holds {weight:?}: list finite numbers, 0 or above");
            return refuse("weights", message);
        }
        let total: f64 = weights.iter().sum();
        if total == 0.0 || total.is_infinite() {
            let message = format!("`weights` sum to {total}: give each value its probability");
            return refuse("weights", message);
        }
        Ok(Self::from_weighted(values.iter().copied().zip(weights.iter().copied()).collect()))
    }

    /// From pairs of a value and a weight. At least one weight must be above 0.
    fn from_weighted(mut pairs: Vec<(f64, f64)>) -> Self {
        pairs.retain(|&(_, weight)| weight > 0.0);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = pairs.iter().map(|&(_, weight)| weight).sum();
        let atoms = pairs.iter().scan(0.0, |sum, &(value, weight)| {
            *sum += weight;
            Some(Atom { value, probability: weight / total, cumulative: *sum / total })
        });
        Self(atoms.collect())
    }

    /// The only value, if there is only one.
    pub(super) fn as_constant(&self) -> Option<f64> {
        let (first, last) = (self.0[0].value, self.0[self.0.len() - 1].value);
        (first == last).then_some(first)
    }

    pub(super) fn quantile(&self, u: f64) -> f64 {
        let all_but_last = &self.0[..self.0.len() - 1];
        self.0[all_but_last.partition_point(|atom| atom.cumulative < u)].value
    }

    pub(super) fn cdf(&self, x: f64) -> f64 {
        let reached = &self.0[..self.0.partition_point(|atom| atom.value <= x)];
        reached.last().map_or(0.0, |atom| atom.cumulative)
    }

    pub(super) fn mean(&self) -> f64 {
        self.0.iter().map(|atom| atom.value * atom.probability).sum()
    }

    pub(super) fn shifted(&self, location: f64) -> Self {
        Self(self.0.iter().map(|&atom| Atom { value: atom.value + location, ..atom }).collect())
    }

    pub(super) fn truncated(&self, min: f64, max: f64) -> Result<Self, DistributionError> {
        let pairs = self.0.iter().map(|atom| (atom.value, atom.probability));
        let kept: Vec<_> = pairs.filter(|(x, p)| (min..=max).contains(x) && *p > 0.0).collect();
        if kept.is_empty() {
            return Err(error::no_mass(min, max, self.0[0].value < min));
        }
        Ok(Self::from_weighted(kept))
    }
}
