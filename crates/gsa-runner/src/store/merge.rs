//! Joins the stores of shards, and what is left of damaged ones.

use std::collections::HashMap;
use std::path::Path;

use super::backlog::Backlog;
use super::database::{Cursor, Update};
use super::error::Fault;
use super::record::{Record, take_batch};
use super::salvage::Wreck;
use super::{Store, StoreError, StoreErrorKind};
use crate::inventory::{Inventory, Versions};

/// What [`merge`] did, and what the target holds after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// The runs that were new to the target, or gave outputs where it had a failure.
    pub added: u64,
    /// The runs for which the target already had other outputs, and kept them. The model is then
    /// not deterministic, or not the same on all machines.
    pub conflicts: u64,
    /// The runs in the target.
    pub runs: u64,
    /// The fingerprints in the target. Shards of one study share theirs.
    pub models: u64,
    /// The sources that were damaged. Every run of theirs whose checksum holds was copied.
    pub damaged: u64,
}

/// Copies all runs of `sources` into `target`, which is created if need be and may be among them.
///
/// The sources stay as they are, and merging again does no harm. Of a damaged source, every run
/// whose checksum holds is copied.
///
/// # Errors
///
/// If a source is missing or is no store, or the target cannot be used.
pub fn merge(sources: &[impl AsRef<Path>], target: impl AsRef<Path>) -> Result<Merged, StoreError> {
    merge_reporting(sources, target, |_, _| {})
}

/// [`merge`], which tells `on_salvage` of each damaged source, and how many runs it still had.
///
/// # Errors
///
/// As for [`merge`].
pub fn merge_reporting(
    sources: &[impl AsRef<Path>],
    target: impl AsRef<Path>,
    mut on_salvage: impl FnMut(&Path, u64),
) -> Result<Merged, StoreError> {
    // A job array may have more shards than we may have open files.
    sources.iter().try_for_each(|path| open(path.as_ref()).map(drop))?;
    let mut target = Target { store: Store::open(target)?, merged: Merged::default() };
    target.store.read(|reader, _| reader.check_structure())?;
    for path in sources.iter().map(AsRef::as_ref) {
        match open(path)?.map(|source| target.copy(&source)) {
            Some(Ok(())) => continue,
            Some(Err(StoreError { path: culprit, kind: StoreErrorKind::Damaged(_) }))
                if culprit != target.store.path => {}
            Some(Err(error)) => return Err(error),
            None => {}
        }
        on_salvage(path, target.salvage(path)?);
        target.merged.damaged += 1;
    }
    let (runs, models) = target.store.write(|writer| writer.count())?;
    Ok(Merged { runs, models, ..target.merged })
}

/// A source, or none if it is too damaged to open.
fn open(path: &Path) -> Result<Option<Store>, StoreError> {
    if !path.exists() {
        return Err(StoreErrorKind::Missing.at(path));
    }
    let has_runs = || Ok::<_, Fault>(Wreck::open(path)?.records()?.next().is_some());
    match Store::open(path) {
        Err(StoreError { kind: StoreErrorKind::Damaged(_), .. }) => Ok(None),
        Err(StoreError { kind: StoreErrorKind::Foreign, .. }) if has_runs().unwrap_or(false) => {
            Ok(None)
        }
        opened => opened.map(Some),
    }
}

struct Target {
    store: Store,
    merged: Merged,
}

/// The target's fingerprints for those of a source, where they may differ.
type Names = HashMap<String, String>;

impl Target {
    fn copy(&mut self, source: &Store) -> Result<(), StoreError> {
        source.read(|reader, _| reader.check_structure())?;
        let names = self.match_versions(source.models()?)?;
        let mut backlog = Backlog::beside(&source.path);
        backlog.refresh().map_err(|fault| fault.at(&source.path))?;
        let mut cursor = Cursor::default();
        loop {
            let batch = source.read(|reader, _| reader.next_batch(&mut cursor))?;
            if batch.is_empty() {
                return self.add(backlog.records(), &names);
            }
            self.add(amended(batch.into_iter(), &backlog), &names)?;
        }
    }

    /// Returns the number of runs found.
    fn salvage(&mut self, path: &Path) -> Result<u64, StoreError> {
        let wreck = Wreck::open(path).map_err(|fault| fault.at(path))?;
        let (mut backlog, mut models) = (Backlog::beside(path), wreck.models());
        backlog.salvage().map_err(|fault| fault.at(path))?;
        backlog.amend_models(&mut models);
        let names = self.match_versions(models)?;
        let (records, mut found) = (wreck.records().map_err(|fault| fault.at(path))?, 0);
        let records = amended(records, &backlog).chain(backlog.records());
        self.add(records.inspect(|_| found += 1), &names)?;
        Ok(found)
    }

    /// Joins each version of a model to the target's version that fits it, or else adds it.
    fn match_versions(&self, mut models: Vec<(String, Inventory)>) -> Result<Names, StoreError> {
        models.retain(|(_, files)| !files.is_empty());
        self.store.write(|writer| {
            // A version that is known to be the target's must claim it before one that only may be.
            let known = writer.models()?;
            models.sort_by_cached_key(|(name, files)| {
                std::cmp::Reverse(Versions::of(name, &known).best_agreement(files))
            });
            let mut names = Names::new();
            for (name, files) in models {
                let ours = Versions::of(&name, &writer.models()?).name_for(&files);
                writer.describe(&ours, &files)?;
                names.insert(name, ours);
            }
            Ok(names)
        })
    }

    fn add(
        &mut self,
        records: impl Iterator<Item = Record>,
        names: &Names,
    ) -> Result<(), StoreError> {
        let mut records = records.peekable();
        while records.peek().is_some() {
            self.store.write(|writer| {
                for mut record in take_batch(records.by_ref().map(Ok))? {
                    if let Some(name) = names.get(&record.fingerprint) {
                        record.fingerprint.clone_from(name);
                    }
                    let (fingerprint, point) = (record.fingerprint.clone(), record.point.clone());
                    writer.update(&fingerprint, &point, |known| {
                        self.merged.choose(known.as_ref(), record)
                    })?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

fn amended(
    records: impl Iterator<Item = Record>,
    backlog: &Backlog,
) -> impl Iterator<Item = Record> {
    records.filter_map(|record| {
        backlog.amend(&record.fingerprint.clone(), &record.point.clone(), Some(record))
    })
}

impl Merged {
    /// Outputs win over failures, then checked runs over unchecked ones, and then the first.
    fn choose(&mut self, known: Option<&Record>, new: Record) -> Update {
        let worth = |record: &Record| (record.outputs.is_some(), record.is_checked);
        match known {
            Some(known) if worth(known) >= worth(&new) => {
                self.conflicts += u64::from(new.is_final() && known.outputs != new.outputs);
                Update::Keep
            }
            _ => {
                self.added += 1;
                Update::Put(new)
            }
        }
    }
}
