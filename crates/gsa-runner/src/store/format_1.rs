//! Reads the stores of release 0.1.0: one table, with the fingerprint and the point as its key.

use rusqlite::{Connection, Row, params};

use super::error::Fault;
use super::record::{Record, take_batch};

const SELECT: &str = "SELECT fingerprint, point, outputs, failure, checksum FROM";

fn read(row: &Row<'_>) -> Result<Record, Fault> {
    let (fingerprint, point, outputs, failure, checksum): (_, _, _, _, Vec<u8>) = row.try_into()?;
    Record { fingerprint, point, outputs, failure, is_checked: true }.verified(&checksum)
}

pub(super) fn find(
    database: &Connection,
    fingerprint: &str,
    point: &[u8],
) -> Result<Option<Record>, Fault> {
    let mut select =
        database.prepare_cached(&format!("{SELECT} runs WHERE fingerprint = ? AND point = ?"))?;
    select.query_and_then(params![fingerprint, point], read)?.next().transpose()
}

/// The next batch of runs.
pub(super) fn after(database: &Connection, last: Option<&Record>) -> Result<Vec<Record>, Fault> {
    let (comparison, key) = match last {
        Some(record) => (">", (record.fingerprint.as_str(), record.point.as_slice())),
        None => (">=", Default::default()),
    };
    let mut select = database.prepare_cached(&format!(
        "{SELECT} runs WHERE (fingerprint, point) {comparison} (?, ?) ORDER BY fingerprint, point"
    ))?;
    take_batch(select.query_and_then(key, read)?)
}

/// Puts the tables of `schema` in the place of format 1's, and hands every run to `keep`.
pub(super) fn replace(
    database: &Connection,
    schema: &str,
    mut keep: impl FnMut(&Record) -> Result<(), Fault>,
) -> Result<(), Fault> {
    database.execute_batch("ALTER TABLE runs RENAME TO format_1")?;
    database.execute_batch(schema)?;
    for record in database.prepare(&format!("{SELECT} format_1"))?.query_and_then([], read)? {
        keep(&record?)?;
    }
    Ok(database.execute_batch("DROP TABLE format_1")?)
}
