//! Holds a file to one decimal mark, and tells that mark from one that groups thousands.

use std::collections::HashMap;

use super::Separator;
use crate::cell::{Cell, DecimalMark, may_group_thousands};
use crate::error::{ErrorKind, Notices, excerpt};

const MOST_UNGROUPED: usize = 3;

pub(crate) struct Decimals {
    /// Unknown until a number has a mark that cannot group thousands.
    pub(super) mark: Option<DecimalMark>,
    /// Until then, the mark of numbers like `1,234`.
    pub(super) doubtful_mark: Option<DecimalMark>,
    separator: Separator,
    columns: HashMap<usize, Evidence>,
}

/// What suggests thousands in one column: `987` beside `1,234`.
#[derive(Default)]
struct Evidence {
    grouped: Option<String>,
    /// The first few different whole numbers of two or three digits.
    ungrouped: Vec<f64>,
}

impl Decimals {
    /// Takes the mark of the first of `cells` whose mark cannot be a thousands separator. Each
    /// comes with its index in its line.
    pub(crate) fn detect<'a>(
        cells: impl Iterator<Item = (usize, &'a String)>,
        separator: Separator,
        notices: &mut Notices,
    ) -> Self {
        let mut decimals =
            Self { mark: None, doubtful_mark: None, separator, columns: HashMap::new() };
        let mut doubtful = None;
        for (index, cell) in cells {
            match Cell::parse(cell) {
                Cell::Number(_, mark @ Some(_)) if !may_group_thousands(cell) => {
                    return Self { mark, ..decimals };
                }
                Cell::Number(_, Some(mark)) => doubtful = doubtful.or(Some((mark, cell))),
                Cell::Number(value, None) => decimals.note_ungrouped(index, value),
                _ => {}
            }
        }
        if let (Some((mark, cell)), Separator::Semicolon) = (doubtful, separator) {
            let mark = if mark == DecimalMark::Point { "point" } else { "comma" };
            notices.add(
                None,
                format_args!("the {mark} in {cell:?} was read as a decimal mark, not as thousands"),
            );
        }
        decimals
    }

    /// The value of the cell at `index` in its line. An empty cell is NaN.
    pub(crate) fn value(&mut self, index: usize, cell: &str) -> Result<f64, ErrorKind> {
        let (value, mark) = match Cell::parse(cell) {
            Cell::Empty => return Ok(f64::NAN),
            Cell::Text => return Err(ErrorKind::not_a_number(index, cell)),
            Cell::Boolean(value) => return Ok(u8::from(value).into()),
            Cell::Number(value, mark) => (value, mark),
        };
        if self.mark.or(self.doubtful_mark).zip(mark).is_some_and(|(known, mark)| known != mark) {
            return Err(ErrorKind::MixedDecimalMarks(excerpt(cell)));
        }
        match (mark, self.separator) {
            _ if self.mark.is_some() => {}
            (None, _) => self.note_ungrouped(index, value),
            // Those who group with points do not separate with commas.
            (Some(DecimalMark::Point), Separator::Comma) => self.mark = mark,
            _ if !may_group_thousands(cell) => self.mark = mark,
            // Semicolons are what spreadsheets write where the comma is the decimal mark.
            (Some(DecimalMark::Point), _) | (_, Separator::Semicolon) => {
                self.doubtful_mark = mark;
                self.columns.entry(index).or_default().grouped.get_or_insert_with(|| cell.into());
            }
            _ => return Err(ErrorKind::DecimalOrThousands(excerpt(cell))),
        }
        // Elsewhere points are the rule, and one whole number among them may be a failure code.
        let enough = if self.separator == Separator::Semicolon { 1 } else { MOST_UNGROUPED };
        match self.mark.is_none().then(|| self.columns.get(&index)).flatten() {
            Some(Evidence { grouped: Some(cell), ungrouped }) if ungrouped.len() >= enough => {
                Err(ErrorKind::DecimalOrThousands(excerpt(cell)))
            }
            _ => Ok(value),
        }
    }

    fn note_ungrouped(&mut self, index: usize, value: f64) {
        if (10.0..1000.0).contains(&value.abs()) {
            let seen = &mut self.columns.entry(index).or_default().ungrouped;
            if seen.len() < MOST_UNGROUPED && !seen.contains(&value) {
                seen.push(value);
            }
        }
    }
}
