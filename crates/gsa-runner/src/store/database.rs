//! The SQLite file: its format, its locks and its upkeep.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rusqlite::{Connection, OpenFlags, Transaction, TransactionBehavior};

use super::StoreErrorKind;
use super::error::Fault;
use super::format_1;
use super::format_2::{self, Index};
use super::record::Record;
use crate::inventory::Inventory;

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"GSAr");
const FORMAT: i32 = 2;
/// How long to wait for a lock that we cannot do without.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);
/// SQLite waits this long at a time, and then the stop flag is looked at.
const WAIT: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Empty,
    One,
    Two,
}

#[derive(Debug)]
pub(super) struct Database {
    pub(super) connection: Connection,
    /// Ends a wait for a lock.
    pub(super) stop: Arc<AtomicBool>,
    index: Index,
    is_compact: bool,
}

/// The runs, during a transaction that reads them.
pub(super) struct Reader<'a> {
    connection: &'a Connection,
    format: Format,
    /// Brought up to date by the first search.
    index: &'a mut Index,
    has_caught_up: bool,
}

/// The runs, during a transaction that changes them.
pub(super) struct Writer<'a> {
    connection: &'a Connection,
    index: &'a mut Index,
}

/// How far a store has been read. Another process may change its format between two batches.
#[derive(Default)]
pub(super) struct Cursor {
    in_format_1: Option<Record>,
    in_format_2: i64,
}

impl Database {
    pub(super) fn open(path: &Path) -> Result<Self, Fault> {
        let mut flags = OpenFlags::default();
        // The system would let an administrator write to it all the same.
        if path.metadata().is_ok_and(|file| file.permissions().readonly()) {
            flags.remove(OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE);
            flags.insert(OpenFlags::SQLITE_OPEN_READ_ONLY);
        }
        // SQLite gives bare names like `:memory:` and `file:x` a meaning of their own.
        Self::of(Connection::open_with_flags(Path::new(".").join(path), flags)?)
    }

    pub(super) fn of(connection: Connection) -> Result<Self, Fault> {
        connection.busy_timeout(WAIT)?;
        // A deleted run must not stay in the file, where salvage would find it.
        connection.execute_batch("PRAGMA secure_delete = ON; PRAGMA page_size = 1024")?;
        Ok(Self { connection, stop: Arc::default(), index: Index::default(), is_compact: false })
    }

    pub(super) fn read<T>(
        &mut self,
        work: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (transaction, format) =
            begin(&self.connection, TransactionBehavior::Deferred, PATIENCE, &self.stop)?;
        let index = &mut self.index;
        work(&mut Reader { connection: &transaction, format, index, has_caught_up: false })
    }

    /// Does all of `work` or none. The same transaction first brings the file to today's format.
    pub(super) fn write<T>(
        &mut self,
        patience: Duration,
        work: impl FnOnce(&mut Writer<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        // With the whole lock taken first, no reader can make the commit fail.
        let (transaction, format) =
            begin(&self.connection, TransactionBehavior::Exclusive, patience, &self.stop)?;
        let (connection, index) = (&*transaction, &mut self.index);
        match format {
            Format::Empty => connection.execute_batch(format_2::SCHEMA)?,
            Format::One => {
                *index = Index::default();
                let keep = |record: &Record| index.put(connection, None, record);
                format_1::replace(connection, format_2::SCHEMA, keep)?;
            }
            Format::Two => {}
        }
        if format != Format::Two {
            connection.pragma_update(None, "application_id", APPLICATION_ID)?;
            connection.pragma_update(None, "user_version", FORMAT)?;
        }
        index.catch_up(connection)?;
        let result = work(&mut Writer { connection, index })?;
        transaction.commit()?;
        // The runs are safe. If the file stays larger than it need be, a later write tries again.
        if !self.is_compact {
            self.is_compact = self.compact().unwrap_or_else(|fault| !fault.is_busy());
        }
        Ok(result)
    }

    /// Rewrites the file if its pages do not suit its runs, or many are free. Returns whether it
    /// has a run to judge that by.
    fn compact(&self) -> Result<bool, Fault> {
        let best = format_2::best_page_size(&self.connection)?;
        let pages = "SELECT * FROM pragma_page_size, pragma_page_count, pragma_freelist_count";
        let (size, all, free): (u32, u32, u32) =
            self.connection.query_row(pages, [], |row| row.try_into())?;
        if best.is_some_and(|best| best != size) || free > all / 8 {
            self.connection.pragma_update(None, "page_size", best.unwrap_or(size))?;
            self.connection.execute_batch("VACUUM")?;
        }
        Ok(best.is_some())
    }

    pub(super) fn is_read_only(&self) -> bool {
        self.connection.is_readonly(rusqlite::MAIN_DB).unwrap_or(false)
    }
}

fn begin<'a>(
    connection: &'a Connection,
    behavior: TransactionBehavior,
    patience: Duration,
    stop: &AtomicBool,
) -> Result<(Transaction<'a>, Format), Fault> {
    let attempt = || -> Result<_, Fault> {
        let transaction = Transaction::new_unchecked(connection, behavior)?;
        let format = format_of(&transaction)?;
        Ok((transaction, format))
    };
    let start = Instant::now();
    loop {
        let may_wait = || start.elapsed() < patience && !stop.load(Ordering::Relaxed);
        match attempt() {
            Err(fault) if fault.is_busy() && may_wait() => std::thread::yield_now(),
            outcome => return outcome,
        }
    }
}

