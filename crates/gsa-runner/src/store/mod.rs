//! The run store: one SQLite file that keeps every finished run.

mod backlog;
mod change;
mod database;
mod error;
mod format_1;
mod format_2;
mod merge;
mod pages;
mod record;
mod salvage;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rusqlite::Connection;

use self::backlog::Backlog;
use self::change::Change;
use self::database::{Database, PATIENCE, Reader, Writer};
use self::error::Fault;
pub use self::error::{StoreError, StoreErrorKind};
pub use self::merge::{Merged, merge, merge_reporting};
use self::record::{Record, encode};
use crate::Outcome;
use crate::inventory::Inventory;
use crate::lock::lock;

/// How long a save waits for the lock before it starts a backlog.
const SAVE_PATIENCE: Duration = Duration::from_secs(1);

/// Finished runs on disk, keyed by a model's fingerprint and the exact bits of a point.
///
/// Threads and processes may share a store. It uses SQLite's rollback journal, which unlike the
/// write-ahead log works on network file systems that have locks. While another process holds a
/// lock, saves wait in a folder beside the file. A store of an earlier format is read as it is, and
/// brought to today's by the first write.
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
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    database: Database,
    backlog: Backlog,
    /// Whether this process has added to the backlog since it last had the lock.
    is_behind: bool,
}

