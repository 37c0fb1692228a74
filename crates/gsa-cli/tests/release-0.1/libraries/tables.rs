use std::borrow::Cow;
use std::error::Error;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::{fs, io};

use gsa_tables::{ErrorKind, Parameter, ParameterFile, Reader, Table, TableError, Writer};

use crate::Tested;

functions! {
    gsa_tables::text_cell(&str) -> Cow<str>;
    gsa_tables::decode_text(&[u8]) -> String;
    ParameterFile::read(&Path) -> Result<ParameterFile, TableError>;
    Table::read(&str) -> Result<Table, TableError>;
    Reader::open(PathBuf) -> Result<Reader, TableError>;
    Reader::names(&Reader) -> Option<&[String]>;
    Reader::commented_names(&Reader) -> Option<&[String]>;
    Reader::width(&Reader) -> usize;
    Reader::read_line(&mut Reader, &mut [f64]) -> Result<bool, TableError>;
    Reader::line_number(&Reader) -> u64;
    Reader::first_break(&Reader) -> Option<u64>;
    Reader::notices(&Reader) -> &[String];
    Writer::csv(Vec<u8>, &[String]) -> io::Result<Writer<Vec<u8>>>;
    Writer::bare(Vec<u8>, usize) -> Writer<Vec<u8>>;
    Writer::npy(Vec<u8>, u64, usize) -> io::Result<Writer<Vec<u8>>>;
    Writer::write_line(&mut Writer<Vec<u8>>, &[f64]) -> io::Result<()>;
    Writer::finish(Writer<Vec<u8>>) -> io::Result<Vec<u8>>;
}

fields! {
    TableError { path: PathBuf, line: Option<u64>, kind: ErrorKind }
    Parameter { name: String, numbers: Vec<f64>, group: Option<String>, dist: Option<String>, line: u64 }
    ParameterFile { parameters: Vec<Parameter>, notices: Vec<String> }
    Table {
        names: Option<Vec<String>>, commented_names: Option<Vec<String>>,
        labels: Option<Vec<String>>, lines: Vec<Vec<f64>>, notices: Vec<String>,
    }
}

variants! {
    ErrorKind {
        Io(io::Error), Format(String), Empty, NotANumber { column: usize, cell: String },
        Width { expected: usize, found: usize }, DecimalOrSeparator(String),
        DecimalOrThousands(String), MixedDecimalMarks(String), TwoHeaders, UnnamedColumn(usize),
        RepeatedName(String), Parameter(String),
    }
}

traits! {
    [Error + Send + Sync] for TableError, ErrorKind;
    [From<io::Error>] for ErrorKind;
    [Clone + Debug + PartialEq] for Parameter, ParameterFile, Table;
    [Debug] for Reader, Writer<Vec<u8>>;
}

#[test]
fn tables_are_written_and_read() -> Tested {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("table.csv");
    let mut writer = Writer::csv(Vec::new(), &["a", "b"])?;
    writer.write_line(&[1.0, 0.25])?;
    fs::write(&path, writer.finish()?)?;
    assert_eq!(fs::read_to_string(&path)?, "a,b\n1,0.25\n");
    assert_eq!(Table::read(&path)?.lines, [[1.0, 0.25]]);

    let (mut reader, mut line) = (Reader::open(&path)?, [0.0; 2]);
    assert_eq!(reader.names().unwrap(), ["a", "b"]);
    assert!(reader.read_line(&mut line)? && line == [1.0, 0.25] && !reader.read_line(&mut line)?);

    fs::write(&path, "a 0 1 g norm\n")?;
    let parameter = ParameterFile::read(&path)?.parameters.remove(0);
    assert_eq!((parameter.numbers, parameter.dist.as_deref()), (vec![0.0, 1.0], Some("norm")));

    fs::write(&path, "a,b\n1,2\n3,4\n5\n")?;
    let error = Table::read(&path).unwrap_err();
    assert!(matches!(error.kind, ErrorKind::Width { expected: 2, found: 1 }), "{error}");
    assert_eq!(error.line, Some(4));
    assert_eq!(gsa_tables::decode_text(b"\xEF\xBB\xBFa"), "a");
    Ok(())
}
