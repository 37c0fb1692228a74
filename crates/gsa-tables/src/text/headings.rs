//! Finds what stands above the numbers: titles, the header and a line of units.
//!
//! A line is a heading only if it cannot be data. A damaged line of data counts as data, so that
//! it fails when it is read and is not lost.

use std::collections::HashSet;

use super::Separator;
use super::shape::{Record, Shape, column, counts_from, filled_length, has_fraction, integers};
use crate::cell::{Cell, is_misspelled_number, is_number, is_text, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};
use crate::names::{heads_names, stem};
use crate::units::{is_bracketed, is_unit};

/// What a script writes for a run that failed. Only the user can declare them missing values.
const FAILURES: [&str; 7] = ["failed", "fail", "crashed", "crash", "timeout", "diverged", "killed"];
/// These may as well be names.
const VAGUE_FAILURES: [&str; 6] = ["error", "err", "unknown", "invalid", "aborted", "undefined"];
const TITLE_WORDS: [&str; 7] = ["results", "outputs", "inputs", "data", "table", "of", "for"];

pub(super) struct Headings {
    /// The lines above the first line of numbers.
    pub(super) count: usize,
    pub(super) header: Option<Header>,
}

pub(super) struct Header {
    /// Its place in the head. Only a line of units can follow it.
    pub(super) position: usize,
    /// One for each column.
    pub(super) cells: Vec<String>,
    /// Whether it is the `0,1,2` that pandas puts over unnamed columns.
    pub(super) is_numbering: bool,
}

impl Headings {
    pub(super) fn find(
        records: &[Record<'_>],
        shape: &Shape,
        separator: Separator,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let mut count = first_data(records, shape)?;
        let mut position = count.checked_sub(1);
        let above = |position: usize| {
            let above = &records[position.checked_sub(1)?];
            shape.spans(filled_length(&above.cells)).then_some(above)
        };
        // Any title has the shape of one name, and many that of a few between blanks.
        let may_be_title = |last: usize| {
            let (upper, lower) = (&records[last - 1], &records[last]);
            (separator == Separator::Blanks || shape.filled == shape.margin + 1)
                && (upper.line.number + 1 < lower.line.number
                    || is_prose(&upper.cells) && may_be_names(&lower.cells))
                && !lower.cells.iter().any(|cell| is_bracketed(cell))
        };
        match position.filter(|&last| above(last).is_some() && !may_be_title(last)) {
            Some(last) if is_units(&records[last].cells, &records[count..], shape) => {
                position = Some(last - 1)
            }
            Some(last) if is_damaged_data(&records[last].cells, shape) => {
                (count, position) = (last, Some(last - 1));
            }
            // There is a header already, though it may lack the index's cell.
            _ if position
                .is_some_and(|last| filled_length(&records[last].cells) + 1 >= shape.filled) => {}
            _ if is_header_of_numbers(&records[count..], shape, separator) => {
                (count, position) = (count + 1, Some(count));
            }
            _ => {}
        }
        let data = &records[count..];
        let mut header = None;
        if let Some(position) = position
            && let Some(cells) = header_cells(&records[position], data, shape, separator)?
        {
            let record = &records[position];
            if separator != Separator::Blanks
                && shape.filled > shape.margin + 1
                && above(position).is_some_and(|above| {
                    above.line.number + 1 == record.line.number
                        && filled_length(&above.cells) == filled_length(&record.cells)
                })
            {
                return Err(ErrorKind::TwoHeaders.at(record.line.number));
            }
            let names = || cells.iter().skip_while(|cell| cell.is_empty());
            let is_numbering = counts_from(0, names());
            header = Some(Header { position, is_numbering, cells });
        }
        let headings = Self { count, header };
        headings.tell(records, notices);
        Ok(headings)
    }

    fn tell(&self, records: &[Record<'_>], notices: &mut Notices) {
        for (position, Record { line, .. }) in records[..self.count].iter().enumerate() {
            let text = excerpt(trim(&line.text));
            let message = match &self.header {
                Some(header) if position == header.position => {
                    let is_numeric = |cell: &String| {
                        is_number(cell) || is_misspelled_number(cell) && cell.contains(['.', '^'])
                    };
                    let is_pandas = header.is_numbering && header.cells[0].is_empty();
                    if is_pandas || !header.cells.iter().any(is_numeric) {
                        continue;
                    }
                    "this line was read as the header, though it holds numbers".to_owned()
                }
                Some(header) if position > header.position => {
                    format!("{text:?} was skipped as a line of units")
                }
                _ => format!("{text:?} was skipped as a title"),
            };
            notices.add(line.number, message);
        }
    }
}

/// The position of the first line that may be data.
fn first_data(records: &[Record<'_>], shape: &Shape) -> Result<usize, Fault> {
    let may_be_data = |record: &Record<'_>| {
        let values = shape.values(&record.cells);
        let numbers = values.iter().filter(|cell| is_number(cell)).count();
        let texts: Vec<_> = values.iter().filter(|cell| is_text(cell)).collect();
        let is_wide = shape.spans(record.cells.len());
        let starts_with_number =
            values.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell));
        // Numbers after a name may be names too, such as years.
        let is_measured = is_wide && values.iter().any(|cell| has_fraction(cell));
        let is_mostly_numbers =
            if shape.is_labelled() { texts.is_empty() } else { numbers >= texts.len() };
        starts_with_number && (is_wide || is_mostly_numbers) || is_measured
    };
    records.iter().position(may_be_data).ok_or_else(|| match records {
        [_, .., last] => {
            let index = last.cells.iter().rposition(|cell| is_text(cell)).unwrap_or(0);
            ErrorKind::not_a_number(index, &last.cells[index]).at(last.line.number)
        }
        _ => ErrorKind::Empty.into(),
    })
}