impl Store {
    /// Opens a store, or creates it.
    ///
    /// # Errors
    ///
    /// If the file is no store, is damaged, comes from a newer release, or cannot be created.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, StoreError> {
        let path = path.as_ref();
        let database = Database::open(path);
        // By now the file exists, so a link to it can be followed.
        Self::prepare(path, database, Backlog::beside(path))
    }

    pub(crate) fn in_memory() -> Result<Self, StoreError> {
        let database = Connection::open_in_memory().map_err(Fault::from).and_then(Database::of);
        Self::prepare(Path::new("in memory"), database, Backlog::default())
    }

    fn prepare(
        path: &Path,
        database: Result<Database, Fault>,
        mut backlog: Backlog,
    ) -> Result<Self, StoreError> {
        let prepare = || {
            let mut database = database?;
            if database.read(|reader| Ok(reader.is_empty()))? {
                // It belongs to a store that the user has deleted.
                backlog.discard();
                database.write(PATIENCE, |_| Ok(()))?;
            }
            Ok(State { database, backlog, is_behind: false })
        };
        let state = prepare().map_err(|fault: Fault| fault.at(path))?;
        Ok(Self { path: path.to_owned(), state: Mutex::new(state) })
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
        self.find(fingerprint, points, true)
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
        self.add(fingerprint, runs, true)
    }

    /// Saves runs that have yet to pass a repeat check. [`lookup`](Self::lookup) does not find them
    /// until they are [saved](Self::save) again.
    ///
    /// # Errors
    ///
    /// As for [`save`](Self::save).
    #[doc(hidden)]
    pub fn save_unchecked<'a>(
        &self,
        fingerprint: &str,
        runs: impl IntoIterator<Item = (&'a [f64], &'a Outcome)>,
    ) -> Result<(), StoreError> {
        self.add(fingerprint, runs, false)
    }

    /// The runs at `points` that still wait for a repeat check.
    ///
    /// # Errors
    ///
    /// As for [`lookup`](Self::lookup).
    #[doc(hidden)]
    pub fn lookup_unchecked(
        &self,
        fingerprint: &str,
        points: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<Vec<Option<Outcome>>, StoreError> {
        self.find(fingerprint, points, false)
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
        self.change(&Vec::from_iter(points.into_iter().map(|point| Change::Forget {
            fingerprint: fingerprint.to_owned(),
            point: encode(point.as_ref()),
        })))
    }

    /// The fingerprints with their inventories, the oldest first. Format 1 lists none.
    pub(crate) fn models(&self) -> Result<Vec<(String, Inventory)>, StoreError> {
        self.read(|reader, backlog| {
            let mut models = reader.models()?;
            backlog.amend_models(&mut models);
            Ok(models)
        })
    }

    /// Adds to the inventory of a fingerprint.
    pub(crate) fn describe(&self, fingerprint: &str, files: &Inventory) -> Result<(), StoreError> {
        self.change(&[Change::Describe { fingerprint: fingerprint.into(), files: files.clone() }])
    }

    /// Finds out before any run is paid for whether it could be saved.
    pub(crate) fn prepare_to_save(&self) -> Result<(), StoreError> {
        if !self.is_writable() {
            return Err(StoreErrorKind::Other("it is read-only".into()).at(&self.path));
        }
        let is_old = self.read(|reader, _| Ok(reader.has_old_format()))?;
        if is_old { self.change(&[]) } else { Ok(()) }
    }

    /// Whether the file may be written, and its journal be made beside it.
    pub(crate) fn is_writable(&self) -> bool {
        let state = lock(&self.state);
        !state.database.is_read_only() && state.backlog.has_writable_parent()
    }

    /// Takes in a backlog that an earlier study has left, if the lock is free.
    pub(crate) fn catch_up(&self) -> Result<(), StoreError> {
        let has_backlog = self.read(|_, backlog| Ok(!backlog.changes().is_empty()))?;
        if has_backlog && self.is_writable() { self.change(&[]) } else { Ok(()) }
    }

    /// Whether saves wait in the backlog.
    pub(crate) fn is_behind(&self) -> bool {
        lock(&self.state).is_behind
    }

    /// Has a wait for a lock end once `flag` is set.
    pub(crate) fn obey(&self, flag: Arc<AtomicBool>) {
        lock(&self.state).database.stop = flag;
    }

    fn find(
        &self,
        fingerprint: &str,
        points: impl IntoIterator<Item: AsRef<[f64]>>,
        is_checked: bool,
    ) -> Result<Vec<Option<Outcome>>, StoreError> {
        self.read(|reader, backlog| {
            let mut find = |point: &[u8]| {
                let record = backlog.amend(fingerprint, point, reader.find(fingerprint, point)?);
                Ok(record.filter(|run| run.is_checked == is_checked).map(Record::into_outcome))
            };
            points.into_iter().map(|point| find(&encode(point.as_ref()))).collect()
        })
    }

    fn add<'a>(
        &self,
        fingerprint: &str,
        runs: impl IntoIterator<Item = (&'a [f64], &'a Outcome)>,
        is_checked: bool,
    ) -> Result<(), StoreError> {
        let record = |(point, outcome)| Record::new(fingerprint, point, outcome, is_checked);
        self.change(&Vec::from_iter(runs.into_iter().map(record).map(Change::Save)))
    }

    /// Makes the `changes` in the database, or in the backlog if that is locked.
    fn change(&self, changes: &[Change]) -> Result<(), StoreError> {
        let mut state = lock(&self.state);
        let patience = if state.is_behind { Duration::ZERO } else { SAVE_PATIENCE };
        let make = |writer: &mut Writer<'_>| changes.iter().try_for_each(|one| one.make(writer));
        match state.write(patience, make) {
            Err(fault) if fault.is_busy() => {
                state.is_behind = true;
                if changes.is_empty() { Ok(()) } else { state.backlog.push(changes) }
            }
            outcome => outcome,
        }
        .map_err(|fault| fault.at(&self.path))
    }

    fn read<T>(
        &self,
        work: impl FnOnce(&mut Reader<'_>, &Backlog) -> Result<T, Fault>,
    ) -> Result<T, StoreError> {
        let State { database, backlog, .. } = &mut *lock(&self.state);
        let read = backlog.refresh().and_then(|()| database.read(|reader| work(reader, backlog)));
        read.map_err(|fault| fault.at(&self.path))
    }

    fn write<T>(
        &self,
        work: impl FnOnce(&mut Writer<'_>) -> Result<T, Fault>,
    ) -> Result<T, StoreError> {
        lock(&self.state).write(PATIENCE, work).map_err(|fault| fault.at(&self.path))
    }
}

impl Drop for Store {
    /// Takes in what this process has left in the backlog. If that fails, it is as safe there.
    fn drop(&mut self) {
        let mut state = lock(&self.state);
        if state.is_behind {
            let _ = state.write(Duration::ZERO, |_| Ok(()));
        }
    }
}

impl State {
    /// Takes in the backlog and does `work`, in one transaction.
    fn write<T>(
        &mut self,
        patience: Duration,
        work: impl FnOnce(&mut Writer<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let result = self.database.write(patience, |writer| {
            self.backlog.refresh()?;
            self.backlog.changes().iter().try_for_each(|change| change.make(writer))?;
            work(writer)
        })?;
        self.backlog.clear();
        self.is_behind = false;
        Ok(result)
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
        lock(&store.state).database.connection.pragma_update(None, "max_page_count", 4).unwrap();
        let error = store.save("model", [(&[1.0][..], &large)]).unwrap_err();
        assert!(matches!(error.kind, StoreErrorKind::Full), "{error}");
        assert_eq!(store.lookup("model", [[0.0], [1.0]]).unwrap(), [Some(small), None]);
    }
}
