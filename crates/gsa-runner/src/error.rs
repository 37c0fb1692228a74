//! What can go wrong with a command, other than a failed run.

use std::io;
use std::path::PathBuf;

use gsa_core::ModelError;

use crate::StoreError;

/// A [`CommandSpec`](crate::CommandSpec) that cannot work.
#[derive(Debug, thiserror::Error)]
#[error("`{key}` {kind}")]
#[non_exhaustive]
pub struct SpecError {
    /// The name of the field at fault.
    pub key: &'static str,
    /// What is wrong with it.
    pub kind: SpecErrorKind,
}

/// The cause of a [`SpecError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SpecErrorKind {
    /// The value breaks the rule given here.
    #[error("{0}")]
    Invalid(&'static str),
    /// The value is at fault as this text says.
    #[doc(hidden)]
    #[error("{0}")]
    Wiring(String),
    /// A name occurs twice.
    #[error("lists {0:?} twice")]
    RepeatedName(String),
    /// Braces hold something else than an input's name.
    #[error(
        "has the field {{{field}}}, which is no input. {}Write {{{{ for a literal brace, or \
         choose other `delimiters`",
        nearest.as_ref().map(|name| format!("Did you mean {{{name}}}? ")).unwrap_or_default()
    )]
    UnknownField {
        /// The text between the braces.
        field: String,
        /// The input with the most similar name, if any is close.
        nearest: Option<String>,
    },
    /// A brace opens a field that does not end on its line.
    #[error(
        "has a {{ that is not closed, at {0:?}. Write {{{{ for a literal brace, or choose other \
         `delimiters`"
    )]
    UnclosedField(String),
    /// A file or folder cannot be read.
    #[error("names {}, which cannot be read: {cause}", path.display())]
    Unreadable {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
}

impl SpecErrorKind {
    pub(crate) fn at(self, key: &'static str) -> SpecError {
        SpecError { key, kind: self }
    }
}

impl SpecError {
    pub(crate) fn unreadable(
        key: &'static str,
        path: impl Into<PathBuf>,
    ) -> impl FnOnce(io::Error) -> Self {
        move |cause| SpecErrorKind::Unreadable { path: path.into(), cause }.at(key)
    }
}

/// Why a [`CommandModel`](crate::CommandModel) could not go on. It arrives in
/// [`ModelError::Other`], and no run is stored as failed because of it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunnerError {
    /// The program does not exist, may not be run, or lacks its interpreter or a library.
    #[error("cannot start {program:?}: {cause}. Check that it is installed and executable")]
    Start {
        /// The first word of the command.
        program: String,
        /// What the operating system or the shell said.
        cause: io::Error,
    },
    /// One of the model's files was written to after the fingerprint was taken.
    #[error(
        "{} changed during the study; the runs finished before that are kept. Start again. If the \
         program itself writes this file, keep it out of `command` and `watch`",
        .0.display()
    )]
    ModelChanged(PathBuf),
    /// A run that was made again gave other outputs. The text names them, and the likely causes.
    #[error("{0}")]
    Unrepeatable(String),
    /// A run cannot be set up as the study describes it.
    #[doc(hidden)]
    #[error("{0}")]
    Wiring(String),
    /// The system refused a folder, a thread or a helper process for a run.
    #[error("cannot set up a run: {0}. Check the temporary folder, or lower `jobs`")]
    System(#[from] io::Error),
    /// The store failed.
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<RunnerError> for ModelError {
    fn from(error: RunnerError) -> Self {
        Self::Other(Box::new(error))
    }
}