/// Whether `words` read as a title does, like `Flow results`, rather than as names.
fn is_prose(words: &[String]) -> bool {
    let is_lower = |word: &str| word.chars().all(char::is_lowercase);
    let is_sentence = match words {
        [first, rest @ ..] if first.len() > 2 && !rest.is_empty() => {
            first.strip_prefix(char::is_uppercase).is_some_and(is_lower)
                && rest.iter().all(|word| word.len() > 1 && is_lower(word))
        }
        _ => false,
    };
    is_sentence
        || words.last().is_some_and(|last| last.ends_with(':'))
        || words.iter().any(|word| TITLE_WORDS.contains(&word.to_lowercase().as_str()))
}

/// Whether `cells` that may be units, as `V W` are, would do as names too.
fn may_be_names(cells: &[String]) -> bool {
    let is_name =
        |cell: &String| cell.chars().all(char::is_alphanumeric) && !is_damaged_value(cell);
    cells.iter().all(is_name) && HashSet::<&String>::from_iter(cells).len() == cells.len()
}

/// Whether a `word` among numbers is likely to stand for one that is not known.
pub(super) fn is_failure(word: &str) -> bool {
    FAILURES.iter().chain(&VAGUE_FAILURES).any(|known| known.eq_ignore_ascii_case(word))
}

