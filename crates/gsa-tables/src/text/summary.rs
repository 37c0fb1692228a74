//! Finds the lines of totals or means that people put under a table. They are no runs.

use crate::error::{ErrorKind, Fault};
use crate::names::labels_summary;

pub(super) enum Summary {
    NotSeen,
    /// Every line from this one on has a label such as this.
    Since(u64, String),
    /// Other lines followed, so such words are categories here.
    Ordinary,
}

impl Summary {
    /// Takes the cells of a line that are not read as numbers.
    pub(super) fn note<'a>(&mut self, line: u64, mut texts: impl Iterator<Item = &'a str>) {
        match (&self, texts.find(|text| labels_summary(text))) {
            (Self::NotSeen, Some(label)) => *self = Self::Since(line, label.to_owned()),
            (Self::Since(..), None) => *self = Self::Ordinary,
            _ => {}
        }
    }

    /// At the end of a table whose `last` line of numbers has this number.
    pub(super) fn check(&self, last: u64) -> Result<(), Fault> {
        // A table sorted by a category ends with many lines of one word.
        const MOST_LINES: u64 = 8;
        match self {
            Self::Since(line, label) if last.saturating_sub(*line) < MOST_LINES.min(line / 3) => {
                Err(refusal(label).at(*line))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn refusal(label: &str) -> ErrorKind {
    ErrorKind::Format(format!(
        "{label:?} looks like a summary of the lines above. Delete the line, or give it another label"
    ))
}
