//! One run as it lies in the database.

use rusqlite::{Connection, OptionalExtension, Row, params};
use sha2::{Digest, Sha256};

use super::error::Fault;
use crate::{Outcome, StoreErrorKind};

/// Values are little-endian doubles in blobs, since SQLite's reals lose NaN and −0.
pub(super) const SCHEMA: &str = "CREATE TABLE runs (
    fingerprint TEXT NOT NULL,
    point BLOB NOT NULL,
    outputs BLOB,
    failure TEXT,
    checksum BLOB NOT NULL,
    PRIMARY KEY (fingerprint, point)
) WITHOUT ROWID";
pub(super) const SELECT_ALL: &str =
    "SELECT fingerprint, point, outputs, failure, checksum FROM runs";

pub(super) struct Record {
    pub(super) fingerprint: String,
    pub(super) point: Vec<u8>,
    pub(super) outputs: Option<Vec<u8>>,
    failure: Option<String>,
}

pub(super) fn encode(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

impl Record {
    pub(super) fn new(fingerprint: &str, point: &[f64], outcome: &Outcome) -> Self {
        let (outputs, failure) = match outcome {
            Outcome::Outputs(values) => (Some(encode(values)), None),
            Outcome::Failed(reason) => (None, Some(reason.clone())),
        };
        Self { fingerprint: fingerprint.to_owned(), point: encode(point), outputs, failure }
    }

    /// Reads and verifies a row of [`SELECT_ALL`].
    pub(super) fn read(row: &Row<'_>) -> Result<Self, Fault> {
        let record = Self {
            fingerprint: row.get(0)?,
            point: row.get(1)?,
            outputs: row.get(2)?,
            failure: row.get(3)?,
        };
        if row.get::<_, Vec<u8>>(4)? != record.checksum() {
            return Err(Fault(StoreErrorKind::Damaged(
                "a run does not match its checksum".to_owned(),
            )));
        }
        Ok(record)
    }

    pub(super) fn find(
        database: &Connection,
        fingerprint: &str,
        point: &[u8],
    ) -> Result<Option<Self>, Fault> {
        let mut select = database
            .prepare_cached(&format!("{SELECT_ALL} WHERE fingerprint = ? AND point = ?"))?;
        select
            .query_row(params![fingerprint, point], |row| Ok(Self::read(row)))
            .optional()?
            .transpose()
    }

    /// Inserts the run, or replaces a failure. Outputs are never replaced.
    pub(super) fn write(&self, database: &Connection) -> Result<(), Fault> {
        let mut insert = database.prepare_cached(
            "INSERT INTO runs VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO
             UPDATE SET outputs = ?3, failure = ?4, checksum = ?5 WHERE outputs IS NULL",
        )?;
        insert.execute(params![
            self.fingerprint,
            self.point,
            self.outputs,
            self.failure,
            self.checksum()
        ])?;
        Ok(())
    }

    pub(super) fn delete(
        database: &Connection,
        fingerprint: &str,
        point: &[u8],
    ) -> Result<(), Fault> {
        let mut delete =
            database.prepare_cached("DELETE FROM runs WHERE fingerprint = ? AND point = ?")?;
        delete.execute(params![fingerprint, point])?;
        Ok(())
    }

    pub(super) fn into_outcome(self) -> Outcome {
        match self.outputs {
            Some(bytes) => Outcome::Outputs(
                bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect(),
            ),
            None => Outcome::Failed(self.failure.unwrap_or_default()),
        }
    }

    /// SQLite does not notice a changed bit in a value, and that would be a wrong number.
    fn checksum(&self) -> Vec<u8> {
        let digest = Sha256::new()
            .chain_update(&self.fingerprint)
            .chain_update(&self.point)
            .chain_update(self.outputs.as_deref().unwrap_or_default());
        digest.finalize()[..8].to_vec()
    }
}
