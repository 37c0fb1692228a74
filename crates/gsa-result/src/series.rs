//! The part of the result that belongs to a series as a whole.

use serde::{Deserialize, Serialize};

use crate::{Finding, Lists};

/// What was found for a curve. Its points are the outputs whose `series` is its name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeriesResult {
    /// The series' name.
    pub name: String,
    /// What its axis measures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub axis: Option<String>,
    /// What the indices say, in plain words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// The per-input indices summed over its points, as shares of the sum of their variances. Where
    /// the axis is unevenly spaced, a note says how the points weigh in both sums.
    #[serde(flatten)]
    pub lists: Lists,
}

impl SeriesResult {
    /// A series with no lists yet.
    #[doc(hidden)]
    pub fn new(name: &str, axis: Option<String>) -> Self {
        Self { name: name.into(), axis, ..Self::default() }
    }
}
