//! The lists of indices, as the result holds them.

use gsa_stats::{Estimates, Index, Sets, holm};

use super::Request;
use crate::{Entry, Error, Interval, Lists};

/// The most Sobol terms listed without `--all-sets`: all those of 12 factors.
pub(crate) const MAX_SOBOL_TERMS: usize = 4095;

/// Whether an index says nothing about interaction once the inputs are dependent.
pub(super) fn needs_independence(index: Index) -> bool {
    matches!(index, Index::TotalInteraction | Index::Superset)
}

pub(crate) fn per_input(
    factors: &[String],
    values: impl IntoIterator<Item = Interval>,
) -> Vec<Entry> {
    factors
        .iter()
        .zip(values)
        .map(|(name, value)| Entry { inputs: vec![name.clone()], value, ..Entry::default() })
        .collect()
}

impl Request<'_> {
    /// How many indices of a kind the result lists, if the design gives them for these `sets`.
    pub(super) fn listed(&self, index: Index, sets: &Sets) -> usize {
        match index {
            _ if self.dependent && needs_independence(index) => 0,
            _ if self.options.all_sets => sets.len(),
            Index::Closed | Index::SetTotal | Index::Superset | Index::Dual => 0,
            Index::Sobol => sets.len().min(MAX_SOBOL_TERMS),
            _ => sets.len(),
        }
    }

    pub(super) fn lists(
        &self,
        estimates: &Estimates<'_>,
        design: &dyn gsa_stats::Design,
    ) -> Result<Lists, Error> {
        let mut lists = Lists::default();
        for &index in Index::ALL {
            let count = design.gives(index).map_or(0, |(sets, _)| self.listed(index, &sets));
            if count > 0 {
                lists.set(index, self.entries(estimates, index, count)?);
            }
        }
        Ok(lists)
    }

    /// The `count` largest indices of a kind, in the design's order.
    fn entries(
        &self,
        estimates: &Estimates<'_>,
        index: Index,
        count: usize,
    ) -> Result<Vec<Entry>, Error> {
        let list = estimates.list(index)?;
        let mut positions = list.largest(count);
        positions.sort_unstable();
        let p_values: Vec<f64> =
            positions.iter().filter_map(|&position| list.p_value(position)).collect();
        let adjusted = holm(&p_values, list.sets().len());
        let entries =
            list.select(positions.iter().copied()).into_iter().enumerate().map(|(k, estimate)| {
                let members = list.sets().members(positions[k]).unwrap_or_default();
                let (inputs, order) = match list.sets() {
                    Sets::Orders(_) => (Vec::new(), members.first().copied()),
                    _ => (self.names(&members), None),
                };
                Entry {
                    inputs,
                    order,
                    value: estimate.into(),
                    p_value: Some(p_values[k]),
                    p_adjusted: Some(adjusted[k]),
                }
            });
        Ok(entries.collect())
    }

    pub(super) fn names(&self, factors: &[usize]) -> Vec<String> {
        factors.iter().map(|&factor| self.factors[factor].clone()).collect()
    }
}
