//! One streaming reader for every format.

use std::fmt;
use std::path::Path;

use crate::error::{Fault, Notices, TableError};
use crate::npy::NpyReader;
use crate::source::Source;
use crate::text::TextReader;

/// Reads a table of numbers a line at a time. For a second pass, open the file again.
///
/// Memory does not grow with a text or `.npy` file. A workbook's sheet is held whole.
pub struct Reader {
    format: Format,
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
        Self::open_with_labels(path.as_ref(), false)
    }

    pub(crate) fn open_with_labels(path: &Path, allow_labels: bool) -> Result<Self, TableError> {
        let mut notices = Notices::new(path);
        let format =
            Format::open(allow_labels, &mut notices).map_err(|fault| fault.in_file(path))?;
        Ok(Self { format, notices })
    }

    fn path(&self) -> &Path {
        &self.notices.path
    }

    /// The names of the columns, if there is a header. They are distinct.
    pub fn names(&self) -> Option<&[String]> {
        self.text()?.layout.names.as_deref()
    }

    /// Where there is no header: the words of the comment just above the numbers, if there is one
    /// for each column.
    ///
    /// `numpy.savetxt` writes its header so. But the comment may as well be prose: trust these
    /// names only if they are the ones you expect.
    pub fn commented_names(&self) -> Option<&[String]> {
        self.text()?.layout.commented_names.as_deref()
    }

    /// The number of columns, at least 1.
    pub fn width(&self) -> usize {
        match &self.format {
            Format::Text(text) => text.layout.width,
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
        self.text()?.first_break
    }

    /// What the user should be told of how the file was read so far, such as a skipped title.
    /// Each message names the file.
    pub fn notices(&self) -> &[String] {
        &self.notices.messages
    }

    pub(crate) fn text(&self) -> Option<&TextReader> {
        match &self.format {
            Format::Text(text) => Some(text),
            Format::Npy(_) => None,
        }
    }
}

impl Format {
    fn open(allow_labels: bool, notices: &mut Notices) -> Result<Self, Fault> {
        Ok(match Source::open(notices)? {
            Source::Npy(file) => Self::Npy(NpyReader::new(file)?),
            Source::Text(lines, separator) => {
                Self::Text(Box::new(TextReader::new(lines, separator, allow_labels, notices)?))
            }
        })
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
