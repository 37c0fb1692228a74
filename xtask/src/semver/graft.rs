//! Joins the rustdoc JSON of a workspace's crates, as a linker joins object files.
//!
//! A document's `index` holds the items that its crate defines, by id. Of another crate's item it
//! has only an entry in `paths`, which says where that is defined. Starting from one crate's root,
//! we follow every id to its definition, and copy what we reach into one document with new ids.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Map, Value as Json, json};

use crate::shell::Outcome;

/// The rustdoc JSON of each crate, by its name.
pub(super) type Documents = BTreeMap<String, Json>;

/// A crate's name, and an id in its document.
type Place<'a> = (&'a str, u64);

/// The `crate_id` of the crate that a document describes.
const LOCAL: u64 = 0;

/// The document of the crate `name`, as if it defined all that it uses of the other `documents`.
pub(super) fn grafted(documents: &Documents, name: &str) -> Outcome<Json> {
    let mut graft = Graft::new(documents);
    let mut document = documents[name].clone();
    graft.renumber(name, &mut document["root"]);

    let (mut index, mut paths) = (Map::new(), Map::new());
    let mut id = 0;
    while let Some(&place) = graft.reached.get(id) {
        graft.check_reexport(place)?;
        for (table, copies) in [("index", &mut index), ("paths", &mut paths)] {
            if let Some(entry) = graft.entry(table, place) {
                let mut entry = entry.clone();
                graft.renumber(place.0, &mut entry);
                copies.insert(id.to_string(), entry);
            }
        }
        id += 1;
    }
    document["index"] = index.into();
    document["paths"] = paths.into();
    document["external_crates"] = (1..)
        .zip(graft.external_crates)
        .map(|(id, entry)| (id.to_string(), entry.clone()))
        .collect();
    Ok(document)
}

struct Graft<'a> {
    documents: &'a Documents,
    /// Where the workspace defines each item, by path and kind.
    definitions: HashMap<(&'a Json, &'a Json), Place<'a>>,
    /// The items met so far. An item's position is its new id.
    reached: Vec<Place<'a>>,
    new_ids: HashMap<Place<'a>, usize>,
    /// The crates met outside the workspace. Their new ids count from 1.
    external_crates: Vec<&'a Json>,
}

impl<'a> Graft<'a> {
    fn new(documents: &'a Documents) -> Self {
        let mut definitions = HashMap::new();
        for (name, document) in documents {
            for (id, summary) in document["paths"].as_object().into_iter().flatten() {
                if let (true, Ok(id)) = (summary["crate_id"] == LOCAL, id.parse()) {
                    definitions.insert((&summary["path"], &summary["kind"]), (name.as_str(), id));
                }
            }
        }
        let (reached, new_ids, external_crates) = Default::default();
        Self { documents, definitions, reached, new_ids, external_crates }
    }

