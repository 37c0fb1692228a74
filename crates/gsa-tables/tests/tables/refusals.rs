use gsa_tables::{ErrorKind, ParameterFile, Reader, Table};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{file, stream};

macro_rules! assert_refused {
    ($text:expr, $line:expr, $kind:pat) => {
        let error = stream($text).unwrap_err();
        assert!(matches!(error.kind, $kind) && error.line == $line, "{error}");
    };
}

#[test]
fn ambiguous_commas() {
    assert_refused!("1,5\n2,25\n", Some(1), ErrorKind::DecimalOrSeparator(_));
    assert_refused!("1,234\n987\n", Some(1), ErrorKind::DecimalOrThousands(_));
    assert_refused!("y\n1,234\n987\n", Some(2), ErrorKind::DecimalOrThousands(_));
    assert_refused!("a,b\n\"1,234\",2\n", Some(2), ErrorKind::DecimalOrThousands(_));
    assert_refused!("a\tb\n1\t2\n1,234\t2\n", Some(3), ErrorKind::DecimalOrThousands(_));
    assert_refused!("a;b\n1.234;2,5\n", Some(2), ErrorKind::MixedDecimalMarks(_));
    assert_refused!("a;b\n1.234,5;2\n", Some(2), ErrorKind::NotANumber { column: 1, .. });
    assert_refused!("a\tb\n1 234\t2 345\n", Some(2), ErrorKind::NotANumber { .. });
}

#[test]
fn a_fault_past_the_first_lines_is_found() {
    let after = |good: &str, bad: &str| good.repeat(1000) + bad;
    assert_refused!(after("1;2,5\n", "1.500;2\n"), Some(1001), ErrorKind::MixedDecimalMarks(_));
    assert_refused!(after("1;2\n", "1,5;2\n1.5;2\n"), Some(1002), ErrorKind::MixedDecimalMarks(_));
    assert_refused!(
        after("1.5 2\n", "1.5"),
        Some(1001),
        ErrorKind::Width { expected: 2, found: 1 }
    );
    assert_refused!(
        after("1.5 2\n", "1 2 3"),
        Some(1001),
        ErrorKind::Width { expected: 2, found: 3 }
    );
    assert_refused!(after("1.5 2\n", "1.5-2.5\n"), Some(1001), ErrorKind::Width { .. });
    assert_refused!(
        after("1.5 2\n", "1.5 2e\n"),
        Some(1001),
        ErrorKind::NotANumber { column: 2, .. }
    );
}

#[test]
fn a_damaged_first_line_is_not_taken_for_a_heading() {
    let rest = "1.5,2,3\n".repeat(4);
    assert_refused!(
        format!("1.5,oops,3\n{rest}"),
        Some(1),
        ErrorKind::NotANumber { column: 2, .. }
    );
    assert_refused!(
        format!("oops,2.5,3\n{rest}"),
        Some(1),
        ErrorKind::NotANumber { column: 1, .. }
    );
    assert_refused!(
        format!("a,b,c\n1.5,2\n{rest}"),
        Some(2),
        ErrorKind::Width { expected: 3, found: 2 }
    );
}

#[test]
fn bad_headers() {
    assert_refused!("a,b\nlow,high\n1,2\n3,4\n", Some(2), ErrorKind::TwoHeaders);
    assert_refused!("a,a\n1,2\n", Some(1), ErrorKind::RepeatedName(_));
    assert_refused!("a,,c\n1,2,3\n", Some(1), ErrorKind::UnnamedColumn(2));
    assert_refused!(",b\n1.5,2\n", Some(1), ErrorKind::UnnamedColumn(1));
    assert_refused!("a,b\n1.5,2,3\n", Some(1), ErrorKind::Width { expected: 3, found: 2 });
    assert_refused!("\"a,b\n1,2\n", Some(1), ErrorKind::Format(_));
}

#[test]
fn files_that_are_no_tables() {
    for empty in ["", "\n\n", "# nothing\n", "a,b\n"] {
        assert_refused!(empty, None, ErrorKind::Empty);
    }
    for binary in
        [&b"\x1f\x8b\x08"[..], b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"MATLAB 5.0\0\0\0\x01"]
    {
        assert_refused!(binary, None, ErrorKind::Format(_));
    }
    let message = Reader::open("no/such.csv").unwrap_err().to_string();
    assert!(message.starts_with("no/such.csv: "), "{message}");
}

#[test]
fn other_formats_are_named_with_the_way_out() {
    for (start, kind, way_out) in [
        (&b"MATLAB 7.3 MAT-file\0"[..], "MATLAB", "writematrix"),
        (b"\x89HDF\r\n\x1a\n", "HDF5", "h5py"),
        (b"CDF\x01\0\0", "NetCDF", "xarray"),
        (b"{\n  \"x\": [1, 2]}", "JSON", "Python"),
        (b"\xfd7zXZ\0", "xz", "Unpack"),
    ] {
        let message = stream(start).unwrap_err().to_string();
        assert!(message.contains(kind) && message.contains(way_out), "{message}");
    }
    crate::assert_reads("PAR1,CDF\n1.5,2\n", &["PAR1", "CDF"], &[[1.5, 2.0]]);
}

#[test]
fn a_table_past_the_limits() {
    crate::assert_refused("1.5,".repeat(100_001), "more than 100000 columns");
    let message = ParameterFile::read(file("a 0 1\n".repeat(400_000)).path()).unwrap_err();
    assert!(message.to_string().contains("too large for a parameter file"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_a_rectangle_or_an_error(text in "([,;\t \"#'é\u{a0}a01.-]|\n|\r|NA|1\\.5){0,24}") {
        let file = file(&text);
        if let Ok(table) = Table::read(file.path()) {
            prop_assert!(table.labels.is_none_or(|labels| labels.len() == table.lines.len()));
            prop_assert!(table.names.is_none_or(|names| table.lines.iter().all(|line| line.len() == names.len())));
        }
        if let Ok(table) = stream(&text) {
            prop_assert!(table.line_numbers.is_sorted());
        }
        if let Ok(list) = ParameterFile::read(file.path()) {
            prop_assert!(list.parameters.iter().all(|parameter| parameter.numbers.len() >= 2));
        }
    }
}
