//! All the indices of one kind.

use std::sync::OnceLock;

use gsa_core::{Form, Index, Sets};

use super::ratio::Ratio;
use crate::{Error, Estimate, Estimates};

/// The indices of one kind, in the order of their [`sets`](Self::sets).
#[derive(Clone, Debug)]
pub struct List<'a> {
    estimates: &'a Estimates<'a>,
    sets: Sets,
    form: Form,
    ratios: Vec<Ratio>,
    /// The critical value of a test, which is slow to find and often not needed.
    one_sided: OnceLock<f64>,
}

impl Estimates<'_> {
    /// Every index of one kind that the design gives.
    ///
    /// # Errors
    ///
    /// [`Error::NotGiven`] if it gives none.
    pub fn list(&self, index: Index) -> Result<List<'_>, Error> {
        let (sets, form) = self.gives(index)?;
        let floor = self.rounding_floor(form, sets.len());
        let mut ratios = self.ratios(|means| self.design().indices(index, means), |_| floor);
        ratios.iter_mut().for_each(|ratio| ratio.range = self.range(index));
        Ok(List { estimates: self, sets, form, ratios, one_sided: OnceLock::new() })
    }
}

impl List<'_> {
    /// What each entry stands for.
    pub fn sets(&self) -> &Sets {
        &self.sets
    }

    /// Every entry, with its interval.
    pub fn to_vec(&self) -> Vec<Estimate> {
        self.select(0..self.ratios.len())
    }

    /// The entries at these `positions`; those past the end are left out.
    pub fn select(&self, positions: impl IntoIterator<Item = usize>) -> Vec<Estimate> {
        let critical = self.estimates.critical(self.ratios.len());
        let ratios = positions.into_iter().filter_map(|position| self.ratios.get(position));
        ratios.map(|&ratio| self.estimates.estimate_of(ratio, critical, self.form)).collect()
    }

    /// The one-sided p-value, not adjusted, that the entry at `position` is above the negligible
    /// share.
    pub fn p_value(&self, position: usize) -> Option<f64> {
        let ratio = *self.ratios.get(position)?;
        let (inference, options) = (self.estimates.inference, self.estimates.options());
        let critical = *self.one_sided.get_or_init(|| inference.critical(1.0 - options.level));
        Some(
            inference.test(ratio, options.negligible, inference.skew_correction(ratio, critical)).1,
        )
    }

    /// The positions of the `count` largest entries, largest first.
    pub fn largest(&self, count: usize) -> Vec<usize> {
        largest(self.ratios.len(), count, |position| self.ratios[position].share)
    }
}

/// The positions below `len` with the `count` largest sizes, largest first. Ties go to the earlier.
pub(crate) fn largest(len: usize, count: usize, size: impl Fn(usize) -> f64) -> Vec<usize> {
    let by_size = |&a: &usize, &b: &usize| size(b).total_cmp(&size(a)).then(a.cmp(&b));
    let mut positions: Vec<usize> = (0..len).collect();
    if count < len {
        positions.select_nth_unstable_by(count, by_size);
        positions.truncate(count);
    }
    positions.sort_unstable_by(by_size);
    positions
}
