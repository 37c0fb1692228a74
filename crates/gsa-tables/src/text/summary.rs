//! Finds the lines of totals or means that people put under a table. They are no runs.

use std::collections::{HashMap, VecDeque};

use crate::error::{ErrorKind, Fault, Notices, excerpt};
use crate::limits::MOST_LEVELS;
use crate::names::labels_summary;

/// The most lines that a summary is taken to have.
const MOST_LINES: usize = 8;

/// What has been seen in each column that is not read as numbers.
#[derive(Default)]
pub(super) struct Summary(Vec<Labels>);

#[derive(Default)]
struct Labels {
    /// How often each word came. Past the first few, only those that may label a summary.
    counts: HashMap<String, usize>,
    /// The last lines that have such a word, with nothing like a run after them.
    suspects: VecDeque<(u64, String)>,
    /// The first label without a digit, where all before it were numbered.
    first_unnumbered: Option<(u64, String)>,
    last_numbered: u64,
}

impl Summary {
    /// Takes the cells of a line that are not read as numbers.
    pub(super) fn note<'a>(&mut self, line: u64, texts: impl Iterator<Item = &'a str>) {
        for (column, text) in texts.enumerate() {
            if column == self.0.len() {
                self.0.push(Labels::default());
            }
            self.0[column].note(line, text);
        }
    }

    /// At the end of a table whose `last` line of numbers has this number.
    pub(super) fn check(&self, last: u64, notices: &mut Notices) -> Result<(), Fault> {
        let is_late = |line: u64| last.saturating_sub(line) < (line / 3).min(MOST_LINES as u64);
        for labels in &self.0 {
            let mut suspects = labels.suspects.iter();
            if let Some((line, label)) =
                suspects.find(|(line, label)| is_late(*line) && !labels.is_level(label))
            {
                return Err(refusal(label).at(*line));
            }
            if let Some((line, label)) = &labels.first_unnumbered
                && is_late(*line)
                && labels.last_numbered < *line
                && labels.counts.len() > MOST_LINES
                && !label.is_empty()
            {
                let advice = "If it sums up the lines above, delete it";
                let label = excerpt(label);
                notices.add(*line, format_args!("{label:?} was read as a run. {advice}"));
            }
        }
        Ok(())
    }
}

impl Labels {
    fn note(&mut self, line: u64, text: &str) {
        let is_suspect = labels_summary(text);
        if is_suspect {
            if self.suspects.len() == MOST_LINES {
                self.suspects.pop_front();
            }
            self.suspects.push_back((line, text.to_owned()));
        } else if !self.suspects.is_empty() && self.is_like_a_run(text) {
            self.suspects.clear();
        }
        if text.contains(char::is_numeric) {
            self.last_numbered = line;
        } else if self.first_unnumbered.is_none() {
            self.first_unnumbered = Some((line, text.to_owned()));
        }
        if let Some(count) = self.counts.get_mut(text) {
            *count += 1;
        } else if self.counts.len() <= MOST_LEVELS * if is_suspect { 4 } else { 1 } {
            self.counts.insert(text.to_owned(), 1);
        }
    }

    /// Whether an earlier label differs from this one by its number at most.
    fn is_like_a_run(&self, text: &str) -> bool {
        fn letters(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| c.is_alphabetic())
        }
        !text.ends_with('%') && self.counts.keys().any(|known| letters(known).eq(letters(text)))
    }

    /// Whether a `label` such as `max` is a category, with which a sorted table may end.
    fn is_level(&self, label: &str) -> bool {
        let count = self.counts.get(label).copied().unwrap_or(1);
        let at_end = self.suspects.iter().filter(|(_, other)| other == label).count();
        count > MOST_LINES || self.counts.len() <= MOST_LEVELS && count > at_end.min(2)
    }
}

pub(crate) fn refusal(label: &str) -> ErrorKind {
    ErrorKind::Format(format!(
        "{label:?} looks like a summary of the lines above. Delete the line, or give it another label"
    ))
}
