//! Holds a file to one decimal mark.

use super::Separator;
use crate::cell::{Cell, DecimalMark, may_group_thousands};
use crate::error::{ErrorKind, Notices, excerpt};

pub(crate) struct Decimals {
    /// Unknown while there have been only whole numbers.
    pub(super) mark: Option<DecimalMark>,
    separator: Separator,
}

impl Decimals {
    /// Takes the mark of the first of `cells` whose mark cannot be a thousands separator.
    pub(crate) fn detect<'a>(
        cells: impl Iterator<Item = &'a String>,
        separator: Separator,
        notices: &mut Notices,
    ) -> Self {
        let mut doubtful_point = None;
        for cell in cells {
            match Cell::parse(cell) {
                Cell::Number(_, mark @ Some(_)) if !may_group_thousands(cell) => {
                    return Self { mark, separator };
                }
                Cell::Number(_, Some(DecimalMark::Point)) => {
                    doubtful_point = doubtful_point.or(Some(cell))
                }
                _ => {}
            }
        }
        if let (Some(cell), Separator::Semicolon) = (doubtful_point, separator) {
            notices.add(
                None,
                format_args!("the point in {cell:?} was read as a decimal mark, not as thousands"),
            );
        }
        Self { mark: None, separator }
    }

    /// The value of the cell at `index` in its line. An empty cell is NaN.
    pub(crate) fn value(&mut self, index: usize, cell: &str) -> Result<f64, ErrorKind> {
        let (value, mark) = match Cell::parse(cell) {
            Cell::Empty => return Ok(f64::NAN),
            Cell::Text => return Err(ErrorKind::not_a_number(index, cell)),
            Cell::Number(value, None) => return Ok(value),
            Cell::Number(value, Some(mark)) => (value, mark),
        };
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        let doubtful = mark == DecimalMark::Comma && self.separator != Separator::Semicolon;
        match self.mark {
            Some(known) if known != mark => Err(ErrorKind::MixedDecimalMarks(excerpt(cell))),
            None if doubtful && may_group_thousands(cell) => {
                Err(ErrorKind::DecimalOrThousands(excerpt(cell)))
            }
            _ => {
                self.mark = Some(mark);
                Ok(value)
            }
        }
    }
}
