//! Errors and notices, and the place in a file that they speak of.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A file that could not be read: where, and why.
#[derive(Debug)]
#[non_exhaustive]
pub struct TableError {
    /// The file.
    pub path: PathBuf,
    /// The line, or the workbook's row, counting from 1.
    pub line: Option<u64>,
    /// The cause.
    pub kind: ErrorKind,
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", place(&self.path, self.line), self.kind)
    }
}

impl std::error::Error for TableError {}

/// The cause of a [`TableError`]. Columns count from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not read the file.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is of another kind, or damaged. The text says which, and what to do.
    #[error("{0}")]
    Format(String),
    /// No line holds numbers.
    #[error("the file holds no lines of numbers")]
    Empty,
    /// A cell holds something else than a number or the mark of a failed run.
    #[error(
        "{cell:?} in column {column} is not a number. Write numbers without units or thousands \
         separators, NA for a failed run, and # before a comment"
    )]
    NotANumber {
        /// The cell's column.
        column: usize,
        /// The start of the cell.
        cell: String,
    },
    /// A line is shorter or longer than the table is wide.
    #[error(
        "the table has {expected} columns, but this line has {found}. Write NA for a missing \
         value, quotes around a name with separators, and # before a comment"
    )]
    Width {
        /// The table's columns.
        expected: usize,
        /// The line's cells.
        found: usize,
    },
    /// A comma may be a decimal mark or stand between two columns.
    #[error(
        "the comma in {0:?} may be a decimal mark or separate columns. Add a header line that \
         names each column, or write decimal points"
    )]
    DecimalOrSeparator(String),
    /// A comma or a point may be a decimal mark or group thousands.
    #[error(
        "the {mark} in {0:?} may be a decimal mark or group thousands. Write decimal points, the \
         same number of decimals throughout a column, and no thousands separators",
        mark = if .0.contains(',') { "comma" } else { "point" }
    )]
    DecimalOrThousands(String),
    /// The file has both decimal points and decimal commas.
    #[error(
        "{0:?} has another decimal mark than other numbers of the file. Use one mark throughout, \
         and no thousands separators"
    )]
    MixedDecimalMarks(String),
    /// This line and the one above both have a text for each column.
    #[error(
        "this line or the one above may be the header. Put # before a title or a line of units, \
         and write only numbers or NA under the header"
    )]
    TwoHeaders,
    /// The header has no name for this column, and it is no index.
    #[error("column {0} has no name. Name it or delete it")]
    UnnamedColumn(usize),
    /// Two columns, or two parameters, have this name.
    #[error("the name {0:?} is used twice. Rename one")]
    RepeatedName(String),
    /// A line of a parameter file has the wrong form. The text says how.
    #[error(
        "{0}. A line is: name, two numbers, then optionally a group (or NA) and a distribution"
    )]
    Parameter(String),
}

impl ErrorKind {
    pub(crate) fn not_a_number(index: usize, cell: &str) -> Self {
        Self::NotANumber { column: index + 1, cell: excerpt(cell) }
    }

    pub(crate) fn at(self, line: u64) -> Fault {
        Fault { line: Some(line), kind: self }
    }
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<u64>,
    kind: ErrorKind,
}

impl Fault {
    pub(crate) fn format(message: impl Into<String>) -> Self {
        ErrorKind::Format(message.into()).into()
    }

    pub(crate) fn in_file(self, path: &Path) -> TableError {
        let kind = match self.kind {
            ErrorKind::Io(error) => error.downcast().unwrap_or_else(ErrorKind::Io),
            other => other,
        };
        TableError { path: path.to_owned(), line: self.line, kind }
    }

    /// Wraps the fault for its way through a stream. [`Self::in_file`] unwraps it.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self.kind)
    }
}

impl<K: Into<ErrorKind>> From<K> for Fault {
    fn from(kind: K) -> Self {
        Self { line: None, kind: kind.into() }
    }
}

/// The choices made in reading one file that its author should hear of.
#[derive(Debug)]
pub(crate) struct Notices {
    pub(crate) path: PathBuf,
    pub(crate) messages: Vec<String>,
}

impl Notices {
    /// More would bury the first ones, and let memory grow with the file.
    const MOST: usize = 8;

    pub(crate) fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), messages: Vec::new() }
    }

    pub(crate) fn add_once(&mut self, message: &str) {
        if !self.messages.iter().any(|told| told.ends_with(message)) {
            self.add(None, message);
        }
    }

    pub(crate) fn add(&mut self, line: impl Into<Option<u64>>, message: impl fmt::Display) {
        if self.messages.len() < Self::MOST {
            self.messages.push(format!("{}: {message}", place(&self.path, line.into())));
        }
    }
}

fn place(path: &Path, line: Option<u64>) -> String {
    match line {
        Some(line) => format!("{}, line {line}", path.display()),
        None => path.display().to_string(),
    }
}

/// As much of `text` as a message should quote.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
