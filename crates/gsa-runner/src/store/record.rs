//! One run, as bytes.

use sha2::{Digest, Sha256};

use super::error::Fault;
use crate::Outcome;

/// Values are little-endian doubles in blobs, since SQLite's reals lose NaN and −0.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) fingerprint: String,
    pub(super) point: Vec<u8>,
    pub(super) outputs: Option<Vec<u8>>,
    pub(super) failure: Option<String>,
    /// False while the run waits for a repeat check.
    pub(super) is_checked: bool,
}

pub(super) fn encode(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

impl Record {
    pub(super) fn new(
        fingerprint: &str,
        point: &[f64],
        outcome: &Outcome,
        is_checked: bool,
    ) -> Self {
        let (outputs, failure) = match outcome {
            Outcome::Outputs(values) => (Some(encode(values)), None),
            Outcome::Failed(reason) => (None, Some(reason.clone())),
        };
        let (fingerprint, point) = (fingerprint.to_owned(), encode(point));
        Self { fingerprint, point, outputs, failure, is_checked }
    }

    pub(super) fn into_outcome(self) -> Outcome {
        match self.outputs {
            Some(bytes) => Outcome::Outputs(
                bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect(),
            ),
            None => Outcome::Failed(self.failure.unwrap_or_default()),
        }
    }

    /// Whether no later run at its point may replace it.
    pub(super) fn is_final(&self) -> bool {
        self.is_checked && self.outputs.is_some()
    }

    /// SQLite does not notice a changed bit in a value, and that would be a wrong number.
    pub(super) fn checksum(&self) -> [u8; 8] {
        let digest = Sha256::new()
            .chain_update(&self.fingerprint)
            .chain_update(&self.point)
            .chain_update(self.outputs.as_deref().unwrap_or_default())
            .finalize();
        std::array::from_fn(|byte| digest[byte])
    }

    pub(super) fn verified(self, checksum: &[u8]) -> Result<Self, Fault> {
        match self.checksum() == checksum {
            true => Ok(self),
            false => Err(Fault::damaged("a run does not match its checksum")),
        }
    }
}

/// Takes records until they fill one transaction, so that no store is locked for long.
pub(super) fn take_batch(
    records: impl Iterator<Item = Result<Record, Fault>>,
) -> Result<Vec<Record>, Fault> {
    const MOST_RUNS: usize = 4096;
    const MOST_BYTES: usize = 1 << 24;
    let (mut batch, mut bytes) = (Vec::new(), 0);
    for record in records.take(MOST_RUNS) {
        let record = record?;
        bytes += record.point.len() + record.outputs.as_ref().map_or(0, Vec::len);
        batch.push(record);
        if bytes > MOST_BYTES {
            break;
        }
    }
    Ok(batch)
}
