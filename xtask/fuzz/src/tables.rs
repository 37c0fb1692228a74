//! Any bytes are a rectangle of numbers or an error, to each of the three readers.

#![no_main]

use std::sync::LazyLock;

use gsa_tables::{ParameterFile, ReadOptions, Reader, Table};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(
    // libFuzzer's hook aborts even at a panic that the reader catches. The others still abort.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| {
        std::fs::write(FILE.path(), bytes).unwrap();
        stream(bytes.len() % 2 == 1);
        if let Ok(Table { names, labels, lines, .. }) = Table::read(FILE.path()) {
            assert!(labels.is_none_or(|labels| labels.len() == lines.len()));
            assert!(names.is_none_or(|names| lines.iter().all(|line| line.len() == names.len())));
        }
        for parameter in ParameterFile::read(FILE.path()).map_or(Vec::new(), |f| f.parameters) {
            assert!(parameter.numbers.len() >= 2);
            assert!(parameter.numbers.iter().all(|number| number.is_finite()));
        }
    }
);

fn stream(with_options: bool) {
    let mut options = ReadOptions::default();
    if with_options {
        options.keep_text = true;
        options.sheet = Some("1".into());
        options.missing = vec!["-".into(), "9".into()];
    }
    let Ok(mut reader) = Reader::open_with(FILE.path(), &options) else { return };
    let (mut values, mut line) = (vec![0.0; reader.width()], 0);
    assert!(!values.is_empty() && reader.names().is_none_or(|names| names.len() == values.len()));
    while let Ok(true) = reader.read_line(&mut values) {
        assert!(reader.line_number() > line);
        line = reader.line_number();
        for (column, value) in values.iter().enumerate() {
            assert!(if reader.is_text(column) {
                value.is_nan()
            } else {
                reader.text(column).is_none()
            });
        }
    }
}
