//! Measures an OpenDocument workbook before it is read: one short element may stand for millions
//! of cells, and the library that reads it makes them all.

use std::io::{BufReader, Read, Seek};

use quick_xml::events::{BytesStart, Event};

use super::foreign::damaged;
use super::sheet::{MOST_HELD_CELLS, MOST_TEXT_BYTES, too_many_held_cells, too_much_text};
use crate::error::Fault;

pub(super) const KIND: &str = ".ods workbook";

/// Counts are floats, so that no product overflows.
#[derive(Default)]
struct Size {
    /// Of the rectangles of the sheets before this one.
    earlier_cells: f64,
    /// Of the rows as they are written, before they are repeated.
    written_cells: f64,
    text_bytes: f64,
    /// The rectangle from A1 to the last filled cell.
    height: f64,
    width: f64,
    /// Where the current cell ends.
    row: f64,
    column: f64,
    row_repeats: f64,
    cell_repeats: f64,
    is_filled: bool,
}

pub(super) fn check_size(file: &mut (impl Read + Seek)) -> Result<(), Fault> {
    let mut zip = zip::ZipArchive::new(&mut *file).map_err(|error| damaged(KIND, error))?;
    let content = zip.by_name("content.xml").map_err(|error| damaged(KIND, error))?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let (mut size, mut buffer, mut depth) = (Size::default(), Vec::new(), 0u64);
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(|error| damaged(KIND, error))? {
            Event::Start(element) => {
                depth += 1;
                size.enter(&element);
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err(damaged(KIND, "it ends too soon")),
            Event::Eof => return Ok(()),
            Event::Text(text) => size.add_text(text.len() as f64),
            Event::GeneralRef(_) => size.add_text(4.0),
            _ => {}
        }
        let cells = size.earlier_cells + size.height * size.width;
        if cells.max(size.written_cells) > MOST_HELD_CELLS as f64 {
            return Err(too_many_held_cells());
        }
        if size.text_bytes > MOST_TEXT_BYTES as f64 {
            return Err(too_much_text());
        }
    }
}

impl Size {
    fn enter(&mut self, element: &BytesStart<'_>) {
        let attribute = |name| element.try_get_attribute(name).ok().flatten();
        let count = |name| {
            let stated = attribute(name).map(|count| count.value.parse::<u64>());
            // What cannot be read here must not pass for a small number.
            stated.map_or(1.0, |count| count.unwrap_or(u64::MAX) as f64)
        };
        match element.name().as_ref() {
            "table:table" => {
                self.earlier_cells += self.height * self.width;
                (self.height, self.width, self.row) = (0.0, 0.0, 0.0);
            }
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated");
                (self.row, self.column) = (self.row + self.row_repeats, 0.0);
                (self.cell_repeats, self.is_filled) = (0.0, false);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                // Empty cells are made only when another follows them.
                self.written_cells += if self.is_filled { 0.0 } else { self.cell_repeats };
                self.cell_repeats = count("table:number-columns-repeated");
                self.column += self.cell_repeats;
                self.is_filled = element.contains("value") || element.contains("formula");
                if self.is_filled {
                    self.written_cells += self.cell_repeats;
                    (self.height, self.width) = (self.row, self.width.max(self.column));
                }
                for text in ["table:formula", "office:string-value", "office:date-value"] {
                    self.add_text(attribute(text).map_or(0, |text| text.value.len()) as f64);
                }
            }
            "text:s" => self.add_text(count("text:c")),
            _ => {}
        }
    }

    fn add_text(&mut self, bytes: f64) {
        if self.is_filled {
            self.text_bytes += bytes * self.row_repeats.max(1.0) * self.cell_repeats;
        }
    }
}
