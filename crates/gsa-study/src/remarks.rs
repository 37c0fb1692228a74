//! Notes and warnings on their way to the user.

use crate::Warning;

/// What the user is told beside the numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// What was chosen and why.
    pub(crate) notes: Vec<String>,
    /// What could make the numbers mislead.
    pub(crate) warnings: Vec<Warning>,
}

impl Remarks {
    pub(crate) fn note(&mut self, message: impl Into<String>) {
        self.notes.push(message.into());
    }

    pub(crate) fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    /// These remarks, followed by the `later` ones.
    pub(crate) fn then(mut self, later: Self) -> Self {
        self.notes.extend(later.notes);
        self.warnings.extend(later.warnings);
        self
    }
}

impl FromIterator<Warning> for Remarks {
    fn from_iter<I: IntoIterator<Item = Warning>>(warnings: I) -> Self {
        Self { notes: Vec::new(), warnings: warnings.into_iter().collect() }
    }
}
