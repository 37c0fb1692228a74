//! The marks of a missing value that the user has declared.

use std::borrow::Cow;

use crate::cell::{Cell, trim};

#[derive(Clone, Debug, Default)]
pub(crate) struct Missing {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl Missing {
    pub(crate) fn new(marks: &[String]) -> Self {
        let mut missing = Self::default();
        for mark in marks {
            match Cell::parse(mark) {
                Cell::Number(value, _) if !value.is_nan() => {
                    // A fill value such as 9.96921e36 is often stored in single precision.
                    let single = value as f32;
                    missing.numbers.push(value);
                    missing.numbers.extend(single.is_normal().then_some(f64::from(single)));
                }
                _ => missing.words.push(trim(mark).to_owned()),
            }
        }
        missing
    }

    pub(crate) fn has_word(&self, cell: &str) -> bool {
        !cell.is_empty() && self.words.iter().any(|word| word.eq_ignore_ascii_case(cell))
    }

    /// `NA` in place of a declared word.
    pub(crate) fn respell<'a>(&self, cell: Cow<'a, str>) -> Cow<'a, str> {
        if self.has_word(&cell) { "NA".into() } else { cell }
    }

    /// Puts NaN in place of the declared numbers.
    pub(crate) fn mask(&self, values: &mut [f64]) {
        for number in &self.numbers {
            values.iter_mut().filter(|value| *value == number).for_each(|value| *value = f64::NAN);
        }
    }
}
