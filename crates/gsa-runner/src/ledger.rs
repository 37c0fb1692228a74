//! One model's runs in a store: the key that they are filed under, and which of them may stay.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::line_ends::{ByLineEnds, LineEnds};
use crate::model_files::ModelFiles;
use crate::signal::RecentRuns;
use crate::version::Version;
use crate::{Outcome, RunnerError, Store};

pub(crate) struct Ledger {
    pub(crate) fingerprints: ByLineEnds<String>,
    /// Tells the user something.
    pub(crate) note: Box<dyn Fn(&str) + Send + Sync>,
    /// One in memory, unless another is given before it is needed.
    store: OnceLock<Store>,
    is_on_disk: bool,
    version: OnceLock<Version>,
    recent: RecentRuns,
    has_noted_backlog: AtomicBool,
}

impl Ledger {
    pub(crate) fn new(fingerprints: ByLineEnds<String>) -> Self {
        Self {
            fingerprints,
            note: Box::new(|_| {}),
            store: OnceLock::new(),
            is_on_disk: false,
            version: OnceLock::new(),
            recent: RecentRuns::default(),
            has_noted_backlog: AtomicBool::new(false),
        }
    }

    pub(crate) fn move_to(&mut self, store: Store) {
        (self.store, self.is_on_disk, self.version) = (store.into(), true, OnceLock::new());
    }

    pub(crate) fn store(&self) -> Result<&Store, RunnerError> {
        match self.store.get() {
            Some(store) => Ok(store),
            None => Ok(Store::in_memory().map(|store| self.store.get_or_init(|| store))?),
        }
    }

    /// The key of the runs, once the model's version is chosen.
    pub(crate) fn key(&self) -> Option<&str> {
        self.version.get().map(|version| version.name.as_str())
    }

    pub(crate) fn key_or_fingerprint(&self) -> &str {
        self.key().unwrap_or(self.fingerprints.under(LineEnds::NATIVE))
    }

    /// Chooses the model's version if that is yet to be done, and records what is new about its
    /// `files`. Returns the key.
    pub(crate) fn update(&self, store: &Store, files: &ModelFiles) -> Result<&str, RunnerError> {
        let version = match self.version.get() {
            Some(version) => version,
            None => Version::choose(store, &self.fingerprints, files, &self.note)
                .map(|version| self.version.get_or_init(|| version))?,
        };
        version.record(store, files, &self.note)?;
        Ok(&version.name)
    }

    /// Saves `runs`, the last of which `ended` then.
    pub(crate) fn save(
        &self,
        runs: &[(&[f64], &Outcome)],
        are_checked: bool,
        ended: Instant,
    ) -> Result<(), RunnerError> {
        let (store, key) = (self.store()?, self.key_or_fingerprint());
        match are_checked {
            true => store.save(key, runs.iter().copied())?,
            false => store.save_unchecked(key, runs.iter().copied())?,
        }
        if self.is_on_disk {
            self.recent.add(ended, runs.iter().map(|&(point, _)| point));
        }
        if store.is_behind() && !self.has_noted_backlog.swap(true, Ordering::Relaxed) {
            (self.note)(&format!(
                "another process has locked {0}; until it is free, runs are saved in {0}-backlog",
                store.path().display()
            ));
        }
        Ok(())
    }

    /// Takes back the runs that a signal may have cut short before it reached us.
    pub(crate) fn forget_doubtful_runs(&self) -> Result<(), RunnerError> {
        let points = self.recent.take_doubtful();
        if let Some(key) = self.key().filter(|_| !points.is_empty()) {
            self.store()?.forget(key, points)?;
        }
        Ok(())
    }
}

impl Drop for Ledger {
    /// A signal may come just after the last run, and have ended it.
    fn drop(&mut self) {
        self.recent.outlive();
        if let Err(error) = self.forget_doubtful_runs() {
            (self.note)(&format!("the last runs may be cut short, but are still stored: {error}"));
        }
    }
}
