//! Inputs whose values are words.

use std::collections::HashMap;

use crate::words::number;

/// The words of each input that has categories. In a point, a word is its place in its list, from
/// 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Categories(HashMap<String, Vec<String>>);

impl Categories {
    /// The words of an `input`; none if its values are numbers.
    pub(crate) fn of(&self, input: &str) -> &[String] {
        self.0.get(input).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A `value` of an `input`, as the user would write it.
    pub(crate) fn show(&self, input: &str, value: f64) -> String {
        let word = self.of(input).get(value as usize).filter(|_| value >= 0.0);
        word.cloned().unwrap_or_else(|| number(value))
    }
}

impl FromIterator<(String, Vec<String>)> for Categories {
    fn from_iter<I: IntoIterator<Item = (String, Vec<String>)>>(inputs: I) -> Self {
        Self(inputs.into_iter().filter(|(_, words)| !words.is_empty()).collect())
    }
}
