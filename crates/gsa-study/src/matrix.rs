//! A covariance or correlation matrix as a table gives it, and the inputs that its lines stand for.

use std::path::Path;

use gsa_tables::{Table, TableError, match_names};

use crate::diagnostic::suggest;

/// Reads a table that should be square.
pub(crate) fn read(path: &Path) -> Result<Table, TableError> {
    let mut table = Table::read(path)?;
    if table.lines.first().is_some_and(|line| line.len() + 1 == table.lines.len()) {
        drop_numbering(&mut table, path);
    }
    Ok(table)
}

/// Drops the `0,1,2` that pandas puts over unnamed columns. Only a table that is one line too long
/// shows that it is no line of numbers.
pub(crate) fn drop_numbering(table: &mut Table, path: &Path) {
    let counts = |line: &Vec<f64>| line.iter().zip(0..).all(|(&value, k)| value == f64::from(k));
    if table.names.is_none() && table.labels.is_none() && table.lines.first().is_some_and(counts) {
        table.lines.remove(0);
        let file = path.display();
        table
            .notices
            .push(format!("{file}: the first line was read as the numbers of the columns"));
    }
}

/// The names of the columns. A comment may be prose, so its words count only if some are `expected`.
pub(crate) fn column_names<'a>(
    table: &'a Table,
    expected: &[impl AsRef<str>],
) -> Option<&'a Vec<String>> {
    let is_header = |words: &&Vec<String>| match_names(words, expected).iter().any(Option::is_some);
    table.names.as_ref().or(table.commented_names.as_ref().filter(is_header))
}

/// Where each of `names` stands among those `known`. The error continues "… has" or "there is".
pub(crate) fn places(names: &[String], known: &[impl AsRef<str>]) -> Result<Vec<usize>, String> {
    let place = |(k, place): (usize, Option<usize>)| {
        let name = &names[k];
        place.ok_or_else(|| match names.iter().filter(|other| *other == name).count() {
            1 => format!("no input `{name}`; {}", suggest(name, known.iter().map(AsRef::as_ref))),
            _ => format!("more than one line for `{name}`; name each input once"),
        })
    };
    match_names(names, known).into_iter().enumerate().map(place).collect()
}

/// Fills each empty entry of a square matrix from its mirror image: many give only one triangle.
pub(crate) fn mirror(entries: &mut [f64], side: usize) {
    for (i, j) in (0..side).flat_map(|i| (0..side).map(move |j| (i, j))) {
        if entries[i * side + j].is_nan() {
            entries[i * side + j] = entries[j * side + i];
        }
    }
}
