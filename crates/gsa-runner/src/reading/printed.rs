//! A table that is laid out for the eye, as SPICE and Fortran programs print theirs.

use crate::header::headings;
use crate::protocol::parse_number;

/// The headings and columns of numbers that stand between blanks, under a header.
///
/// Headings may repeat or hold a blank before their unit, and each page may have the lines above
/// the first numbers again. Any other line might be a damaged row, and then there is no table.
pub(super) fn columns(text: &str) -> Option<(Vec<String>, Vec<Vec<f64>>)> {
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
    for line in body.iter().filter(|line| !is_rule(line) && !above.contains(line)) {
        let values = row(line).filter(|values| values.len() == width)?;
        columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
    }
    Some((names, columns))
}

fn row(line: &str) -> Option<Vec<f64>> {
    let values: Option<Vec<f64>> = line.split_whitespace().map(parse_number).collect();
    values.filter(|values| !values.is_empty())
}

fn is_like_row(line: &str) -> bool {
    line.split_whitespace().next().and_then(parse_number).is_some()
}

/// An empty line counts as one.
fn is_rule(line: &str) -> bool {
    line.chars().all(|mark| mark.is_whitespace() || "-=_".contains(mark))
}
