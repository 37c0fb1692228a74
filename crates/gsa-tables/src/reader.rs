//! One streaming reader for every format.

use std::fmt;
use std::path::Path;

use crate::ReadOptions;
use crate::error::{Fault, Notices, TableError};
use crate::formats::{Content, NpyReader, Source};
use crate::missing::Missing;
use crate::text::{TextColumns, TextReader};

/// Reads a table of numbers a line at a time. For a second pass, open the file again.
///
/// Memory does not grow with the file, except that a workbook's sheet is held whole.
pub struct Reader {
    format: Format,
    sheet: Option<String>,
    missing: Missing,
    notices: Notices,
}

enum Format {
    Text(Box<TextReader>),
    Npy(NpyReader),
}

impl Reader {
    /// Opens a table and reads its header. An unnamed index column is dropped.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, holds no table, or its first lines have two readings.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with a choice of sheet, marks of missing values, or columns of text.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open), or if the file has sheets but not the one asked for.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, TableError> {
        let text = if options.keep_text { TextColumns::Kept } else { TextColumns::LeftOut };
        Self::new(path.as_ref(), options, text)
    }

    pub(crate) fn new(
        path: &Path,
        options: &ReadOptions,
        text: TextColumns,
    ) -> Result<Self, TableError> {
        let mut notices = Notices::new(path);
        let missing = Missing::new(&options.missing);
        let mut open = || -> Result<_, Fault> {
            let Source { content, sheet } = Source::open(options.sheet.as_deref(), &mut notices)?;
            let format = match content {
                Content::Npy(array) => Format::Npy(array),
                Content::Text(lines, separator) => {
                    let reader = TextReader::new(lines, separator, text, &missing, &mut notices)?;
                    Format::Text(Box::new(reader))
                }
            };
            Ok((format, sheet))
        };
        let (format, sheet) = open().map_err(|fault| fault.in_file(path))?;
        Ok(Self { format, sheet, missing, notices })
    }

    fn path(&self) -> &Path {
        &self.notices.path
    }

    /// The names of the columns, if there is a header. They are distinct.
    pub fn names(&self) -> Option<&[String]> {
        self.delimited()?.layout.names.as_deref()
    }

    /// Where there is no header: the words of the comment just above the numbers, if there is one
    /// for each column.
    ///
    /// `numpy.savetxt` writes its header so. But the comment may as well be prose: trust these
    /// names only if they are the ones you expect.
    pub fn commented_names(&self) -> Option<&[String]> {
        self.delimited()?.layout.commented_names.as_deref()
    }

    /// Where there is no header: the cells of the first line, if it may as well be one. It then has
    /// rising whole numbers, such as years or the `0` of pandas, above columns that have no others.
    ///
    /// The line is read as numbers. Drop it if the table turns out one line too long.
    pub fn doubtful_header(&self) -> Option<&[String]> {
        self.delimited()?.layout.doubtful_header.as_deref()
    }

    /// The sheet or array that is read, if the format has them and it is one alone.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// Whether a column, counting from 0, holds text. Its values are NaN.
    ///
    /// # Panics
    ///
    /// May panic if there is no such column, as may [`text`](Self::text) and
    /// [`read_as_text`](Self::read_as_text).
    pub fn is_text(&self, column: usize) -> bool {
        self.delimited().is_some_and(|text| text.layout.is_text(column))
    }

    /// The cell of a column of text in the line last read, unless it is empty or `NA` or the like.
    ///
    /// A word of [`ReadOptions::missing`] is given in a column of either kind, since it may speak
    /// of the whole line.
    pub fn text(&self, column: usize) -> Option<&str> {
        self.delimited()?.text(column)
    }

    /// Makes a column one of text from here on, so that none of its cells is an error. An array
    /// has only numbers, and stays as it is.
    pub fn read_as_text(&mut self, column: usize) {
        if let Format::Text(text) = &mut self.format {
            text.read_as_text(column);
        }
    }

    /// Where a column stands among the cells of a line, from 0, counting those that are left out.
    #[doc(hidden)]
    pub fn place(&self, column: usize) -> usize {
        self.delimited().map_or(column, |text| text.layout.places[column])
    }

    /// The number of columns, at least 1.
    pub fn width(&self) -> usize {
        match &self.format {
            Format::Text(text) => text.layout.width(),
            Format::Npy(array) => array.width,
        }
    }

    /// Fills `values` from the next line, or returns `false` at the end. A cell that marks a
    /// failed run is NaN.
    ///
    /// # Errors
    ///
    /// If the line has the wrong width, or a cell is no number or has two readings.
    ///
    /// # Panics
    ///
    /// If `values` is not [`width`](Self::width) long.
    pub fn read_line(&mut self, values: &mut [f64]) -> Result<bool, TableError> {
        assert_eq!(values.len(), self.width(), "one value for each column");
        let read = match &mut self.format {
            Format::Text(text) => text.read_line(values, &mut self.notices),
            Format::Npy(array) => array.read_line(values),
        };
        self.missing.mask(values);
        read.map_err(|fault| fault.in_file(self.path()))
    }

    /// Where the line last read stands in the file, counting from 1, as an editor or a
    /// spreadsheet shows it.
    pub fn line_number(&self) -> u64 {
        match &self.format {
            Format::Text(text) => text.line,
            Format::Npy(array) => array.line,
        }
    }

    /// The first line so far at which a run may be missing: one that was skipped before a line of
    /// numbers, or one at which the unnamed index jumps.
    ///
    /// If the table turns out too short, its lines from there on may belong to later runs.
    pub fn first_break(&self) -> Option<u64> {
        self.delimited()?.first_break
    }

    /// What the user should be told of how the file was read so far, such as a skipped title.
    /// Each message names the file.
    pub fn notices(&self) -> &[String] {
        &self.notices.messages
    }

    fn delimited(&self) -> Option<&TextReader> {
        match &self.format {
            Format::Text(text) => Some(text),
            Format::Npy(_) => None,
        }
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("path", &self.path())
            .field("line", &self.line_number())
            .finish_non_exhaustive()
    }
}
