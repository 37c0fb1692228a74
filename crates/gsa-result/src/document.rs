//! The document, and its parts that concern the whole study.

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::nullable::nullable;
use crate::{Entry, Lists, OutputResult, Scatter, SeriesResult};

/// The version of the JSON result that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// The result of a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudyResult {
    /// The version of this document's format.
    pub format: u32,
    /// The version of the program that made it.
    #[serde(default)]
    pub version: String,
    /// Absent from the earliest documents, so read through [`method`](Self::method).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) method: Option<Method>,
    /// The design; `linear` for exact indices.
    pub design: String,
    /// The sampler; none for exact indices and for runs made by another tool.
    pub sampler: Option<String>,
    /// The estimator; none for exact indices and for the FAST family.
    pub estimator: Option<String>,
    /// The seed; none where there is no sampler.
    pub seed: Option<u64>,
    /// The level of the intervals.
    pub level: f64,
    /// Whether the intervals of each list hold jointly.
    #[serde(default)]
    pub simultaneous: bool,
    /// The units of the indices.
    #[serde(default)]
    pub scale: Scale,
    /// The share under which an input can be fixed, and a pair is no edge.
    #[serde(default)]
    pub threshold: f64,
    /// Whether the factors depend on each other, which changes how indices read.
    #[serde(default)]
    pub dependent: bool,
    /// The number of rows, dropped ones included.
    pub n: u64,
    /// The number of runs, those of screening included.
    pub runs: u64,
    /// The number of batches.
    #[serde(default)]
    pub batches: usize,
    /// The number of rows left out for a failed run.
    pub dropped_rows: u64,
    /// The factors: the groups, and the ungrouped inputs that vary.
    pub inputs: Vec<String>,
    /// Each output's indices.
    pub outputs: Vec<OutputResult>,
    /// The curves that some of the outputs are the points of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<SeriesResult>,
    /// With several outputs: the per-input indices summed over them, as shares of the sum of their
    /// variances. It has a meaning only if they share a unit, and is absent if a series stands beside
    /// other outputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub aggregated: Option<Lists>,
    /// What the first stage of screening found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub screening: Option<Screening>,
    /// About how many runs in all would halve the widest interval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runs_to_halve: Option<u64>,
    /// About how many more runs would settle the ranking of the leading inputs, if it is open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runs_to_settle: Option<u64>,
    /// Under the surrogate method: the leading inputs' values in at most 500 of the runs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scatter: Vec<Scatter>,
    /// What could make the numbers mislead.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// What was chosen and why, and how to get more.
    #[serde(default)]
    pub notes: Vec<String>,
    /// Every input's distribution, where known.
    #[serde(default)]
    pub distributions: Vec<InputSummary>,
    /// The study's tables, flags included: enough to repeat it.
    #[serde(default)]
    pub study: Json,
}

impl StudyResult {
    /// A document of this release, with no runs and no outputs yet. `inputs` are the factors.
    #[doc(hidden)]
    pub fn new(method: Method, design: &str, inputs: &[String]) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            method: Some(method),
            design: design.into(),
            inputs: inputs.to_vec(),
            ..Self::default()
        }
    }

    /// How the numbers were found.
    pub fn method(&self) -> Method {
        // Before documents named their method, each design had only one.
        self.method.unwrap_or(match &*self.design {
            "linear" => Method::Exact,
            "surrogate" => Method::Surrogate,
            _ => Method::PickFreeze,
        })
    }
}

/// How a result's numbers were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Averaged over the rows of a design, those of the FAST family included.
    PickFreeze,
    /// Worked out from a model that was fitted to the runs.
    Surrogate,
    /// Measures that rank the inputs, and are no shares of the variance.
    Screening,
    /// Known in closed form, without runs.
    Exact,
}

/// The units of a result's indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// Shares of each output's variance.
    #[default]
    Share,
    /// The units of each output's variance.
    Variance,
}

/// Something that the reader of a result should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// A name for programs, such as `dominant-run`.
    pub code: String,
    /// The warning in words.
    pub message: String,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }
}

/// An input's distribution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InputSummary {
    /// The input's name.
    pub name: String,
    /// Its group.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The distribution in words.
    pub distribution: String,
    /// Its words, if its values are categories. Wherever the result gives such a value as a number,
    /// that is the word's place here, from 0. It has no mean and no quantiles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub categories: Vec<String>,
    /// Its mean.
    #[serde(deserialize_with = "nullable")]
    pub mean: f64,
    /// Its 2.5% quantile.
    #[serde(deserialize_with = "nullable")]
    pub low: f64,
    /// Its median.
    #[serde(deserialize_with = "nullable")]
    pub median: f64,
    /// Its 97.5% quantile.
    #[serde(deserialize_with = "nullable")]
    pub high: f64,
}

impl InputSummary {
    /// The probabilities of `low`, `median` and `high`.
    #[doc(hidden)]
    pub const PROBABILITIES: [f64; 3] = [0.025, 0.5, 0.975];

    #[doc(hidden)]
    pub fn new(name: &str, distribution: &str, mean: f64, [low, median, high]: [f64; 3]) -> Self {
        let (name, distribution) = (name.into(), distribution.into());
        Self { name, group: None, distribution, categories: Vec::new(), mean, low, median, high }
    }
}

/// The first stage of a screened study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Screening {
    /// Its number of runs.
    pub runs: u64,
    /// The name of the group that holds the factors not kept.
    pub group: String,
    /// Those factors.
    pub grouped: Vec<String>,
    /// Every factor's total share, in the output where it is largest.
    pub total: Vec<Entry>,
}

impl Screening {
    #[doc(hidden)]
    pub fn new(runs: u64, group: String, grouped: Vec<String>, total: Vec<Entry>) -> Self {
        Self { runs, group, grouped, total }
    }
}
