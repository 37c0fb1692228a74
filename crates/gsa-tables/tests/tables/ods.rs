use crate::packed::zip;
use crate::{NAN, assert_reads, assert_refused, sheet, stream_with};

fn workbook(sheets: &[&str]) -> Vec<u8> {
    let table = |(rows, k)| format!("<table:table table:name=\"S{k}\">{rows}</table:table>");
    let tables = String::from_iter(sheets.iter().zip(1..).map(table));
    zip(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", format!("<office:spreadsheet>{tables}</office:spreadsheet>").as_bytes()),
    ])
}

fn rows(count: u64, cells: &[&str]) -> String {
    let cells = cells.concat();
    format!("<table:table-row table:number-rows-repeated=\"{count}\">{cells}</table:table-row>")
}

fn cells(count: u64, content: &str) -> String {
    let (attributes, text) = match content.parse::<f64>() {
        _ if content.is_empty() => Default::default(),
        Ok(_) => (format!("office:value=\"{content}\""), String::new()),
        Err(_) => ("office:value-type=\"string\"".into(), format!("<text:p>{content}</text:p>")),
    };
    format!(
        "<table:table-cell table:number-columns-repeated=\"{count}\" {attributes}>{text}\
         </table:table-cell>"
    )
}

#[test]
fn repeated_cells_and_rows_are_spelled_out() {
    let table = [
        rows(1, &[&cells(1, "a"), &cells(1, "b"), &cells(16_382, "")]),
        rows(2, &[&cells(2, "1.234")]),
        rows(1, &[&cells(1, ""), &cells(1, "987")]),
        rows(1_048_000, &[&cells(16_384, "")]),
    ];
    let bytes = workbook(&[&table.concat(), &rows(1, &[&cells(1, "7")])]);
    assert_reads(&bytes, &["a", "b"], &[[1.234; 2], [1.234; 2], [NAN, 987.0]]);
    assert_eq!(stream_with(&bytes, &sheet("S2")).unwrap().lines, [[7.0]]);
}

#[test]
fn a_short_file_that_stands_for_too_much_is_refused() {
    let one = cells(1, "1");
    let far = rows(1, &[&one]) + &rows(5000, &[]) + &rows(1, &[&cells(16_000, ""), &one]);
    let padded = rows(1, &[&one, &cells(16_000, ""), &cells(1, "")]).repeat(300);
    for table in [far, padded, rows(1_000_000, &[&cells(99, "1")])] {
        assert_refused(workbook(&[&table]), "more than 4000000 cells");
    }
    assert_refused(workbook(&[rows(1_000_000, &[&one]).as_str(); 5]), "more than 4000000 cells");
    let wordy = rows(1_000_000, &[&cells(1, &"word ".repeat(1000))]);
    assert_refused(workbook(&[&wordy]), "256 MB of text");
}
