//! Finds the titles and the header of a parameter file. A line that may be a damaged input is
//! neither, so that it fails when it is read and is not lost.

use super::columns::Column;
use super::records::{Record, words};
use crate::cell::{is_misspelled_number, is_number};
use crate::error::{Notices, excerpt};
use crate::text::Separator;
use crate::units::{is_bracketed, is_unit};

/// The header, if there is one, and the lines of inputs.
pub(super) fn split<'a>(
    records: &'a [Record],
    separator: Separator,
    notices: &mut Notices,
) -> (Option<Record>, &'a [Record]) {
    let width = records.last().map_or(0, |record| record.cells.len());
    let mut rest = records;
    while let [record, after @ ..] = rest {
        if let Some(cells) = header(&record.cells, width, separator) {
            let header = Record { cells, ..record.clone() };
            return match after {
                [units, inputs @ ..] if is_units(&units.cells) => {
                    notices.add(units.line, "this line was skipped as a line of units");
                    (Some(header), inputs)
                }
                _ => (Some(header), after),
            };
        }
        if may_be_input(&record.cells, separator) {
            break;
        }
        let text = excerpt(&record.cells.join(" "));
        notices.add(record.line, format_args!("{text:?} was skipped as a heading"));
        rest = after;
    }
    (rest.first().and_then(|first| commented_header(first, separator)), rest)
}

/// A cell for each column if `cells` are a header. The lines below have about `width` cells.
fn header(cells: &[String], width: usize, separator: Separator) -> Option<Vec<String>> {
    let cells = match separator {
        Separator::Blanks if cells.len() > width => join_words(cells),
        _ => cells.to_vec(),
    };
    let columns: Vec<_> = cells.iter().filter_map(|cell| Column::of(cell)).collect();
    let has_numbers = columns.iter().any(|column| column.holds_numbers());
    let is_header = match separator {
        // A title is words between blanks too.
        Separator::Blanks => has_numbers && 2 * columns.len() > cells.len(),
        _ => cells.len() > 1 && has_numbers || cells.len() > 2 && !columns.is_empty(),
    };
    // An input may be called `scale` or `mu`.
    let is_value = |cell: &String| Column::of(cell).is_none() && may_be_value(cell);
    (is_header && !cells.iter().any(is_value)).then_some(cells)
}

/// A comment just above the inputs is their header only if all its words are headings.
fn commented_header(first: &Record, separator: Separator) -> Option<Record> {
    let (line, comment) = first.comment.as_ref()?;
    [separator, Separator::Comma, Separator::Blanks].into_iter().find_map(|separator| {
        let cells: Vec<_> = separator.split(comment).map(String::from).collect();
        let cells = header(&cells, first.cells.len(), separator)?;
        (cells.len() == first.cells.len() && cells.iter().all(|cell| Column::of(cell).is_some()))
            .then_some(Record { line: *line, cells, comment: None })
    })
}

/// Makes one heading of `lower bound`, and of `min (m)`.
fn join_words(words: &[String]) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(last) if is_bracketed(word) || Column::of(&format!("{last} {word}")).is_some() => {
                *last = format!("{last} {word}");
            }
            _ => cells.push(word.clone()),
        }
    }
    cells
}

fn is_units(cells: &[String]) -> bool {
    let is_blank = |cell: &str| matches!(cell, "" | "-");
    (is_blank(&cells[0]) || is_bracketed(&cells[0]))
        && cells.iter().all(|cell| is_blank(cell) || is_unit(cell))
}

fn may_be_input(cells: &[String], separator: Separator) -> bool {
    let has_value = cells.iter().skip(1).take(2).any(|cell| may_be_value(cell));
    match separator {
        // Blanks cut a sentence with a number in it into more words than an input has.
        Separator::Blanks if cells.len() > 5 => {
            has_value && cells.iter().filter(|cell| is_number(cell)).count() >= 2
        }
        Separator::Blanks => has_value,
        _ => has_value || cells.len() > 2,
    }
}

/// Whether a cell is a number, or what people write in place of one: `10^-6`, `-pi`, `?`.
fn may_be_value(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '+', '−']).to_lowercase();
    words(cell).into_iter().any(is_number)
        || is_misspelled_number(cell)
        || ["?", "pi", "π", "np.pi", "tbd", "todo"].contains(&unsigned.as_str())
        || ["sqrt(", "exp(", "log(", "ln(", "pi/", "pi*"].iter().any(|f| unsigned.starts_with(f))
}
