//! A table that is laid out for the eye, as SPICE and Fortran programs print theirs.

use crate::header::headings;
use crate::protocol::parse_number;

/// What a program that exits with status 0 may still say of its results.
const TROUBLE: &str =
    "error,fail,fatal,diverg,abort,invalid,warning,not conv,no conv,unconv,unstable";

pub(super) struct Printed {
    pub(super) headings: Vec<String>,
    pub(super) columns: Vec<Vec<f64>>,
    /// The first line of other text after the numbers.
    pub(super) footer: Option<String>,
    /// The first such line that casts doubt on them.
    pub(super) trouble: Option<String>,
}

/// The numbers that stand between blanks, under a header.
///
/// Headings may repeat or hold a blank before their unit, and each page may have the lines above
/// the first numbers again. Any other line among them might be a damaged row, and then there is no
/// table.
pub(super) fn table(text: &str) -> Option<Printed> {
    let lines = Vec::from_iter(text.lines().map(str::trim));
    let (above, body) = lines.split_at(lines.iter().position(|line| row(line).is_some())?);
    let width = row(body[0])?.len();

    let header = |line: &&str| headings(line).filter(|headings| headings.len() == width);
    let mut upwards = above.iter().rev().skip_while(|line| is_rule(line));
    let names = header(upwards.next()?)?;
    // Of two such lines, either may be units or a failed row.
    if upwards.next().and_then(header).is_some() || above.iter().any(|line| is_like_row(line)) {
        return None;
    }
    let mut columns = vec![Vec::new(); width];
    let body = Vec::from_iter(body.iter().filter(|line| !is_rule(line) && !above.contains(line)));
    let end = body.iter().rposition(|line| !is_remark(line))? + 1;
    for line in &body[..end] {
        let values = row(line).filter(|values| values.len() == width)?;
        columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
    }
    let footer = || body[end..].iter().map(|line| line.to_string());
    let trouble = footer().find(|line| tells_of_trouble(line));
    Some(Printed { headings: names, columns, footer: footer().next(), trouble })
}

fn row(line: &str) -> Option<Vec<f64>> {
    let values: Option<Vec<f64>> = line.split_whitespace().map(parse_number).collect();
    values.filter(|values| !values.is_empty())
}

/// Whether a `line` is text, and no row however damaged. It may start with a count, as `5 steps`.
fn is_remark(line: &str) -> bool {
    let has_word = |text: &str| text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 1);
    let is_counted = |cell: &str| has_word(cell) && parse_number(cell).is_none();
    match is_like_row(line) {
        true => line.split_whitespace().nth(1).is_some_and(is_counted),
        false => has_word(line),
    }
}

/// `0 errors` tells of none.
fn tells_of_trouble(line: &str) -> bool {
    let lower = line.to_lowercase();
    let is_denied = |at: usize| {
        let before = lower[..at].split_whitespace().next_back();
        before.is_some_and(|word| ["0", "no", "without"].contains(&word))
    };
    TROUBLE.split(',').any(|mark| lower.match_indices(mark).any(|(at, _)| !is_denied(at)))
}

fn is_like_row(line: &str) -> bool {
    line.split_whitespace().next().and_then(parse_number).is_some()
}

/// An empty line counts as one.
fn is_rule(line: &str) -> bool {
    line.chars().all(|mark| mark.is_whitespace() || "-=_".contains(mark))
}
