//! A table of runs, as a caller gives it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::parsed::{ParsedTable, Reading};
use crate::Error;

/// A table with one line for each run: a file, or an array in memory.
#[derive(Clone, Debug)]
pub struct Data(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Array {
        label: String,
        values: Arc<Vec<f64>>,
        width: usize,
        names: Option<Vec<String>>,
        words: Vec<Option<Vec<String>>>,
    },
}

impl Data {
    /// A file in any form that `gsa-tables` reads.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Origin::File(path.into()))
    }

    /// `values` line after line, each of `width` columns. Messages call it `label`, such as "X".
    ///
    /// # Errors
    ///
    /// If the values are no whole lines, or `names` has not one distinct name for each column.
    pub fn array(
        label: &str,
        values: Vec<f64>,
        width: usize,
        names: Option<Vec<String>>,
    ) -> Result<Self, Error> {
        let len = values.len();
        if len == 0 || !len.is_multiple_of(width) {
            return Err(Error::Input(format!(
                "{label} has {len} values, which are no table of {width} columns; give one line a \
                 run"
            )));
        }
        let distinct = |names: &Vec<String>| {
            names.len() == width && (1..width).all(|k| !names[..k].contains(&names[k]))
        };
        if !names.as_ref().is_none_or(distinct) {
            return Err(Error::Input(format!(
                "{label} needs a name of its own for each of its {width} columns"
            )));
        }
        let (label, values, words) = (label.into(), Arc::new(values), vec![None; width]);
        Ok(Self(Origin::Array { label, values, width, names, words }))
    }

    /// Makes a `column` of an array, counted from 0, one of text: each of its values is the place
    /// of a word in `words`, or NaN.
    ///
    /// # Errors
    ///
    /// If this is no array with such a column, or a value is the place of no word.
    pub fn with_words(mut self, column: usize, words: Vec<String>) -> Result<Self, Error> {
        let is_place =
            |x: &f64| x.is_nan() || x.fract() == 0.0 && (0.0..words.len() as f64).contains(x);
        match &mut self.0 {
            Origin::Array { values, width, words: all, .. }
                if column < *width && values[column..].iter().step_by(*width).all(is_place) =>
            {
                all[column] = Some(words);
                Ok(self)
            }
            _ => Err(Error::Input(format!(
                "column {column} of the table does not hold the places of {} words",
                words.len()
            ))),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.0 { Some(path) } else { None }
    }

    pub(super) fn load(&self, reading: &Reading) -> Result<ParsedTable, Error> {
        match &self.0 {
            Origin::File(path) => ParsedTable::read(path, reading),
            Origin::Array { label, values, names, words, .. } => Ok(ParsedTable::of_array(
                label,
                values,
                names.clone(),
                words,
                &reading.options.missing,
            )),
        }
    }
}
