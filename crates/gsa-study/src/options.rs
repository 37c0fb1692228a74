//! The choices that belong to one call, and not to the study.

use std::path::PathBuf;
use std::sync::Arc;

use crate::{Scale, Watch};

/// How to run a study and what to put in its result. None of it changes a number.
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
    /// Follows and stops the runs.
    pub watch: Arc<Watch>,
}
