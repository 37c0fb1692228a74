//! Joins the stores of shards.

use std::path::Path;

use rusqlite::Connection;

use super::error::Fault;
use super::record::{Record, SELECT_ALL};
use super::{Store, StoreError, StoreErrorKind};

/// Runs are copied this many to a transaction, so that the target is never locked for long.
const RUNS_AT_ONCE: usize = 4096;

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
}

/// Copies all runs of `sources` into `target`, which is created if need be and may be among them.
///
/// Nothing is deleted, and merging again does no harm.
///
/// # Errors
///
/// If a source is missing, or any of the stores cannot be used.
pub fn merge(sources: &[impl AsRef<Path>], target: impl AsRef<Path>) -> Result<Merged, StoreError> {
    let open = |path: &Path| {
        if path.exists() { Store::open(path) } else { Err(StoreErrorKind::Missing.at(path)) }
    };
    // A job array may have more shards than we may have open files.
    sources.iter().try_for_each(|path| open(path.as_ref()).map(drop))?;
    let target = Store::open(target)?;
    let mut merged = Merged::default();
    for path in sources {
        let source = open(path.as_ref())?;
        let mut last = None;
        loop {
            let mut records = source.read(|database| records_after(database, last.as_ref()))?;
            target.write(|database| {
                records.iter().try_for_each(|record| copy(record, database, &mut merged))
            })?;
            last = records.pop();
            if last.is_none() {
                break;
            }
        }
    }
    let count = "SELECT count(*), count(DISTINCT fingerprint) FROM runs";
    let (runs, models): (i64, i64) =
        target.read(|database| Ok(database.query_row(count, [], |row| row.try_into())?))?;
    Ok(Merged { runs: runs.unsigned_abs(), models: models.unsigned_abs(), ..merged })
}

fn records_after(source: &Connection, last: Option<&Record>) -> Result<Vec<Record>, Fault> {
    let (comparison, key) = match last {
        Some(record) => (">", (record.fingerprint.as_str(), record.point.as_slice())),
        None => (">=", Default::default()),
    };
    let mut select = source.prepare_cached(&format!(
        "{SELECT_ALL} WHERE (fingerprint, point) {comparison} (?, ?) ORDER BY fingerprint, point LIMIT {RUNS_AT_ONCE}"
    ))?;
    select.query_and_then(key, Record::read)?.collect()
}

fn copy(record: &Record, target: &Connection, merged: &mut Merged) -> Result<(), Fault> {
    let known = Record::find(target, &record.fingerprint, &record.point)?;
    match (known.map(|known| known.outputs), &record.outputs) {
        (None, _) | (Some(None), Some(_)) => {
            record.write(target)?;
            merged.added += 1;
        }
        (Some(Some(old)), Some(new)) if old != *new => merged.conflicts += 1,
        _ => {}
    }
    Ok(())
}
