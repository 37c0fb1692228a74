//! Numbers in JSON: `key`.

use regex_lite::{Captures, Regex};
use serde_json::Value as Json;

use super::Text;
use crate::protocol::{parse_number, some_of};

/// The document that `text` is, or else the last that starts a line of it, as after a log.
pub(crate) fn parse(text: &Text) -> Result<Json, String> {
    let strict = serde_json::from_str(&text.content);
    strict.or_else(|error| {
        let content = without_nan(&text.content);
        // Only the last may count: an earlier one would be that of an unfinished run.
        let last = &content[content.rfind("\n{").unwrap_or(0)..];
        let found = serde_json::from_str(&content).ok().or_else(|| {
            serde_json::Deserializer::from_str(last)
                .into_iter()
                .next()?
                .ok()
                .filter(Json::is_object)
        });
        found
            .ok_or_else(|| format!("{} is not JSON ({error}); `after` reads other text", text.name))
    })
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They must not hide the other keys.
fn without_nan(text: &str) -> String {
    let token = Regex::new(r#"("(?:[^"\\\n]|\\.)*")|-?\b(?:NaN|Infinity)\b"#).expect("it is valid");
    let respell = |found: &Captures| found.get(1).map_or("null", |text| text.as_str()).to_owned();
    match text.contains("NaN") || text.contains("Infinity") {
        true => token.replace_all(text, respell).into_owned(),
        false => text.to_owned(),
    }
}

/// The number at a `key`. An error follows the name of the text.
pub(super) fn number(document: &Json, key: &str) -> Result<f64, String> {
    match find(document, key)? {
        Json::Array(_) => {
            Err(format!("has a list at {key:?}; add `reduce`, or `axis` for a series"))
        }
        value => as_number(value).ok_or_else(|| format!("has no number at {key:?}")),
    }
}

/// The list of one or more numbers at a `key`.
pub(super) fn numbers(document: &Json, key: &str) -> Result<Vec<f64>, String> {
    let items = find(document, key)?.as_array().filter(|items| !items.is_empty());
    let numbers = items.and_then(|items| items.iter().map(as_number).collect());
    numbers.ok_or_else(|| format!("has no list of numbers at {key:?}"))
}

/// The key of each number in a document that is in no list.
pub(crate) fn keyed_numbers(document: &Json) -> Vec<(String, f64)> {
    let mut found = Vec::new();
    for (key, value) in document.as_object().into_iter().flatten() {
        found.extend(value.as_f64().map(|number| (key.clone(), number)));
        let inner = keyed_numbers(value).into_iter();
        found.extend(inner.map(|(inner, number)| (format!("{key}.{inner}"), number)));
    }
    found
}

fn as_number(value: &Json) -> Option<f64> {
    match value {
        Json::Null => Some(f64::NAN),
        Json::Bool(flag) => Some(f64::from(*flag)),
        Json::String(text) => parse_number(text.trim()),
        _ => value.as_f64(),
    }
}

fn find<'a>(document: &'a Json, key: &str) -> Result<&'a Json, String> {
    descend(document, key).ok_or_else(|| {
        let keys = Vec::from_iter(keyed_numbers(document).into_iter().map(|(key, _)| key));
        match keys.is_empty() {
            true => format!("has no key {key:?}"),
            false => format!("has no key {key:?}, but {}", some_of(&keys)),
        }
    })
}

/// Follows a `path` such as `plant.units[0].power`. A key may itself hold dots and brackets.
fn descend<'a>(value: &'a Json, path: &str) -> Option<&'a Json> {
    let child = |step: &str| match value {
        Json::Array(items) => items.get(step.trim_matches(['[', ']']).parse::<usize>().ok()?),
        _ => value.get(step),
    };
    child(path).or_else(|| {
        path.match_indices(['.', '[']).find_map(|(at, _)| {
            descend(child(&path[..at])?, path[at..].strip_prefix('.').unwrap_or(&path[at..]))
        })
    })
}
