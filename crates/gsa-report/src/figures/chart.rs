//! A picture with its caption, and what all pictures have in common.

use gsa_result::Interval;

use crate::svg::Canvas;
use crate::view::{View, intervals};

/// The opacity of a bar that counts for less.
pub(super) const FAINT: f64 = 0.35;
pub(super) const EXPLAIN_FAINT: &str = "Faint bars are not distinguishable from 0. ";

/// A picture and its words.
pub(crate) struct Chart {
    /// The end of its file's name.
    pub(crate) kind: String,
    pub(crate) title: String,
    /// What follows the title in the caption.
    pub(crate) explanation: String,
    pub(crate) canvas: Canvas,
}

/// What any file system takes of a name. It has no `-`, which parts it from a figure's kind.
pub(super) fn file_stem(name: &str) -> Option<String> {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = Vec::from_iter(words).join("_").to_ascii_lowercase();
    stem.truncate(48);
    (!stem.is_empty()).then_some(stem)
}

impl View<'_> {
    /// What the indices measure, for an axis.
    pub(super) fn units(&self) -> &'static str {
        if self.variance.is_some() { "Variance" } else { "Share of the variance" }
    }

    /// The ends of a value's interval, which are the value itself where there is none to draw.
    pub(super) fn ends(&self, value: Interval) -> [f64; 2] {
        let is_known = value.low.is_finite() || value.high.is_finite();
        if is_known { [value.low, value.high] } else { [value.estimate; 2] }
    }

    /// All that an axis must hold of a value.
    pub(super) fn extent(&self, value: Interval) -> [f64; 3] {
        let [low, high] = self.ends(value);
        [low, value.estimate, high]
    }

    /// "Whiskers are 95% intervals. ", where there are intervals.
    pub(super) fn explain_intervals(&self, marks: &str) -> String {
        intervals(self.result).map_or(String::new(), |what| format!("{marks} are {what}. "))
    }
}
