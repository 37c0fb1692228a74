//! Every form of table, on small files written by the tests.

mod columns;
mod headings;
mod names;
mod npy;
mod numbers;
#[cfg(feature = "all-formats")]
mod ods;
#[cfg(feature = "all-formats")]
mod packed;
mod parameters;
mod refusals;
#[cfg(feature = "all-formats")]
mod saved;
mod text;
mod writers;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::io::Write;

use gsa_tables::{ReadOptions, Reader, TableError};
use tempfile::NamedTempFile;

const NAN: f64 = f64::NAN;

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

/// All that a `Reader` gives.
#[derive(Debug)]
struct Streamed {
    names: Option<Vec<String>>,
    lines: Vec<Vec<f64>>,
    line_numbers: Vec<u64>,
    first_break: Option<u64>,
    notices: String,
}

fn stream(bytes: impl AsRef<[u8]>) -> Result<Streamed, TableError> {
    stream_with(bytes, &ReadOptions::default())
}

#[cfg(feature = "xlsx")]
fn sheet(name: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.sheet = Some(name.into());
    options
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = stream(bytes).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn stream_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Streamed, TableError> {
    let file = file(bytes);
    let mut reader = Reader::open_with(file.path(), options)?;
    let (mut lines, mut line_numbers) = (Vec::new(), Vec::new());
    let mut values = vec![0.0; reader.width()];
    while reader.read_line(&mut values)? {
        lines.push(values.clone());
        line_numbers.push(reader.line_number());
    }
    let names = reader.names().map(<[_]>::to_vec);
    let (first_break, notices) = (reader.first_break(), reader.notices().join("\n"));
    Ok(Streamed { names, lines, line_numbers, first_break, notices })
}

/// Checks names (none if empty) and values. Comparing their text makes NaN equal NaN.
#[track_caller]
fn assert_reads<const W: usize>(
    bytes: impl AsRef<[u8]>,
    names: &[&str],
    lines: &[[f64; W]],
) -> Streamed {
    let text = String::from_utf8_lossy(bytes.as_ref()).chars().take(200).collect::<String>();
    let table = stream(&bytes).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(table.names.clone().unwrap_or_default(), names, "{text:?}");
    assert_eq!(format!("{:?}", table.lines), format!("{lines:?}"), "{text:?}");
    table
}
