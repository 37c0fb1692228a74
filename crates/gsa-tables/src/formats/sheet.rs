//! The filled cells of a worksheet, and the tab-separated text that they make.

use std::ops::Range;

use crate::cell::{is_number, starts_with_spreadsheet_error};
use crate::error::Fault;

/// The cells of the rectangle around the filled ones.
const MOST_CELLS: u64 = 20_000_000;
/// Those of all the sheets of an `.xls` or `.ods` file, which are held at once, empty cells too.
pub(super) const MOST_HELD_CELLS: u64 = 4_000_000;
pub(super) const MOST_TEXT_BYTES: usize = 1 << 28;

#[derive(Default)]
pub(super) struct Sheet {
    /// A row, a column, and where the cell's text is.
    cells: Vec<(u32, u32, Range<u32>)>,
    text: String,
    /// The first and the last column that is filled, and the last row.
    bounds: Option<(u32, u32, u32)>,
}

impl Sheet {
    /// Adds the cell that `write` renders.
    pub(super) fn add(
        &mut self,
        (row, column): (u32, u32),
        write: impl FnOnce(&mut String),
    ) -> Result<(), Fault> {
        let start = self.text.len();
        write(&mut self.text);
        if matches!(&self.text[start..], "" | "\"\"") {
            self.text.truncate(start);
            return Ok(());
        }
        let (left, right, bottom) = self.bounds.unwrap_or((column, column, row));
        let (left, right, bottom) = (left.min(column), right.max(column), bottom.max(row));
        self.bounds = Some((left, right, bottom));
        let area = (u64::from(right - left) + 1).saturating_mul(u64::from(bottom) + 1);
        if area.max(self.cells.len() as u64) > MOST_CELLS {
            return Err(Fault::format(format!(
                "the sheet reaches to column {} and row {}, which is more than {MOST_CELLS} cells. \
                 Delete any stray cell far from the table, or save the table as CSV",
                letters(right),
                u64::from(bottom) + 1
            )));
        }
        if self.text.len() > MOST_TEXT_BYTES {
            return Err(too_much_text());
        }
        self.cells.push((row, column, start as u32..self.text.len() as u32));
        Ok(())
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.cells.iter().any(|(.., range)| is_number(self.cell(range).trim_matches('"')))
    }

    fn cell(&self, range: &Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }

    /// Line numbers are the sheet's row numbers.
    pub(super) fn into_text(mut self) -> String {
        self.cells.sort_by_key(|&(row, column, _)| (row, column));
        self.cells.dedup_by_key(|&mut (row, column, _)| (row, column));
        let (left, right, _) = self.bounds.unwrap_or_default();
        let mut text = String::new();
        let mut next_row = 0;
        for filled in self.cells.chunk_by(|a, b| a.0 == b.0) {
            // A tab makes an empty row a line of empty cells, which is a failed run.
            text.extend((next_row..filled[0].0).map(|_| "\t\n"));
            next_row = filled[0].0 + 1;
            let mut next_column = left;
            for (place, (_, column, range)) in filled.iter().enumerate() {
                text.extend((next_column..*column).map(|_| '\t'));
                let (cell, bare) = (self.cell(range), self.cell(range).trim_matches('"'));
                // A comment must start its line, as it does in a text file.
                let is_comment =
                    place == 0 && bare.starts_with('#') && !starts_with_spreadsheet_error(bare);
                text.push_str(if is_comment { bare } else { cell });
                next_column = *column;
            }
            text.extend((next_column..right).map(|_| '\t'));
            text.push('\n');
        }
        text
    }
}

pub(super) fn too_many_held_cells() -> Fault {
    Fault::format(format!(
        "the sheets span more than {MOST_HELD_CELLS} cells. Delete any stray cell far from the \
         table, or save the table as CSV or .xlsx"
    ))
}

pub(super) fn too_much_text() -> Fault {
    Fault::format("the cells hold more than 256 MB of text. Save the table as CSV")
}

/// A column's name in a spreadsheet: A for 0, AA for 26.
fn letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.into(),
        rest => format!("{}{last}", letters(rest - 1)),
    }
}
