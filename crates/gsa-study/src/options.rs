//! The choices that belong to one call, and not to the study.

use std::path::PathBuf;
use std::sync::Arc;

use crate::{Scale, Watch};

/// How to run a study or read its runs, and what to put in its result.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The units of the indices.
    pub scale: Scale,
    /// Whether to list every index of every set.
    pub all_sets: bool,
    /// Where a `command` model's runs are kept. Without it they are not.
    pub store: Option<PathBuf>,
    /// Whether to try stored failures again.
    pub retry_failed: bool,
    /// How many of a command's processes run at once, whatever its `jobs`.
    pub jobs: Option<usize>,
    /// Follows and stops the runs.
    pub watch: Arc<Watch>,
    /// How [`analyze`](crate::analyze) reads its tables.
    pub tables: TableOptions,
}

/// Which parts of the tables of runs to use.
///
/// A column is given by its name or its number from 1. An entry may also be a range such as
/// `x1:x6`, or several of these with commas between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The inputs. By default, the study's, or else all columns that could be inputs.
    pub input_columns: Vec<String>,
    /// The outputs. By default, the other numbers of Y.
    pub output_columns: Vec<String>,
    /// Columns that are not to be read.
    pub ignore_columns: Vec<String>,
    /// Numbers and words that mark a failed run. With any, such runs are left out
    /// unless `on_failure` is stated.
    pub missing: Vec<String>,
    /// The sheet or array of a file that holds several: one for all files, or one for each, X
    /// first.
    pub sheets: Vec<String>,
}
