//! One change to a store, and its form in a file.

use super::database::{Update, Writer};
use super::error::Fault;
use super::record::Record;
use crate::inventory::Inventory;

/// Making a sequence of changes twice has the effect of making it once.
#[derive(Debug)]
pub(super) enum Change {
    Save(Record),
    Forget { fingerprint: String, point: Vec<u8> },
    Describe { fingerprint: String, files: Inventory },
}

impl Change {
    /// The fingerprint and point of the run that it is about.
    pub(super) fn run(&self) -> Option<(&str, &[u8])> {
        match self {
            Self::Save(Record { fingerprint, point, .. }) | Self::Forget { fingerprint, point } => {
                Some((fingerprint, point))
            }
            Self::Describe { .. } => None,
        }
    }

    /// What becomes of that run, if the store has the `known` one.
    pub(super) fn update(&self, known: Option<&Record>) -> Update {
        match self {
            Self::Save(record) if !known.is_some_and(Record::is_final) => {
                Update::Put(record.clone())
            }
            Self::Forget { .. } => Update::Delete,
            _ => Update::Keep,
        }
    }

    pub(super) fn make(&self, writer: &mut Writer<'_>) -> Result<(), Fault> {
        match self {
            Self::Save(Record { fingerprint, point, .. }) | Self::Forget { fingerprint, point } => {
                writer.update(fingerprint, point, |known| self.update(known.as_ref()))
            }
            Self::Describe { fingerprint, files } => writer.describe(fingerprint, files),
        }
    }

    /// Appends a letter for its kind, and three fields, each after its length.
    pub(super) fn encode(&self, bytes: &mut Vec<u8>) {
        let text;
        let (kind, fingerprint, point, content): (_, _, &[u8], &[u8]) = match self {
            Self::Save(Record { fingerprint, point, outputs, failure, is_checked }) => {
                let (kind, content) = match outputs {
                    Some(outputs) => (b'o', outputs.as_slice()),
                    None => (b'f', failure.as_deref().unwrap_or_default().as_bytes()),
                };
                let kind = if *is_checked { kind.to_ascii_uppercase() } else { kind };
                (kind, fingerprint, point, content)
            }
            Self::Forget { fingerprint, point } => (b'X', fingerprint, point, &[]),
            Self::Describe { fingerprint, files } => {
                text = files.to_string();
                (b'D', fingerprint, &[], text.as_bytes())
            }
        };
        bytes.push(kind);
        for field in [fingerprint.as_bytes(), point, content] {
            bytes.extend((field.len() as u64).to_le_bytes());
            bytes.extend(field);
        }
    }

    /// Takes one change off the start of `bytes`.
    pub(super) fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let kind = *bytes.split_off_first()?;
        let mut field = || {
            let length = u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
            Some(bytes.split_off(..usize::try_from(length).ok()?)?.to_vec())
        };
        let (fingerprint, point, content) = (String::from_utf8(field()?).ok()?, field()?, field()?);
        let (outputs, failure) = match kind {
            b'X' => return Some(Self::Forget { fingerprint, point }),
            b'D' => {
                let files = Inventory::parse(str::from_utf8(&content).ok()?);
                return Some(Self::Describe { fingerprint, files });
            }
            b'O' | b'o' => (Some(content), None),
            b'F' | b'f' => (None, Some(String::from_utf8(content).ok()?)),
            _ => return None,
        };
        let is_checked = kind.is_ascii_uppercase();
        Some(Self::Save(Record { fingerprint, point, outputs, failure, is_checked }))
    }
}
