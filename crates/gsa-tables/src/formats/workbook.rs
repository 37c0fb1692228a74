//! Takes one sheet from an Excel or OpenDocument workbook.

use std::fs::File;
use std::io::{BufReader, Cursor};

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::Source;
use super::choice::choose;
use super::foreign::{damaged, guarded};
use super::render::{DATE, push_number, push_text};
use super::sheet::Sheet;
use crate::error::{ErrorKind, Fault, Notices};

#[cfg(feature = "xlsx")]
pub(super) fn xlsx(
    file: BufReader<File>,
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<Source, Fault> {
    const KIND: &str = ".xlsx workbook";
    let unreadable = |error| damaged(KIND, error);
    guarded(KIND, || {
        let mut workbook = calamine::Xlsx::new(file).map_err(unreadable)?;
        take_sheet(workbook.sheets_metadata().to_vec(), wanted, notices, |name| {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
            let mut sheet = Sheet::default();
            while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                let value = cell.get_value().clone().into();
                sheet.add(cell.get_position(), |text| push_cell(text, &value))?;
            }
            Ok(sheet)
        })
    })
}

#[cfg(feature = "xls")]
pub(super) fn xls(
    file: File,
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<Source, Fault> {
    use calamine::{Xls, XlsError, XlsOptions};

    use super::xls::{KIND, check_size};

    let unreadable = |error| match error {
        XlsError::CellLimitExceeded { .. } => super::sheet::too_many_held_cells(),
        other => damaged(KIND, other),
    };
    guarded(KIND, || {
        let mut file = BufReader::new(file);
        check_size(&mut file)?;
        let mut options = XlsOptions::default();
        options.max_cells = super::sheet::MOST_HELD_CELLS as usize;
        let mut workbook = Xls::new_with_options(file, options).map_err(unreadable)?;
        take_sheet(workbook.sheets_metadata().to_vec(), wanted, notices, |name| {
            filled_cells(&workbook.worksheet_range(name).map_err(unreadable)?)
        })
    })
}

#[cfg(feature = "ods")]
pub(super) fn ods(
    mut file: BufReader<File>,
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<Source, Fault> {
    use super::ods::{KIND, check_size};

    let unreadable = |error| damaged(KIND, error);
    guarded(KIND, || {
        check_size(&mut file)?;
        let mut workbook = calamine::Ods::new(file).map_err(unreadable)?;
        take_sheet(workbook.sheets_metadata().to_vec(), wanted, notices, |name| {
            filled_cells(&workbook.worksheet_range(name).map_err(unreadable)?)
        })
    })
}

/// The sheet that is `wanted`, or else the first visible one that has numbers.
fn take_sheet(
    mut sheets: Vec<calamine::Sheet>,
    wanted: Option<&str>,
    notices: &mut Notices,
    mut read: impl FnMut(&str) -> Result<Sheet, Fault>,
) -> Result<Source, Fault> {
    let source = |sheet: Sheet, name: &String| {
        Source::rendered(Cursor::new(sheet.into_text()), Some(name.clone()))
    };
    // Numbers count the tabs that the user sees.
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    if let Some(wanted) = wanted {
        let names: Vec<_> = sheets.into_iter().map(|sheet| sheet.name).collect();
        let name = &names[choose(wanted, &names, "sheet")?];
        return Ok(source(read(name)?, name));
    }
    sheets.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    for calamine::Sheet { name, .. } in &sheets {
        let sheet = read(name)?;
        if sheet.has_numbers() {
            if sheets.len() > 1 {
                notices.add(None, format_args!("only the sheet {name:?} was read"));
            }
            return Ok(source(sheet, name));
        }
    }
    Err(ErrorKind::Empty.into())
}

fn filled_cells(range: &Range<Data>) -> Result<Sheet, Fault> {
    let (top, left) = range.start().unwrap_or_default();
    let mut sheet = Sheet::default();
    for (row, column, value) in range.used_cells() {
        sheet.add((top + row as u32, left + column as u32), |text| push_cell(text, value))?;
    }
    Ok(sheet)
}

fn push_cell(text: &mut String, value: &Data) {
    match value {
        Data::Empty => {}
        Data::Int(_) | Data::Bool(_) => text.push_str(&value.to_string()),
        Data::Float(value) => push_number(text, *value),
        Data::Error(_) => text.push_str("NA"),
        Data::String(string) => push_text(text, string),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => text.push_str(DATE),
    }
}
