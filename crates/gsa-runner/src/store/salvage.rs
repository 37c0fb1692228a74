//! Finds every run whose checksum holds in a file that SQLite cannot read.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::path::Path;

use super::error::Fault;
use super::pages::{Pages, Row, Value};
use super::record::Record;
use crate::inventory::Inventory;

/// The page sizes that stores have. All are tried: the header may be lost, and a file that was
/// being compacted has two.
const PAGE_SIZES: [usize; 4] = [512, 1024, 2048, 4096];

pub(super) struct Wreck {
    file: File,
    /// What look like rows of the table `models`, by their ids.
    models: BTreeMap<i64, Vec<(String, Inventory)>>,
}

impl Wreck {
    pub(super) fn open(path: &Path) -> Result<Self, Fault> {
        let file = File::open(path)?;
        let mut models = BTreeMap::<_, Vec<_>>::new();
        for size in PAGE_SIZES {
            for row in Pages::of(&file, size)?.rows() {
                if let (Some(id), [Value::Null, Value::Text(fingerprint), Value::Text(files)]) =
                    (row.id, &row.values[..])
                {
                    let model = (fingerprint.clone(), Inventory::parse(files));
                    models.entry(id).or_default().push(model);
                }
            }
        }
        Ok(Self { file, models })
    }

    pub(super) fn models(&self) -> Vec<(String, Inventory)> {
        self.models.values().flatten().cloned().collect()
    }

    /// Its whole runs, each once.
    pub(super) fn records(&self) -> Result<impl Iterator<Item = Record>, Fault> {
        let [a, b, c, d] = PAGE_SIZES.map(|size| Pages::of(&self.file, size));
        let mut seen = HashSet::new();
        Ok([a?, b?, c?, d?]
            .into_iter()
            .flat_map(Pages::rows)
            .filter_map(|row| self.record(&row))
            .filter(move |record| seen.insert((record.checksum(), record.is_checked))))
    }

    /// The run in a `row` of either format.
    fn record(&self, row: &Row) -> Option<Record> {
        use Value::{Blob, Integer, Null, Text};
        let (fingerprints, point, outputs, failure, is_checked, checksum) = match &row.values[..] {
            [Text(fingerprint), Blob(point), outputs, failure, Blob(checksum)] => {
                (vec![fingerprint], point, outputs, failure, true, checksum)
            }
            [
                Null,
                Integer(model),
                Blob(point),
                outputs,
                failure,
                Integer(checked),
                Blob(checksum),
            ] => {
                let fingerprints = self.models.get(model)?.iter().map(|(known, _)| known);
                (fingerprints.collect(), point, outputs, failure, *checked == 1, checksum)
            }
            _ => return None,
        };
        let (outputs, failure) = match (outputs, failure) {
            (Blob(outputs), Null) => (Some(outputs), None),
            (Null, Text(reason)) => (None, Some(reason)),
            _ => return None,
        };
        fingerprints.into_iter().find_map(|fingerprint| {
            let (fingerprint, point) = (fingerprint.clone(), point.clone());
            let (outputs, failure) = (outputs.cloned(), failure.cloned());
            Record { fingerprint, point, outputs, failure, is_checked }.verified(checksum).ok()
        })
    }
}
