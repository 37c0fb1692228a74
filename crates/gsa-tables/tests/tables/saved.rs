//! One table as other programs save it. `samples/make.py` wrote the files.

use crate::{NAN, assert_reads, assert_refused, sheet, stream, stream_with};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

const NAMES: [&str; 4] = ["depth", "count", "wet", "2030"];
const LINES: [[f64; 4]; 3] =
    [[1.234, 987.0, 1.0, 0.5], [NAN, -2.0, 0.0, 0.25], [1e-30, 3.0, 1.0, 8.0]];

#[test]
fn every_format_gives_the_same_table() {
    let codecs = ["snappy", "zstd", "gzip", "lz4"].map(|codec| format!("{codec}.parquet"));
    for name in codecs.iter().map(String::as_str).chain(["runs.xls", "runs.ods", "runs.npz"]) {
        let notices = assert_reads(sample(name), &NAMES, &LINES).notices;
        assert!(notices.contains("the text column \"soil\" was left out"), "{name}: {notices}");
    }
    assert_eq!(stream_with(sample("runs.xls"), &sheet("more")).unwrap().lines, [[7.0]]);
}

#[test]
fn pandas_index_and_typed_columns_of_parquet() {
    let table =
        assert_reads(sample("typed.parquet"), &["price", "big"], &[[-0.05, 4e9], [12.5, 1.0]]);
    assert!(
        table.notices.contains("\"day\" was left out") && table.notices.contains("from 5 to 2")
    );
}

#[test]
fn files_that_hold_too_much_or_no_table() {
    assert_refused(sample("far.xls"), "more than 4000000 cells");
    assert_refused(sample("words.xls.gz"), "256 MB of text");
    assert_refused(sample("zeros.parquet"), "swells");
    assert_refused(sample("lists.parquet"), "the column \"y\" holds lists");
}

#[test]
fn a_cut_file_is_refused() {
    for name in ["snappy.parquet", "runs.xls", "runs.ods", "runs.npz"] {
        let bytes = sample(name);
        let message = stream(&bytes[..bytes.len() / 3]).unwrap_err().to_string();
        assert!(message.contains("not a readable"), "{name}: {message}");
    }
}
