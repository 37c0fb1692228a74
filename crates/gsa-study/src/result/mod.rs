//! The result document: all that is shown of a study, and what its JSON file holds.

mod output;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use output::{
    Convergence, Entry, Finding, Histogram, Interval, Lists, OutputResult, Surrogate, TestResult,
    Trace,
};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value as Json;

use crate::Error;

/// The version of the JSON result that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// JSON has no infinity and no NaN. They are written as `null`, which reads back as NaN.
fn nullable<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::NAN))
}

fn nullables<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    let values: Vec<Option<f64>> = Vec::deserialize(deserializer)?;
    Ok(values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}

/// The result of a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudyResult {
    /// The version of this document's format.
    pub format: u32,
    /// The version of the program that made it.
    #[serde(default)]
    pub version: String,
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
    /// With several outputs: the per-input indices summed over them, as shares of the sum of their
    /// variances.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub aggregated: Option<Lists>,
    /// What the first stage of screening found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub screening: Option<Screening>,
    /// About how many runs in all would halve the widest interval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runs_to_halve: Option<u64>,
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
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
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

impl StudyResult {
    /// The document as JSON text.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a result has only text keys") + "\n"
    }

    /// Writes the text of [`to_json`](Self::to_json) without holding it, for with all sets it can
    /// run to gigabytes.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        serde_json::to_writer_pretty(&mut out, self)?;
        writeln!(out)?;
        out.flush()
    }

    /// Reads a document of this or an earlier release.
    ///
    /// # Errors
    ///
    /// If the text is no result, or one from a newer release.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let malformed = |error| {
            Error::Input(format!("this is not a result saved with `--format json`: {error}"))
        };
        match serde_json::from_str::<Header>(text).map_err(malformed)?.format {
            FORMAT => serde_json::from_str(text).map_err(malformed),
            other => Err(Error::Input(format!(
                "the result has format {other}, and this release reads format {FORMAT}; upgrade gsa"
            ))),
        }
    }

    /// Reads a saved document.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`from_json`](Self::from_json).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let in_file =
            |error: &dyn std::fmt::Display| Error::Input(format!("{}: {error}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| in_file(&error))?;
        Self::from_json(&gsa_tables::decode_text(&bytes)).map_err(|error| in_file(&error))
    }
}
