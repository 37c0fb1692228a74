//! The order in which a table's runs enter a fit.

use crate::random::combine;
use crate::{Distribution, Inputs};

/// Some runs of a table in random order, for cross-validation.
///
/// Runs that share the value of the first continuous input stay next to each other, so that a fit
/// is not validated on copies of the runs that it was trained on.
pub(super) struct ShuffledRuns {
    pub(super) all: Vec<usize>,
    /// The same without the repeats of a point.
    pub(super) distinct: Vec<usize>,
}

impl ShuffledRuns {
    /// Takes at `most` so many of the runs at these `points`.
    pub(super) fn new(inputs: &Inputs, points: &[Vec<f64>], most: usize) -> Self {
        let is_continuous = |law: &Distribution| !law.is_discrete() && law.as_constant().is_none();
        let key_input = inputs.as_slice().iter().position(|x| is_continuous(&x.distribution));
        let key = |run: usize| key_input.map_or(run as u64, |input| points[input][run].to_bits());
        let mut all: Vec<usize> = (0..points[0].len()).collect();
        all.sort_by_cached_key(|&run| combine(0, key(run)));
        all.truncate(most);
        let mut distinct = all.clone();
        distinct.dedup_by(|a, b| key(*a) == key(*b) && points.iter().all(|x| x[*a] == x[*b]));
        Self { all, distinct }
    }
}
