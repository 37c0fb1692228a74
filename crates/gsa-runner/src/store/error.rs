//! SQLite's errors, in the user's terms.

use std::io;
use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

/// A store that cannot be used: which, and why.
#[derive(Debug, thiserror::Error)]
#[error("the run store {} {kind}", path.display())]
#[non_exhaustive]
pub struct StoreError {
    /// The store's file.
    pub path: PathBuf,
    /// The cause.
    pub kind: StoreErrorKind,
}

/// The cause of a [`StoreError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreErrorKind {
    /// A store to be merged is not there.
    #[error("does not exist")]
    Missing,
    /// The file is something else. It has not been changed.
    #[error("is some other kind of file, or its start is damaged. Choose another path")]
    Foreign,
    /// The store has this format version, from a later release. It has not been changed.
    #[error("has format {0}, from a newer release. Upgrade, or choose another path")]
    Newer(i32),
    /// The file's structure or a run's checksum is wrong.
    #[error("is damaged ({0}). `gsa merge` copies the runs that are still whole into a new store")]
    Damaged(String),
    /// There is no room for more runs.
    #[error(
        "cannot grow: the disk is full. The runs saved so far are kept; free some space and start again"
    )]
    Full,
    /// Another process has held the store's lock for a minute.
    #[error("is locked by another process. Wait for that, or give each process a store of its own")]
    Busy,
    /// Anything else, in SQLite's words.
    #[error(
        "cannot be used: {0}. Check that its folder exists, is writable and is within its quota"
    )]
    Other(String),
}

impl StoreErrorKind {
    pub(super) fn at(self, path: &Path) -> StoreError {
        StoreError { path: path.to_owned(), kind: self }
    }
}

/// Lets `?` convert SQLite's errors, without their type entering the public API.
pub(super) struct Fault(pub(super) StoreErrorKind);

impl Fault {
    pub(super) fn damaged(cause: impl ToString) -> Self {
        Self(StoreErrorKind::Damaged(cause.to_string()))
    }

    pub(super) fn is_busy(&self) -> bool {
        matches!(self.0, StoreErrorKind::Busy)
    }

    pub(super) fn at(self, path: &Path) -> StoreError {
        self.0.at(path)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self(match error.kind() {
            io::ErrorKind::StorageFull => StoreErrorKind::Full,
            _ => StoreErrorKind::Other(error.to_string()),
        })
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        if error.sqlite_extended_error_code() == Some(rusqlite::ffi::SQLITE_READONLY_ROLLBACK) {
            return Self::damaged("a save was cut short, and cannot be undone in a read-only file");
        }
        Self(match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => StoreErrorKind::Foreign,
            Some(ErrorCode::DiskFull) => StoreErrorKind::Full,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => StoreErrorKind::Busy,
            // Our statements are fixed, so a missing table or a wrong type means damage too.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown) | None => {
                StoreErrorKind::Damaged(error.to_string())
            }
            Some(_) => StoreErrorKind::Other(error.to_string()),
        })
    }
}
