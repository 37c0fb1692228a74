use gsa_tables::{ErrorKind, ParameterFile, Table};
use rust_xlsxwriter::{Formula, Workbook};

use crate::{NAN, assert_reads, assert_refused, file, sheet, stream, stream_with};

/// A workbook with a sheet of notes and then one with `rows`, from column B on.
fn workbook(rows: &[&[&str]]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Exported in May").unwrap();
    let sheet = workbook.add_worksheet();
    for (row, cells) in (0..).zip(rows) {
        for (column, &cell) in (1..).zip(*cells) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) if cell == "#DIV/0!" => {
                    sheet.write(row, column, Formula::new("1/0").set_result(cell))
                }
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_sheet_reads_like_text() {
    let bytes = workbook(&[
        &["Flood"],
        &[],
        &["a, m", "b"],
        &["1.234", "0.30000000000000004"],
        &["", "#DIV/0!"],
        &["3", ""],
    ]);
    let table = assert_reads(bytes, &["a, m", "b"], &[[1.234, 0.1 + 0.2], [NAN, NAN], [3.0, NAN]]);
    assert_eq!(table.line_numbers, [4, 5, 6]);
    assert!(table.notices.contains("\"Sheet2\""));
    assert_reads(workbook(&[&["y"], &["1"], &[], &["2"]]), &["y"], &[[1.0], [NAN], [2.0]]);
    assert_reads(workbook(&[&[], &["1"], &["2"]]), &[], &[[1.0], [2.0]]);
}

#[test]
fn text_among_numbers_names_its_row() {
    let error = stream(workbook(&[&["y"], &["1"], &["crashed"]])).unwrap_err();
    assert!(matches!(error.kind, ErrorKind::NotANumber { .. }) && error.line == Some(3));
}

#[test]
fn labels_and_parameters() {
    let file = file(workbook(&[&["x 1", "0", "1.5"], &["x 2", "-1", "2"]]));
    assert_eq!(Table::read(file.path()).unwrap().labels.unwrap(), ["x 1", "x 2"]);
    assert_eq!(ParameterFile::read(file.path()).unwrap().parameters[1].numbers, [-1.0, 2.0]);
}

#[test]
fn a_sheet_is_chosen_by_name_before_number() {
    let mut workbook = Workbook::new();
    for (name, value) in [("First runs", 1), ("1", 2), ("more", 3)] {
        workbook.add_worksheet().set_name(name).unwrap().write(0, 0, value).unwrap();
    }
    let bytes = workbook.save_to_buffer().unwrap();
    for (wanted, value) in [("first_runs", 1.0), ("1", 2.0), ("3", 3.0)] {
        assert_eq!(stream_with(&bytes, &sheet(wanted)).unwrap().lines, [[value]]);
    }
    let message = stream_with(&bytes, &sheet("4")).unwrap_err().to_string();
    assert!(message.ends_with(r#"no sheet "4". The file has "First runs", "1", "more""#));
}

#[test]
fn a_stray_cell_far_from_the_table_is_named() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 16_383, "x").unwrap().write(99_999, 0, 1.5).unwrap();
    assert_refused(workbook.save_to_buffer().unwrap(), "reaches to column XFD and row 100000");
}