fn format_of(connection: &Connection) -> Result<Format, Fault> {
    let mut header = connection.prepare_cached(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
    )?;
    match header.query_row([], |row| <(i32, i32, i64)>::try_from(row))? {
        (0, 0, 0) => Ok(Format::Empty),
        (APPLICATION_ID, 1, _) => Ok(Format::One),
        (APPLICATION_ID, FORMAT, _) => Ok(Format::Two),
        (APPLICATION_ID, format, _) if format > FORMAT => Err(Fault(StoreErrorKind::Newer(format))),
        _ => Err(Fault(StoreErrorKind::Foreign)),
    }
}

impl Reader<'_> {
    pub(super) fn is_empty(&self) -> bool {
        self.format == Format::Empty
    }

    pub(super) fn has_old_format(&self) -> bool {
        self.format == Format::One
    }

    pub(super) fn find(
        &mut self,
        fingerprint: &str,
        point: &[u8],
    ) -> Result<Option<Record>, Fault> {
        if self.has_old_format() {
            return format_1::find(self.connection, fingerprint, point);
        }
        if !std::mem::replace(&mut self.has_caught_up, true) {
            self.index.catch_up(self.connection)?;
        }
        Ok(self.index.find(self.connection, fingerprint, point)?.map(|(_, record)| record))
    }

    /// The fingerprints that the store has an inventory for, the oldest first.
    pub(super) fn models(&self) -> Result<Vec<(String, Inventory)>, Fault> {
        if self.has_old_format() { Ok(Vec::new()) } else { format_2::models(self.connection) }
    }

    /// Some more runs; none at the end.
    pub(super) fn next_batch(&self, cursor: &mut Cursor) -> Result<Vec<Record>, Fault> {
        if !self.has_old_format() {
            return format_2::after(self.connection, &mut cursor.in_format_2);
        }
        let batch = format_1::after(self.connection, cursor.in_format_1.as_ref())?;
        cursor.in_format_1 = batch.last().cloned();
        Ok(batch)
    }

    /// Finds damage that would hide runs without failing a search.
    pub(super) fn check_structure(&self) -> Result<(), Fault> {
        let verdict: String =
            self.connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict == "ok" { Ok(()) } else { Err(Fault::damaged("its pages do not fit together")) }
    }
}

impl Writer<'_> {
    /// Replaces the run at a point, or its absence, by what `change` makes of it.
    pub(super) fn update(
        &mut self,
        fingerprint: &str,
        point: &[u8],
        change: impl FnOnce(Option<Record>) -> Update,
    ) -> Result<(), Fault> {
        let (id, known) = self.index.find(self.connection, fingerprint, point)?.unzip();
        match (change(known), id) {
            (Update::Put(record), _) => self.index.put(self.connection, id, &record),
            (Update::Delete, Some(id)) => format_2::delete(self.connection, id),
            _ => Ok(()),
        }
    }

    pub(super) fn models(&self) -> Result<Vec<(String, Inventory)>, Fault> {
        format_2::models(self.connection)
    }

    pub(super) fn describe(&self, fingerprint: &str, more: &Inventory) -> Result<(), Fault> {
        format_2::describe(self.connection, fingerprint, more)
    }

    /// The numbers of runs, and of the fingerprints that have any.
    pub(super) fn count(&self) -> Result<(u64, u64), Fault> {
        let count = "SELECT count(*), count(DISTINCT model) FROM runs";
        let (runs, models): (i64, i64) =
            self.connection.query_row(count, [], |row| row.try_into())?;
        Ok((runs.unsigned_abs(), models.unsigned_abs()))
    }
}

/// What becomes of the run at a point.
pub(super) enum Update {
    Keep,
    Put(Record),
    Delete,
}
