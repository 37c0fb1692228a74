//! The run store: one SQLite file that keeps every finished run.

mod error;
mod merge;
mod record;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rusqlite::{Connection, TransactionBehavior};

use self::error::Fault;
pub use self::error::{StoreError, StoreErrorKind};
pub use self::merge::{Merged, merge};
use self::record::{Record, SCHEMA, encode};
use crate::Outcome;
use crate::lock::lock;

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"GSAr");
const FORMAT: i32 = 1;
const LOCK_PATIENCE: Duration = Duration::from_secs(60);

/// Finished runs on disk, keyed by a model's fingerprint and the exact bits of a point.
///
/// Threads and processes may share a store. It uses SQLite's rollback journal, which unlike the
/// write-ahead log works on network file systems that have locks.
///
/// ```
/// use gsa_runner::{Outcome, Store};
///
/// # let folder = tempfile::tempdir()?;
/// let store = Store::open(folder.path().join("flood.runs.sqlite"))?;
/// let outcome = Outcome::Outputs(vec![2.5]);
/// store.save("flood, version 3", [(&[1.0, 2.0][..], &outcome)])?;
/// assert_eq!(store.lookup("flood, version 3", [[1.0, 2.0], [1.0, 3.0]])?, [Some(outcome), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    database: Mutex<Connection>,
}

impl Store {
    /// Opens a store, or creates it.
    ///
    /// # Errors
    ///
    /// If the file is no store, is damaged, comes from a newer release, or cannot be created.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        // SQLite gives bare names like `:memory:` and `file:x` a meaning of their own.
        Self::prepare(path.as_ref(), Connection::open(Path::new(".").join(&path)))
    }

    pub(crate) fn in_memory() -> Result<Self, StoreError> {
        Self::prepare(Path::new("in memory"), Connection::open_in_memory())
    }

    fn prepare(path: &Path, opened: rusqlite::Result<Connection>) -> Result<Self, StoreError> {
        let database = opened
            .and_then(|database| database.busy_timeout(LOCK_PATIENCE).map(|()| database))
            .map_err(|error| Fault::from(error).0.at(path))?;
        let store = Self { path: path.to_owned(), database: Mutex::new(database) };
        if store.read(is_new)? {
            store.write(|database| {
                // Another process may have been quicker.
                if is_new(database)? {
                    database.pragma_update(None, "application_id", APPLICATION_ID)?;
                    database.pragma_update(None, "user_version", FORMAT)?;
                    database.execute_batch(SCHEMA)?;
                }
                Ok(())
            })?;
        }
        Ok(store)
    }

    /// The store's file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The outcome at each of `points`, where one is stored under `fingerprint`.
    ///
    /// # Errors
    ///
    /// If the store is damaged or cannot be read.
    pub fn lookup(
        &self,
        fingerprint: &str,
        points: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<Vec<Option<Outcome>>, StoreError> {
        self.read(|database| {
            let find = |point: &[f64]| Record::find(database, fingerprint, &encode(point));
            points
                .into_iter()
                .map(|point| Ok(find(point.as_ref())?.map(Record::into_outcome)))
                .collect()
        })
    }

    /// Saves points with their outcomes, all or none. They are on disk when it returns.
    ///
    /// A stored failure is replaced; stored outputs never are.
    ///
    /// # Errors
    ///
    /// If the disk is full, or the store is damaged or cannot be written.
    pub fn save<'a>(
        &self,
        fingerprint: &str,
        runs: impl IntoIterator<Item = (&'a [f64], &'a Outcome)>,
    ) -> Result<(), StoreError> {
        self.write(|database| {
            runs.into_iter().try_for_each(|(point, outcome)| {
                Record::new(fingerprint, point, outcome).write(database)
            })
        })
    }

    /// Removes the runs at these `points`, which have turned out not to be trusted.
    ///
    /// # Errors
    ///
    /// As for [`save`](Self::save).
    #[doc(hidden)]
    pub fn forget(
        &self,
        fingerprint: &str,
        points: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<(), StoreError> {
        self.write(|database| {
            let delete = |point: &[f64]| Record::delete(database, fingerprint, &encode(point));
            points.into_iter().try_for_each(|point| delete(point.as_ref()))
        })
    }

    fn read<T>(&self, work: impl FnOnce(&Connection) -> Result<T, Fault>) -> Result<T, StoreError> {
        self.transaction(TransactionBehavior::Deferred, work)
    }

    /// Takes the write lock first: SQLite does not wait for it in mid-transaction.
    fn write<T>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, Fault>,
    ) -> Result<T, StoreError> {
        self.transaction(TransactionBehavior::Immediate, work)
    }

    fn transaction<T>(
        &self,
        behavior: TransactionBehavior,
        work: impl FnOnce(&Connection) -> Result<T, Fault>,
    ) -> Result<T, StoreError> {
        let attempt = || {
            let mut database = lock(&self.database);
            let transaction = database.transaction_with_behavior(behavior)?;
            let result = work(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        attempt().map_err(|Fault(kind)| kind.at(&self.path))
    }
}

/// Whether the database is empty. If it is not, it must be a store that we can read.
fn is_new(database: &Connection) -> Result<bool, Fault> {
    let header = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                  FROM pragma_application_id, pragma_user_version";
    match database.query_row(header, [], |row| <(i32, i32, i64)>::try_from(row))? {
        (0, 0, 0) => Ok(true),
        (APPLICATION_ID, FORMAT, _) => Ok(false),
        (APPLICATION_ID, format, _) if format > FORMAT => Err(Fault(StoreErrorKind::Newer(format))),
        _ => Err(Fault(StoreErrorKind::Foreign)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// SQLite reports its page limit as it does a full disk.
    #[test]
    fn a_full_disk_is_named_and_loses_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path().join("runs")).unwrap();
        let (small, large) = (Outcome::Outputs(vec![1.0]), Outcome::Outputs(vec![1.0; 10_000]));
        store.save("model", [(&[0.0][..], &small)]).unwrap();
        lock(&store.database).pragma_update(None, "max_page_count", 4).unwrap();
        let error = store.save("model", [(&[1.0][..], &large)]).unwrap_err();
        assert!(matches!(error.kind, StoreErrorKind::Full), "{error}");
        assert_eq!(store.lookup("model", [[0.0], [1.0]]).unwrap(), [Some(small), None]);
    }
}
