//! Indices as a document, with names in the place of positions.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::indices::{Indices, Kind};
use crate::Estimate;

#[derive(Serialize)]
struct Entry<'a> {
    inputs: Vec<&'a str>,
    estimate: f64,
    se: f64,
    low: f64,
    high: f64,
}

impl Serialize for Indices {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = self.names();
        let entry = |(set, &Estimate { value, se, low, high }): (Vec<usize>, &Estimate)| {
            let inputs = set.into_iter().map(|factor| &*names[factor]).collect();
            Entry { inputs, estimate: value, se, low, high }
        };
        let lists: Vec<_> =
            Kind::ALL.into_iter().filter_map(|kind| Some((kind, self.list(kind)?))).collect();

        // Some binary formats need the number of entries first.
        let mut map = serializer.serialize_map(Some(8 + lists.len()))?;
        map.serialize_entry("designs", &self.designs)?;
        map.serialize_entry("rows", &self.rows)?;
        map.serialize_entry("runs", &self.runs)?;
        map.serialize_entry("seed", &self.seed)?;
        map.serialize_entry("level", &self.level)?;
        map.serialize_entry("mean", &self.mean())?;
        map.serialize_entry("variance", &self.variance())?;
        map.serialize_entry("warnings", self.warnings())?;
        for (kind, list) in lists {
            let entries: Vec<_> = kind.sets(names.len()).iter().zip(list).map(entry).collect();
            map.serialize_entry(kind.name(), &entries)?;
        }
        map.end()
    }
}