    fn entry(&self, table: &str, (name, id): Place<'_>) -> Option<&'a Json> {
        self.documents[name][table].get(id.to_string())
    }

    /// The place of an item's definition, if another crate of the workspace has it.
    fn definition(&self, place: Place<'_>) -> Option<Place<'a>> {
        let summary = self.entry("paths", place).filter(|summary| summary["crate_id"] != LOCAL)?;
        self.definitions.get(&(&summary["path"], &summary["kind"])).copied()
    }

    /// Refuses a re-export from the workspace that leads nowhere, since it would go unchecked.
    fn check_reexport(&self, place: Place<'_>) -> Outcome {
        let Some(item) = self.entry("index", place) else { return Ok(()) };
        let Some(id) = item["inner"]["use"]["id"].as_u64() else { return Ok(()) };
        let Some(target) = self.entry("paths", (place.0, id)) else { return Ok(()) };
        let owner = target["path"][0].as_str().unwrap_or_default();
        let is_from_sibling = owner != place.0 && self.documents.contains_key(owner);
        if is_from_sibling && self.definition((place.0, id)).is_none() {
            return Err(format!("{} re-exports {}, which {owner} lacks", place.0, target["path"]));
        }
        Ok(())
    }

    /// Replaces the ids in a `value` from the document of the crate `name`.
    fn renumber(&mut self, name: &'a str, value: &mut Json) {
        match value {
            Json::Array(values) => values.iter_mut().for_each(|value| self.renumber(name, value)),
            Json::Object(fields) => {
                for (key, value) in fields {
                    match key.as_str() {
                        "crate_id" => *value = json!(self.new_crate_id(name, value)),
                        // Lines, columns and alignments: the only other numbers that are not ids.
                        "span" | "attrs" => {}
                        _ => self.renumber(name, value),
                    }
                }
            }
            _ => {
                if let Some(id) = value.as_u64() {
                    *value = json!(self.new_id((name, id)));
                }
            }
        }
    }

    fn new_id(&mut self, place: Place<'a>) -> usize {
        let place = self.definition(place).unwrap_or(place);
        *self.new_ids.entry(place).or_insert_with(|| {
            self.reached.push(place);
            self.reached.len() - 1
        })
    }

    fn new_crate_id(&mut self, name: &str, old: &Json) -> u64 {
        let Some(entry) = self.documents[name]["external_crates"].get(old.to_string()) else {
            return LOCAL;
        };
        let position = self.external_crates.iter().position(|&known| known == entry);
        1 + position.unwrap_or_else(|| {
            self.external_crates.push(entry);
            self.external_crates.len() - 1
        }) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `front` has `pub use back::Point`, and `back` has `struct Point(String)` and `fn unused`.
    /// The two documents give the same ids to different items.
    fn workspace() -> Documents {
        let front = json!({
            "root": 1,
            "index": {
                "1": { "id": 1, "crate_id": 0, "inner": { "module": { "items": [2] } } },
                "2": { "id": 2, "crate_id": 0, "inner": { "use": { "id": 3 } } },
            },
            "paths": { "3": { "crate_id": 4, "path": ["back", "Point"], "kind": "struct" } },
            "external_crates": { "4": { "name": "back" } },
        });
        let back = json!({
            "index": {
                "1": { "id": 1, "crate_id": 0, "name": "Point", "span": { "begin": [3, 1] },
                       "inner": { "struct": { "kind": { "tuple": [2] } } } },
                "2": { "id": 2, "crate_id": 0, "inner": { "struct_field": { "id": 5 } } },
                "3": { "id": 3, "crate_id": 0, "name": "unused" },
            },
            "paths": {
                "1": { "crate_id": 0, "path": ["back", "Point"], "kind": "struct" },
                "3": { "crate_id": 0, "path": ["back", "Point"], "kind": "function" },
                "5": { "crate_id": 4, "path": ["alloc", "String"], "kind": "struct" },
            },
            "external_crates": { "4": { "name": "alloc" } },
        });
        [("front".into(), front), ("back".into(), back)].into()
    }

    #[test]
    fn a_reexport_leads_to_the_definition_and_its_parts() {
        let document = grafted(&workspace(), "front").unwrap();
        let find = |table: &str, id: &Json| &document[table][id.to_string()];

        let reexport =
            find("index", &find("index", &document["root"])["inner"]["module"]["items"][0]);
        let point = find("index", &reexport["inner"]["use"]["id"]);
        assert_eq!(point["name"], "Point");
        assert_eq!(point["id"], reexport["inner"]["use"]["id"]);
        assert_eq!(point["crate_id"], LOCAL);
        assert_eq!(point["span"]["begin"], json!([3, 1]));

        let field = find("index", &point["inner"]["struct"]["kind"]["tuple"][0]);
        let string = find("paths", &field["inner"]["struct_field"]["id"]);
        assert_eq!(string["path"], json!(["alloc", "String"]));
        assert_eq!(find("external_crates", &string["crate_id"])["name"], "alloc");
        assert!(!document.to_string().contains("unused"));
    }

    #[test]
    fn a_reexport_that_leads_nowhere_is_an_error() {
        let mut documents = workspace();
        documents.get_mut("back").unwrap()["paths"]["1"]["path"][1] = json!("Place");
        let error = grafted(&documents, "front").unwrap_err();
        assert_eq!(error, r#"front re-exports ["back","Point"], which back lacks"#);
    }
}
