//! Lists of indices and of other measures.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::measures::MU_STAR;
use crate::nullable::nullable;
use crate::{Index, Kind, ranking_index};

macro_rules! lists {
    ($($field:ident: $index:ident,)*) => {
        /// The lists of indices, and of other measures. One that the method cannot give is absent.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Lists {
            $(
                #[doc = concat!("The indices of kind [`Index::", stringify!($index), "`].")]
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub $field: Option<Vec<Entry>>,
            )*
            /// Lists that are no shares of the variance, under any names but those of the indices.
            /// The result's [`scale`](crate::StudyResult::scale) does not apply to them.
            #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
            pub measures: BTreeMap<String, Vec<Entry>>,
        }

        // `Index` is non-exhaustive, so no `match` would notice a new kind that has no field.
        const _: () = assert!(Index::ALL.len() == [$(Index::$index),*].len());

        impl Lists {
            /// The list of one kind.
            pub fn get(&self, index: Index) -> Option<&[Entry]> {
                match index {
                    $(Index::$index => self.$field.as_deref(),)*
                    _ => unreachable!("every kind of index has a field"),
                }
            }

            #[doc(hidden)]
            pub fn set(&mut self, index: Index, entries: Vec<Entry>) {
                match index {
                    $(Index::$index => self.$field = Some(entries),)*
                    _ => unreachable!("every kind of index has a field"),
                }
            }
        }
    };
}

lists! {
    first_order: FirstOrder,
    total: Total,
    shapley: Shapley,
    sobol: Sobol,
    total_interaction: TotalInteraction,
    variance_by_order: VarianceByOrder,
    closed: Closed,
    set_total: SetTotal,
    superset: Superset,
    dual: Dual,
}

impl Lists {
    /// The list by which factors are ranked: a per-input index, or else Morris's μ*.
    #[doc(hidden)]
    pub fn ranking(&self, dependent: bool) -> Option<(Kind<'_>, &[Entry])> {
        let index =
            ranking_index(dependent, |index| self.get(index).is_some_and(|x| !x.is_empty()));
        let kind = index.map_or(Kind::Measure(MU_STAR), Kind::Index);
        self.iter().find(|&(other, list)| other == kind && !list.is_empty())
    }

    /// Every list that is present: the indices in the order of [`Index::ALL`], then the measures.
    pub fn iter(&self) -> impl Iterator<Item = (Kind<'_>, &[Entry])> {
        let indices = Index::ALL.iter().filter_map(|&index| Some((index.into(), self.get(index)?)));
        indices.chain(self.measures.iter().map(|(name, list)| (Kind::Measure(name), &list[..])))
    }
}

/// One index or measure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The factors that it belongs to; none in `variance_by_order`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<String>,
    /// In `variance_by_order`, the size of the sets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    /// Its value.
    #[serde(flatten)]
    pub value: Interval,
    /// The one-sided p-value that it is above the negligible share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_value: Option<f64>,
    /// That p-value, Holm-adjusted over all indices of its kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_adjusted: Option<f64>,
}

impl Entry {
    /// An entry with no p-value.
    #[doc(hidden)]
    pub fn new(inputs: Vec<String>, value: Interval) -> Self {
        Self { inputs, value, ..Self::default() }
    }
}

/// An estimate, its standard error and its interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    #[serde(deserialize_with = "nullable")]
    pub estimate: f64,
    /// Its standard error: 0 if it is exact, or no effect was seen in any row.
    #[serde(deserialize_with = "nullable")]
    pub se: f64,
    /// The interval's lower end.
    #[serde(deserialize_with = "nullable")]
    pub low: f64,
    /// The interval's upper end.
    #[serde(deserialize_with = "nullable")]
    pub high: f64,
}

impl Interval {
    /// A value that has no error.
    #[doc(hidden)]
    pub fn exact(value: f64) -> Self {
        Self { estimate: value, se: 0.0, low: value, high: value }
    }

    /// An estimate whose error is unknown.
    #[doc(hidden)]
    pub fn bare(estimate: f64) -> Self {
        Self { estimate, se: f64::NAN, low: f64::NAN, high: f64::NAN }
    }
}
