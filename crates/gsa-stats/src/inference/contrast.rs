//! Linear combinations of indices.

use std::collections::HashMap;

use gsa_core::{Design, Form, Index, Sets};

use super::ratio::Ratio;
use crate::{Error, Estimate, Estimates};

/// A weighted sum of indices, Σ wₖ·aₖ.
///
/// It is computed in every batch, so its standard error allows for the correlation between the
/// indices. Comparing their separate intervals would not.
///
/// ```
/// use gsa_stats::{Contrast, Index};
///
/// // What factor 0 explains only together with others.
/// let joint = Contrast::of(Index::Total, &[0]).plus(-1.0, Index::FirstOrder, &[0]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contrast(Vec<(f64, Index, Vec<usize>)>);

/// Where an index stands in a design's lists.
#[derive(Clone, Copy)]
struct Location {
    index: Index,
    position: usize,
    form: Form,
    list_len: usize,
}

impl Contrast {
    /// One index of a set of `factors`.
    pub fn of(index: Index, factors: &[usize]) -> Self {
        Self::default().plus(1.0, index, factors)
    }

    /// Adds `weight` times one index of a set of `factors`, in any order. For
    /// [`Index::VarianceByOrder`] the one "factor" is the order.
    #[must_use]
    pub fn plus(mut self, weight: f64, index: Index, factors: &[usize]) -> Self {
        let mut set = factors.to_vec();
        set.sort_unstable();
        self.0.push((weight, index, set));
        self
    }

    /// The weight, kind and sorted set of each index in the sum.
    #[doc(hidden)]
    pub fn terms(&self) -> &[(f64, Index, Vec<usize>)] {
        &self.0
    }

    /// Checks, before any run, that a design gives every index in the sum.
    ///
    /// # Errors
    ///
    /// [`Error::NotGiven`], for the first that it does not; or if a weight is not finite.
    pub fn check(&self, design: &dyn Design) -> Result<(), Error> {
        self.locations(design).map(drop)
    }

    fn locations(&self, design: &dyn Design) -> Result<Vec<(f64, Location)>, Error> {
        if let Some((weight, ..)) = self.0.iter().find(|(weight, ..)| !weight.is_finite()) {
            return Err(Error::Mismatch(format!(
                "a contrast's weights must be finite, not {weight}"
            )));
        }
        self.0
            .iter()
            .map(|(weight, index, set)| Ok((*weight, locate(design, *index, set)?)))
            .collect()
    }
}

/// Finds an index in the design's lists, under its own name or an equivalent one. For example, the
/// closed index of a single factor is its first-order index.
fn locate(design: &dyn Design, index: Index, set: &[usize]) -> Result<Location, Error> {
    use Index::{Closed, FirstOrder, SetTotal, Sobol, Superset, Total, TotalInteraction};
    let synonyms: &[Index] = match (index, set.len()) {
        (FirstOrder | Sobol | Closed, 1) => &[FirstOrder, Closed],
        (Total | SetTotal | Superset, 1) => &[Total, Superset],
        (Total, _) => &[SetTotal],
        (TotalInteraction | Superset, 2) => &[TotalInteraction, Superset],
        _ => &[index],
    };
    let location = |&index: &Index| {
        let (sets, form): (Sets, Form) = design.gives(index)?;
        Some(Location { index, position: sets.position(set)?, form, list_len: sets.len() })
    };
    synonyms.iter().find_map(location).ok_or_else(|| Error::NotGiven {
        design: design.name().into(),
        index,
        of_this_set: design.gives(index).is_some(),
    })
}

impl Estimates<'_> {
    /// Any linear combination of the indices, with its interval.
    ///
    /// # Errors
    ///
    /// If the design does not give one of them.
    pub fn contrast(&self, contrast: &Contrast) -> Result<Estimate, Error> {
        let (ratio, form) = self.contrast_ratios(std::slice::from_ref(contrast))?[0];
        Ok(self.estimate_of(ratio, self.critical(1), form))
    }

    /// The mean size of the Sobol terms, weighted by their shares: Σ |A|·σ\*(A) / V, which equals
    /// the sum of the total shares (Liu & Owen 2006). It is 1 for an additive model of independent
    /// factors, and grows with the interactions.
    ///
    /// # Errors
    ///
    /// If the design gives no totals.
    pub fn mean_dimension(&self) -> Result<Estimate, Error> {
        self.gives(Index::Total)?;
        let sum = |means: &[f64]| vec![self.design().indices(Index::Total, means).iter().sum()];
        let mut ratio = self.ratios(sum, |_| 0.0)[0];
        let is_at_least_one = !self.analysis.schedule().has_dependent_factors
            && self.design().noise(&self.pooled).is_none();
        ratio.range = [f64::from(is_at_least_one), self.design().factor_count() as f64];
        Ok(self.inference.estimate(ratio, self.critical(1), Form::Squares))
    }

    /// Estimates many contrasts in one pass, so that each list of indices is computed only once for
    /// each batch.
    pub(super) fn contrast_ratios(
        &self,
        contrasts: &[Contrast],
    ) -> Result<Vec<(Ratio, Form)>, Error> {
        let design = self.design();
        let sums: Vec<_> =
            contrasts.iter().map(|c| c.locations(design)).collect::<Result<_, _>>()?;
        let linear = |means: &[f64]| {
            let mut lists = HashMap::new();
            let mut term = |&(weight, Location { index, position, .. }): &(f64, Location)| {
                weight
                    * lists.entry(index).or_insert_with(|| design.indices(index, means))[position]
            };
            sums.iter().map(|terms| terms.iter().map(&mut term).sum()).collect()
        };
        let floor = |contrast: usize| {
            let cancellation = if sums[contrast].len() > 1 { 64.0 * f64::EPSILON } else { 0.0 };
            let floors = sums[contrast]
                .iter()
                .map(|(w, p)| w.abs() * (self.rounding_floor(p.form, p.list_len) + cancellation));
            floors.sum()
        };
        let form = |terms: &Vec<(f64, Location)>| {
            let is_positive = terms
                .iter()
                .all(|(weight, location)| *weight > 0.0 && location.form == Form::Squares);
            if is_positive { Form::Squares } else { Form::Products }
        };
        let add_range = |[least, most]: [f64; 2], &(weight, at): &(f64, Location)| {
            let [a, b] = self.range(at.index).map(|end| weight * end);
            [least + a.min(b), most + a.max(b)]
        };
        let mut ratios = self.ratios(linear, floor);
        for (ratio, terms) in ratios.iter_mut().zip(&sums) {
            ratio.range = terms.iter().fold([0.0; 2], add_range);
        }
        Ok(ratios.into_iter().zip(sums.iter().map(form)).collect())
    }
}
