//! The part of the result that belongs to one output.

use gsa_stats::{Estimate, Index};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::{nullable, nullables};

/// What was found for one output. One with no variance has only its name, mean and variance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OutputResult {
    /// The output's name.
    pub name: String,
    /// Its mean.
    pub mean: Interval,
    /// Its variance.
    pub variance: Interval,
    /// What the indices say, in plain words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// The indices.
    #[serde(flatten)]
    pub lists: Lists,
    /// The mean size of the Sobol terms, weighted by their shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_dimension: Option<Interval>,
    /// The edges of the interaction graph: the significant pairs that reach the threshold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edges: Option<Vec<[String; 2]>>,
    /// The graph's connected components.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocks: Option<Vec<Vec<String>>>,
    /// Its maximal cliques, unless they are too many.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cliques: Option<Vec<Vec<String>>>,
    /// The study's tests of this output.
    #[serde(default)]
    pub tests: Vec<TestResult>,
    /// The total shares of all sets in rising order, thinned evenly to at most 512.
    #[serde(default, deserialize_with = "nullables", skip_serializing_if = "Vec::is_empty")]
    pub sorted_totals: Vec<f64>,
    /// The output's distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub histogram: Option<Histogram>,
    /// How the leading shares settled as rows were added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub convergence: Option<Convergence>,
    /// The polynomial chaos behind the control variate, or behind the `surrogate` design's indices.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surrogate: Option<Surrogate>,
}

/// How well a polynomial chaos fits an output, and what it was worth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Surrogate {
    /// The part of the variance that it explains in runs that it was not fitted to.
    #[serde(deserialize_with = "nullable")]
    pub r_squared: f64,
    /// Its number of terms, the constant aside.
    pub terms: usize,
    /// As a control variate: how many times smaller it made the standard errors of the per-input
    /// shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain: Option<f64>,
}

macro_rules! lists {
    ($($field:ident: $index:ident,)*) => {
        /// The lists of indices. One that the design cannot give is absent.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Lists {
            $(
                #[doc = concat!("The indices of kind [`Index::", stringify!($index), "`].")]
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub $field: Option<Vec<Entry>>,
            )*
        }

        impl Lists {
            /// The list of one kind.
            pub fn get(&self, index: Index) -> Option<&[Entry]> {
                match index {
                    $(Index::$index => self.$field.as_deref(),)*
                    _ => None,
                }
            }

            pub(crate) fn set(&mut self, index: Index, entries: Vec<Entry>) {
                match index {
                    $(Index::$index => self.$field = Some(entries),)*
                    _ => {}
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
    pub(crate) fn exact(value: f64) -> Self {
        Self { estimate: value, se: 0.0, low: value, high: value }
    }
}

impl From<Estimate> for Interval {
    fn from(Estimate { value, se, low, high, .. }: Estimate) -> Self {
        Self { estimate: value, se, low, high }
    }
}

/// One index.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The factors that it belongs to; none in `variance_by_order`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<String>,
    /// In `variance_by_order`, the size of the sets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    /// The index.
    #[serde(flatten)]
    pub value: Interval,
    /// The one-sided p-value that it is above the negligible share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_value: Option<f64>,
    /// That p-value, Holm-adjusted over all indices of its kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_adjusted: Option<f64>,
}

/// A statement that a test supports.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// A name for programs: `leading`, `leading-terms`, `interacting`, `structure`, `fixable` or
    /// `no-effect`.
    pub kind: String,
    /// The factors that it is about.
    pub inputs: Vec<String>,
    /// The statement.
    pub message: String,
}

/// The outcome of a test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The alternative hypothesis in words.
    #[serde(default)]
    pub statement: String,
    /// The contrast that is tested.
    #[serde(flatten)]
    pub value: Interval,
    /// Its excess over the tested share, in standard errors.
    #[serde(deserialize_with = "nullable")]
    pub statistic: f64,
    /// The one-sided p-value.
    pub p_value: f64,
    /// That p-value, Holm-adjusted over the output's tests.
    pub p_adjusted: f64,
    /// For `contribution`: the largest share that the terms are shown to exceed at the level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shown_share: Option<f64>,
    /// The test's keys, as in the study.
    #[serde(flatten)]
    pub keys: Map<String, Json>,
}

/// Counts of a sample of the output in bins of equal width.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Histogram {
    /// Where the first bin starts.
    pub min: f64,
    /// Where the last ends.
    pub max: f64,
    /// The count in each.
    pub counts: Vec<u64>,
}

/// One kind of per-input share, at each doubling of the rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The name of the list.
    pub index: String,
    /// The numbers of rows.
    pub rows: Vec<u64>,
    /// The traces of the leading factors, at most six.
    pub traces: Vec<Trace>,
}

/// One factor's share, at each number of rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The factor.
    pub input: String,
    /// Its share.
    pub shares: Vec<Interval>,
}
