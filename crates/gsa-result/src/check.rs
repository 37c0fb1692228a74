//! What is known of a study before its runs are paid for.

use serde::Serialize;

use crate::{InputSummary, Warning};

/// What a study would do, and the outcome of one run.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Every input's distribution.
    pub distributions: Vec<InputSummary>,
    /// The design.
    pub design: String,
    /// The number of rows; `precision` may add more.
    pub n: u64,
    /// The number of runs, those of screening included.
    pub runs: u64,
    /// What was chosen and why.
    pub notes: Vec<String>,
    /// What is odd about the study.
    pub warnings: Vec<Warning>,
    /// The name and value of each output in the first run; none if there is no model.
    pub trial: Vec<(String, f64)>,
    /// How long that run took, if the model is a command.
    pub trial_seconds: Option<f64>,
    /// Where each output of that run stood, if the model is a command.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<OutputSource>,
}

/// What a program gave for one output, and where that stood.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize)]
pub struct OutputSource {
    pub name: String,
    /// The file or stream, and the place in it.
    pub source: String,
    /// One number, or those of a series.
    pub values: Vec<f64>,
    /// The places of a series' values; none for a number.
    pub axis: Vec<f64>,
}