fn is_units(cells: &[String], data: &[Record<'_>], shape: &Shape) -> bool {
    let has_no_unit = |cell: &&String| cell.chars().all(|c| "-–—".contains(c)) || *cell == "1";
    let stated: Vec<_> = shape.values(cells).into_iter().filter(|c| !has_no_unit(c)).collect();
    let units = stated.iter().filter(|cell| is_unit(cell)).count();
    // Between blanks, a column without a unit has no cell.
    let fits = shape.spans(cells.len()) || cells.iter().all(|cell| is_bracketed(cell));
    let is_value = |cell: &&String| !is_unit(cell) && is_damaged_value(cell);
    // Dashes alone may be a failed run, but that would have its number or label.
    let first = || column(data, shape.margin);
    let lacks_id = cells.get(shape.margin).is_some_and(|cell| cell != "1" && has_no_unit(&cell))
        && (shape.is_labelled()
            || data.len() > 1 && (counts_from(0, first()) || counts_from(1, first())));
    fits && (units > 0 || lacks_id) && 2 * units >= stated.len() && !stated.iter().any(is_value)
}

fn is_damaged_value(cell: &str) -> bool {
    is_number(cell)
        || is_misspelled_number(cell)
        || FAILURES.contains(&cell.to_lowercase().as_str())
}

fn is_damaged_data(cells: &[String], shape: &Shape) -> bool {
    let is_sign = |cell: &str| !cell.contains(char::is_alphanumeric);
    shape.spans(cells.len())
        && shape.values(cells).iter().all(|cell| is_sign(cell) || is_damaged_value(cell))
}

/// Whether the first of `records` is a header, although it has numbers where the data have.
fn is_header_of_numbers(records: &[Record<'_>], shape: &Shape, separator: Separator) -> bool {
    let [first, data @ ..] = records else { return false };
    let cells = &first.cells[..filled_length(&first.cells)];
    let Some([corner, names @ ..]) = cells.get(shape.margin..) else { return false };
    if data.is_empty() || !shape.spans(cells.len()) || !numbers_rise(cells) {
        return false;
    }
    let below = || column(data, shape.margin);
    if is_number(corner) {
        let has_fractions = |index| column(data, index).any(|cell| cell.contains('.'));
        return separator != Separator::Blanks
            && cells.len() >= 3
            && counts_from(0, cells.iter())
            && (0..cells.len()).all(has_fractions);
    }
    if shape.is_labelled() {
        let is_heading = heads_names(corner) || ["run", "case", "id"].contains(&&*stem(corner));
        let labels: HashSet<_> = below().filter(|label| !label.is_empty()).collect();
        return (corner.is_empty() || is_heading) && labels.len() == data.len();
    }
    let is_index = data.len() > 1 && (counts_from(0, below()) || counts_from(1, below()));
    let is_pandas = corner.is_empty() && counts_from(0, names.iter());
    let words: HashSet<_> = (shape.values(cells).into_iter())
        .filter(|cell| is_text(cell) && !is_damaged_value(cell))
        .collect();
    is_index || is_pandas && integers(below()).is_some() || words.len() > 1
}

/// Whether the numbers among `cells` rise from left to right, as years and times do.
fn numbers_rise(cells: &[String]) -> bool {
    let numbers: Vec<_> = (cells.iter().map(|cell| Cell::parse(cell)))
        .filter_map(|cell| if let Cell::Number(value, _) = cell { Some(value) } else { None })
        .collect();
    numbers.iter().all(|value| value.is_finite()) && numbers.is_sorted_by(|a, b| a < b)
}

/// Whether the first of `data` has rising whole numbers, in columns that have no other.
pub(super) fn may_be_header(data: &[Record<'_>], shape: &Shape) -> bool {
    let [first, rest @ ..] = data else { return false };
    let is_whole = |cell: &String| cell.parse::<i64>().is_ok();
    !rest.is_empty()
        && numbers_rise(&first.cells)
        && shape.values(&first.cells).into_iter().all(is_whole)
        && !rest.iter().flat_map(|record| shape.values(&record.cells)).any(is_whole)
}

/// A cell for each column if `record` is a header, and none if it is a title.
fn header_cells(
    record: &Record<'_>,
    data: &[Record<'_>],
    shape: &Shape,
    separator: Separator,
) -> Result<Option<Vec<String>>, Fault> {
    let text = trim(&record.line.text);
    // This tells Excel the separator.
    if text.starts_with("sep=") {
        return Ok(None);
    }
    let split = |text| separator.split(text).map(String::from).collect::<Vec<_>>();
    // Dakota and COMSOL write their header as a comment for MATLAB.
    let uncommented = text.strip_prefix('%').filter(|rest| {
        rest.starts_with("eval_id") || rest.starts_with(' ') && separator == Separator::Blanks
    });
    // A `#` may be part of a name, as in `run #`.
    let readings = [uncommented.map(split), Some(split(&record.line.text))];
    for cells in readings.iter().flatten().chain([&record.cells]) {
        if shape.spans(filled_length(cells)) {
            return Ok(Some(cells[..filled_length(cells)].to_vec()));
        }
    }
    let found = filled_length(&record.cells);
    // Remarks beside a table seldom have a heading.
    let has_remarks = |index| !column(data, index).any(|cell| is_number(cell));
    if found > 1 && shape.spans(record.cells.len()) && (found..shape.filled).all(has_remarks) {
        return Ok(Some(record.cells[..shape.filled].to_vec()));
    }
    // R's `write.table` leaves out the index's cell.
    let has_index = shape.is_labelled()
        || counts_from(0, column(data, 0))
        || counts_from(1, column(data, 0))
        || found > 1 && integers(column(data, 0)).is_some();
    if found == record.cells.len() && found + 1 == shape.filled && has_index {
        // R quotes its names. Without quotes, it may be the last column that has none.
        if shape.text[found] && !text.contains('"') {
            return Err(ErrorKind::Width { expected: shape.filled, found }.at(record.line.number));
        }
        return Ok(Some([&[String::new()], &record.cells[..]].concat()));
    }
    let names = record.cells.iter().filter(|cell| !cell.is_empty()).count();
    match separator {
        Separator::Blanks => Ok(None),
        _ if names < 2 => Ok(None),
        _ if record.cells.len() >= shape.filled && found < shape.filled => {
            Err(ErrorKind::UnnamedColumn(found + 1).at(record.line.number))
        }
        _ => Err(ErrorKind::Width { expected: shape.filled, found }.at(record.line.number)),
    }
}
