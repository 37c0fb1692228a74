//! Turns a worksheet into tab-separated text, so that one set of rules finds headers and labels.

use std::fs::File;
use std::io::{BufReader, Seek};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::cell::is_number;
use crate::error::{Fault, Notices};

/// The first visible sheet that has numbers. Line numbers are the sheet's row numbers.
pub(crate) fn sheet_as_text(
    mut file: File,
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<(String, String), Fault> {
    let unreadable = |error: XlsxError| {
        Fault::format(format!(
            "this is not a readable .xlsx workbook ({error}). Save the table as CSV, .xlsx or .npy"
        ))
    };
    file.rewind()?;
    let mut workbook = Xlsx::new(BufReader::new(file)).map_err(unreadable)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    if let Some(wanted) = wanted {
        let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        let name = &names[crate::choice::choose(wanted, &names, "sheet")?];
        return Ok((join(&filled_cells(&mut workbook, name).map_err(unreadable)?), name.clone()));
    }
    sheets.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    for sheet in &sheets {
        let cells = filled_cells(&mut workbook, &sheet.name).map_err(unreadable)?;
        if cells.iter().any(|(_, _, text)| is_number(text.trim_matches('"'))) {
            if sheets.len() > 1 {
                notices.add(None, format_args!("only the sheet {:?} was read", sheet.name));
            }
            return Ok((join(&cells), sheet.name.clone()));
        }
    }
    Ok(Default::default())
}

/// A row, a column and the text there.
type Placed = (u32, u32, String);

fn filled_cells(
    workbook: &mut Xlsx<BufReader<File>>,
    sheet: &str,
) -> Result<Vec<Placed>, XlsxError> {
    let quote = |text: &str| {
        let text = text.trim().replace('"', "\"\"").replace(['\r', '\n'], " ");
        // A comment must start its line, as it does in a text file.
        if text.starts_with('#') || text.is_empty() { text } else { format!("\"{text}\"") }
    };
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    let mut cells = Vec::new();
    while let Some(cell) = reader.next_cell()? {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            // With an exponent, 1.234 cannot be taken for grouped thousands.
            DataRef::Float(value) if value.fract() != 0.0 => format!("{value:e}"),
            DataRef::Float(value) => value.to_string(),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(_) => "NA".to_owned(),
            DataRef::String(text) => quote(text),
            DataRef::SharedString(text) => quote(text),
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
                "(a date)".to_owned()
            }
        };
        let (row, column) = cell.get_position();
        cells.push((row, column, text));
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    Ok(cells)
}

fn join(cells: &[Placed]) -> String {
    let columns = || cells.iter().map(|&(_, column, _)| column);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let mut text = String::new();
    let mut next_row = 0;
    for filled in cells.chunk_by(|a, b| a.0 == b.0) {
        // A tab makes an empty row a line of empty cells, which is a failed run.
        text.extend((next_row..filled[0].0).map(|_| "\t\n"));
        next_row = filled[0].0 + 1;
        let mut next_column = left;
        for (_, column, cell) in filled {
            text.extend((next_column..*column).map(|_| '\t'));
            text.push_str(cell);
            next_column = *column;
        }
        text.extend((next_column..right).map(|_| '\t'));
        text.push('\n');
    }
    text
}
