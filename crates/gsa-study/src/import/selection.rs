//! The columns that a user chooses, by names, numbers from 1, and ranges.

use gsa_result::axis::numbered;
use gsa_tables::match_names;

use crate::Error;
use crate::diagnostic::suggest;
use crate::words::list;

/// What tells the columns of a table apart.
#[derive(Clone, Copy)]
pub(super) struct Header<'a> {
    pub(super) names: Option<&'a [String]>,
    pub(super) width: usize,
}

impl Header<'_> {
    /// The columns that the `entries` stand for, passing over those that this table lacks.
    pub(super) fn found(self, entries: &[String]) -> Vec<usize> {
        let mut columns = Vec::new();
        for column in items(entries, &[self]).filter_map(|item| self.find(item)).flatten() {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        columns
    }

    /// Whether any of the `entries` needs the names to be found.
    pub(super) fn is_named_in(self, entries: &[String]) -> bool {
        items(entries, &[self]).any(|item| self.find(item).is_some() && !self.is_by_number(item))
    }

    fn is_by_number(self, item: &str) -> bool {
        self.named(item).is_none() && Self { names: None, ..self }.find(item).is_some()
    }

    /// Whether an `item` is, or has an end that is, a number that no column has for its name.
    fn has_number_for_name(self, item: &str) -> bool {
        let is_number = |end: &str| end.parse::<usize>().is_ok() && self.named(end).is_none();
        self.is_by_number(item) && item.split([':', '-']).any(is_number)
    }

    fn named(self, name: &str) -> Option<usize> {
        match_names(&[name], self.names?)[0]
    }

    /// A name wins over a number, since a header may hold years.
    fn one(self, item: &str) -> Option<usize> {
        let numbered = || item.parse::<usize>().ok()?.checked_sub(1).filter(|&c| c < self.width);
        self.named(item).or_else(numbered)
    }

    fn find(self, item: &str) -> Option<Vec<usize>> {
        let range = |(at, mark): (usize, &str)| {
            let end = |text: &str, open: usize| match text.trim() {
                "" => (mark == ":").then_some(open),
                text => self.one(text),
            };
            let (first, last) = (end(&item[..at], 0)?, end(&item[at + 1..], self.width - 1)?);
            (first <= last).then(|| Vec::from_iter(first..=last))
        };
        let single = self.one(item).map(|column| vec![column]);
        single
            .or_else(|| item.match_indices([':', '-']).find_map(range))
            .or_else(|| self.numbered_after(item))
    }

    /// The columns whose names are this `stem` and a number, as `depth_0` and `depth_1` are.
    fn numbered_after(self, stem: &str) -> Option<Vec<usize>> {
        let names = self.names?;
        let has_stem = |&column: &usize| {
            let rest = names[column].strip_prefix(stem).unwrap_or_default();
            let rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
            rest.starts_with(|c: char| c.is_ascii_digit())
        };
        let columns = Vec::from_iter((0..names.len()).filter(has_stem));
        let (common, _) = numbered(&Vec::from_iter(columns.iter().map(|&c| names[c].as_str())))?;
        // Otherwise `x1` would stand for `x10` to `x19`.
        common.starts_with(stem).then_some(columns)
    }
}

/// Cuts the `entries` at their commas, unless one is a whole name.
fn items<'a>(entries: &'a [String], headers: &[Header]) -> impl Iterator<Item = &'a str> + use<'a> {
    let of_entry = |entry: &'a String| match headers.iter().any(|h| h.named(entry).is_some()) {
        true => vec![entry.as_str()],
        false => entry.split(',').map(str::trim).filter(|item| !item.is_empty()).collect(),
    };
    Vec::from_iter(entries.iter().flat_map(of_entry)).into_iter()
}

/// The `outputs` that the `entries` of a setting stand for. An error goes after the setting's name.
pub(crate) fn columns_by_name(
    outputs: &[String],
    entries: &[String],
) -> Result<Vec<usize>, String> {
    let header = Header { names: Some(outputs), width: outputs.len() };
    // A number could count the outputs, or the columns of the file that they came from.
    let is_unknown = |item: &&str| header.find(item).is_none() || header.has_number_for_name(item);
    match items(entries, &[header]).find(is_unknown) {
        None => Ok(header.found(entries)),
        Some(item) if item.contains(':') => Err(format!(
            "has `{item}`, which is no range from the name of one output to that of a later one; \
             the outputs are {}",
            list(outputs)
        )),
        Some(item) => {
            let advice = suggest(item, outputs.iter().map(String::as_str));
            Err(format!("has `{item}`, but there is no such output; {advice}"))
        }
    }
}

/// Refuses `entries` of the setting `flag` that stand for no column of any of the tables, which
/// `label` names.
pub(super) fn check(
    flag: &str,
    entries: &[String],
    headers: &[Header],
    label: &str,
) -> Result<(), Error> {
    let is_unknown = |item: &&str| headers.iter().all(|header| header.find(item).is_none());
    let Some(item) = items(entries, headers).find(is_unknown) else { return Ok(()) };
    let names = Vec::from_iter(headers.iter().flat_map(|header| header.names.unwrap_or_default()));
    let width = headers.iter().map(|header| header.width).max().unwrap_or(0);
    let advice = match item {
        _ if item.contains(':') => "a range goes from one column to a later one".into(),
        _ if names.is_empty() || item.parse::<i64>().is_ok() => {
            format!("its columns are numbered from 1 to {width}")
        }
        _ => suggest(item, names.into_iter().map(String::as_str)),
    };
    Err(Error::Input(format!("`--{flag}` has `{item}`, but {label} has no such column; {advice}")))
}

/// Refuses numbers among `entries` that are meant for both X and Y, where they have two readings.
pub(super) fn check_names_only(
    flag: &str,
    entries: &[String],
    headers: &[Header],
) -> Result<(), Error> {
    match items(entries, headers).find(|item| headers.iter().any(|h| h.is_by_number(item))) {
        Some(item) => Err(Error::Input(format!(
            "`--{flag}` has `{item}`, which could be of X or of Y; give a name, or list what to \
             keep in `--input-columns` and `--output-columns`"
        ))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::Header;

    #[test]
    fn names_numbers_and_ranges_are_found() {
        let names = ["x1", "x2", "Depth (m)", "2", "a,b", "t:max"].map(String::from);
        let header = Header { names: Some(&names), width: 6 };
        let found = |entry: &str| header.found(&[entry.into()]);
        assert_eq!(found("depth, 1,depth"), [2, 0]);
        assert_eq!(found("x2:2"), [1, 2, 3]);
        assert_eq!(found("5-6,:x1"), [4, 5, 0]);
        assert_eq!(
            [found("a,b"), found("t:max"), found("5:t:max")],
            [vec![4], vec![5], vec![4, 5]]
        );
        assert_eq!(found("x"), [0, 1]);
        assert_eq!(found("0,7,x2:x1,-1"), [0; 0]);
    }
}
