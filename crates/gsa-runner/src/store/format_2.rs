//! Today's tables. Runs are appended, which fills SQLite's pages, and their index is kept in
//! memory: on disk it would add a fifth to a small run, and scatter every save over the file.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};

use rusqlite::{Connection, OptionalExtension, Row, params};

use super::error::Fault;
use super::record::{Record, take_batch};
use crate::inventory::Inventory;

pub(super) const SCHEMA: &str = "
CREATE TABLE models (id INTEGER PRIMARY KEY, fingerprint TEXT NOT NULL, files TEXT NOT NULL);
CREATE TABLE runs (id INTEGER PRIMARY KEY, model INTEGER NOT NULL, point BLOB NOT NULL,
  outputs BLOB, failure TEXT, checked INTEGER NOT NULL, checksum BLOB NOT NULL)";
const SELECT: &str = "SELECT runs.id, fingerprint, point, outputs, failure, checked, checksum
                      FROM runs LEFT JOIN models ON model = models.id";

/// A run with the id of its row.
pub(super) type Stored = (i64, Record);

fn read(row: &Row<'_>) -> Result<Stored, Fault> {
    let (id, fingerprint, point, outputs, failure, is_checked, checksum): (
        _,
        _,
        _,
        _,
        _,
        _,
        Vec<u8>,
    ) = row.try_into()?;
    Ok((id, Record { fingerprint, point, outputs, failure, is_checked }.verified(&checksum)?))
}

/// Finds rows by their model and point. An entry is only a hint: its row is read and compared.
#[derive(Debug, Default)]
pub(super) struct Index {
    hasher: RandomState,
    /// Hashes with their rows.
    entries: BTreeSet<(u64, i64)>,
    /// The entry of the last row seen.
    last: Option<(u64, i64)>,
}

impl Index {
    /// Takes in the rows that others have added. It must start every transaction.
    pub(super) fn catch_up(&mut self, database: &Connection) -> Result<(), Fault> {
        let mut select = database
            .prepare_cached("SELECT id, model, point FROM runs WHERE id >= ? ORDER BY id")?;
        let hasher = self.hasher.clone();
        let entry = |row: &Row<'_>| -> Result<_, Fault> {
            let point = row.get_ref(2)?.as_blob().map_err(Fault::damaged)?;
            Ok((hasher.hash_one((row.get::<_, i64>(1)?, point)), row.get(0)?))
        };
        // Once the last row is deleted or rolled back, SQLite uses the ids before it again.
        if let Some(last) = self.last
            && select.query_and_then([last.1], entry)?.next().transpose()? != Some(last)
        {
            (self.entries, self.last) = Default::default();
        }
        for found in select.query_and_then([self.last.map_or(0, |(_, id)| id + 1)], entry)? {
            self.add(found?);
        }
        Ok(())
    }

    fn add(&mut self, entry: (u64, i64)) {
        self.entries.insert(entry);
        self.last = Some(entry);
    }

    pub(super) fn find(
        &self,
        database: &Connection,
        fingerprint: &str,
        point: &[u8],
    ) -> Result<Option<Stored>, Fault> {
        let Some(model) = find_model(database, fingerprint)? else { return Ok(None) };
        let hash = self.hasher.hash_one((model, point));
        for (_, id) in self.entries.range((hash, i64::MIN)..=(hash, i64::MAX)) {
            let mut select = database.prepare_cached(&format!("{SELECT} WHERE runs.id = ?"))?;
            let found = select.query_and_then([id], read)?.next().transpose()?;
            let is_wanted =
                |(_, run): &Stored| run.fingerprint == fingerprint && run.point == point;
            if let Some(stored) = found.filter(is_wanted) {
                return Ok(Some(stored));
            }
        }
        Ok(None)
    }

    /// Writes a run over the row `id`, or else into a new row.
    pub(super) fn put(
        &mut self,
        database: &Connection,
        id: Option<i64>,
        record: &Record,
    ) -> Result<(), Fault> {
        let Record { fingerprint, point, outputs, failure, is_checked } = record;
        let model = add_model(database, fingerprint)?;
        database
            .prepare_cached("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?)")?
            .execute(params![id, model, point, outputs, failure, is_checked, record.checksum()])?;
        if id.is_none() {
            let hash = self.hasher.hash_one((model, point.as_slice()));
            self.add((hash, database.last_insert_rowid()));
        }
        Ok(())
    }
}

pub(super) fn delete(database: &Connection, id: i64) -> Result<(), Fault> {
    database.prepare_cached("DELETE FROM runs WHERE id = ?")?.execute([id])?;
    Ok(())
}

/// The batch of runs after the row `last`, which is moved on to the batch's end.
pub(super) fn after(database: &Connection, last: &mut i64) -> Result<Vec<Record>, Fault> {
    let mut select =
        database.prepare_cached(&format!("{SELECT} WHERE runs.id > ? ORDER BY runs.id"))?;
    take_batch(select.query_and_then([*last], read)?.map(|stored| {
        let (id, record) = stored?;
        *last = id;
        Ok(record)
    }))
}

fn find_model(database: &Connection, fingerprint: &str) -> Result<Option<i64>, Fault> {
    let mut select = database.prepare_cached("SELECT id FROM models WHERE fingerprint = ?")?;
    Ok(select.query_row([fingerprint], |row| row.get(0)).optional()?)
}

fn add_model(database: &Connection, fingerprint: &str) -> Result<i64, Fault> {
    if let Some(id) = find_model(database, fingerprint)? {
        return Ok(id);
    }
    database.execute("INSERT INTO models VALUES (NULL, ?, '')", [fingerprint])?;
    Ok(database.last_insert_rowid())
}

/// Every fingerprint with its inventory, the oldest first.
pub(super) fn models(database: &Connection) -> Result<Vec<(String, Inventory)>, Fault> {
    let mut select =
        database.prepare_cached("SELECT fingerprint, files FROM models ORDER BY id")?;
    let read = |row: &Row<'_>| Ok((row.get(0)?, Inventory::parse(&row.get::<_, String>(1)?)));
    select.query_and_then([], read)?.collect()
}

/// Adds to a model's inventory.
pub(super) fn describe(
    database: &Connection,
    fingerprint: &str,
    more: &Inventory,
) -> Result<(), Fault> {
    let id = add_model(database, fingerprint)?;
    let known: String =
        database.query_row("SELECT files FROM models WHERE id = ?", [id], |row| row.get(0))?;
    let mut inventory = Inventory::parse(&known);
    inventory.extend(more);
    database
        .execute("UPDATE models SET files = ? WHERE id = ?", params![inventory.to_string(), id])?;
    Ok(())
}

/// The page size that suits runs like the store's first, if it has one.
///
/// A page wastes its end if the next row does not fit. So a short row wants pages of several rows,
/// and a long one, which SQLite spreads over full pages and one remainder, wants several pages.
pub(super) fn best_page_size(database: &Connection) -> Result<Option<u32>, Fault> {
    /// What a row holds beside its values.
    const HEADER: u32 = 17;
    /// From this length a row is spread over pages of the smallest size.
    const SPREAD: u32 = 478;
    let first = "SELECT length(point) + length(outputs) FROM runs WHERE outputs NOTNULL LIMIT 1";
    let values: Option<u32> = database.query_row(first, [], |row| row.get(0)).optional()?;
    Ok(values.map(|values| match values + HEADER {
        row @ ..SPREAD => (6 * row).next_power_of_two().clamp(1024, 2048),
        row => (row / 8).next_power_of_two().clamp(512, 4096),
    }))
}
