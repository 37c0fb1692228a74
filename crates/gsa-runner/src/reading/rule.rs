//! Where an output is to be found.

use std::path::PathBuf;

use super::text::compile;
use crate::fingerprint::Fingerprint;
use crate::spec::is_inside;
use crate::windows::with_slashes;

/// How one output is read.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// A file in the run's folder, or else standard output.
    pub file: Option<PathBuf>,
    pub rule: Rule,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// The one number on the last line.
    LastLine,
    /// The first number after the last such text.
    After(String),
    /// The first group of the last match.
    Regex(String),
    /// A number or a list of numbers in JSON.
    Key(String, Option<Take<String>>),
    Column(Column, Take<Column>),
}

/// What to take of a list of numbers.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Take<Axis> {
    One(Reduce),
    /// All, along another list or along 1, 2, 3 and so on.
    Series(Option<Axis>),
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Named(String),
    /// From 1.
    Numbered(usize),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduce {
    Max,
    Min,
    Mean,
    Sum,
    First,
    Last,
}

impl Reduce {
    pub const ALL: [Self; 6] =
        [Self::Max, Self::Min, Self::Mean, Self::Sum, Self::First, Self::Last];

    pub fn name(self) -> &'static str {
        ["max", "min", "mean", "sum", "first", "last"][self as usize]
    }

    /// NaN if a value that counts is NaN. There is at least one value.
    pub(super) fn of(self, values: &[f64]) -> f64 {
        let all = values.iter().copied();
        match self {
            Self::First => values[0],
            Self::Last => values[values.len() - 1],
            _ if values.iter().any(|value| value.is_nan()) => f64::NAN,
            Self::Max => all.fold(f64::NEG_INFINITY, f64::max),
            Self::Min => all.fold(f64::INFINITY, f64::min),
            Self::Sum => all.sum(),
            Self::Mean => all.sum::<f64>() / values.len() as f64,
        }
    }
}

impl Reading {
    pub fn is_series(&self) -> bool {
        matches!(self.rule, Rule::Key(_, Some(Take::Series(_))) | Rule::Column(_, Take::Series(_)))
    }

    /// What a series' axis is called, if it is given by name.
    pub fn axis_name(&self) -> Option<&str> {
        match &self.rule {
            Rule::Key(_, Some(Take::Series(Some(name))))
            | Rule::Column(_, Take::Series(Some(Column::Named(name)))) => Some(name),
            _ => None,
        }
    }

    /// Whether it can only be meant for a table of several columns.
    pub(super) fn needs_columns(&self) -> bool {
        matches!(
            self.rule,
            Rule::Column(Column::Numbered(2..), _)
                | Rule::Column(_, Take::Series(Some(Column::Numbered(2..))))
        )
    }

    /// What is wrong with it, if anything.
    pub fn fault(&self) -> Option<String> {
        if self.file.as_ref().is_some_and(|file| !is_inside(file)) {
            return Some("`file` must be a relative path inside the run's folder".into());
        }
        match &self.rule {
            Rule::After(label) if label.trim().is_empty() => Some("`after` is empty".into()),
            Rule::Regex(pattern) => compile(pattern).err(),
            _ => None,
        }
    }

    pub(crate) fn describe(&self, fingerprint: &mut Fingerprint) {
        if let Some(file) = &self.file {
            fingerprint.add("read from", &*with_slashes(&file.to_string_lossy()));
        }
        match &self.rule {
            Rule::LastLine => fingerprint.add("last line", ""),
            Rule::After(label) => fingerprint.add("after", label),
            Rule::Regex(pattern) => fingerprint.add("regex", pattern),
            Rule::Key(key, take) => {
                fingerprint.add("key", key);
                if let Some(take) = take {
                    take.describe(fingerprint, |key, fingerprint| fingerprint.add("key", key));
                }
            }
            Rule::Column(column, take) => {
                column.describe(fingerprint);
                take.describe(fingerprint, Column::describe);
            }
        }
    }
}

impl<Axis> Take<Axis> {
    fn describe(&self, fingerprint: &mut Fingerprint, of_axis: fn(&Axis, &mut Fingerprint)) {
        match self {
            Self::One(reduce) => fingerprint.add("reduce", reduce.name()),
            Self::Series(None) => fingerprint.add("series", ""),
            Self::Series(Some(axis)) => {
                fingerprint.add("series along", "");
                of_axis(axis, fingerprint);
            }
        }
    }
}

impl Column {
    fn describe(&self, fingerprint: &mut Fingerprint) {
        match self {
            Self::Named(name) => fingerprint.add("column named", name),
            Self::Numbered(number) => fingerprint.add("column", number.to_string()),
        }
    }
}
