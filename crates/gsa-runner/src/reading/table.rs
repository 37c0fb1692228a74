//! Numbers in a table: `column`.

use std::fs;
use std::io::Write;
use std::path::Path;

use gsa_tables::{ErrorKind, ReadOptions, Reader, TableError, decode_text, match_names};

use super::printed::{self, Printed};
use super::{Column, SEARCHED_BYTES};
use crate::protocol::{some_of, text_start};

/// The most cells of a table, which is held whole: 1 GB.
const MOST_CELLS: usize = 1 << 27;

/// A table that a run wrote. It has at least one line.
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) headings: Option<Vec<String>>,
    /// A column of text is empty.
    pub(crate) columns: Vec<Vec<f64>>,
    /// Each column's number in the file, from 1. An index that has no name is left out, but counts.
    pub(crate) numbers: Vec<usize>,
    pub(super) notices: Vec<String>,
    /// The first line of text after a table that is laid out for the eye.
    pub(crate) footer: Option<String>,
}

impl Table {
    /// Reads a table's `text`, which messages call by this `name`.
    pub(super) fn parse(text: &[u8], name: &str, has_columns: bool) -> Result<Self, String> {
        let copy = tempfile::NamedTempFile::new()
            .and_then(|mut copy| copy.write_all(text).map(|()| copy))
            .map_err(|error| format!("gave a table that could not be set aside ({error})"))?;
        Self::read(copy.path(), name, has_columns)
    }

    /// Reads the file at `path`. If it `has_columns`, a comma between whole numbers separates two.
    pub(super) fn read(path: &Path, name: &str, has_columns: bool) -> Result<Self, String> {
        match Self::read_as_data(path, name, has_columns) {
            Ok(table) if table.headings.is_some() => Ok(table),
            other => Self::read_as_printed(path, name).unwrap_or(other),
        }
    }

    fn read_as_printed(path: &Path, name: &str) -> Option<Result<Self, String>> {
        path.metadata().ok().filter(|file| file.len() <= SEARCHED_BYTES as u64)?;
        let Printed { headings, columns, footer, trouble } =
            printed::table(&decode_text(&fs::read(path).ok()?))?;
        if let Some(line) = trouble {
            return Some(Err(format!(
                "wrote {:?} after its table in {name}, so that may be unsound. If it is harmless, \
                 have the table written to a `file` alone",
                text_start(&line)
            )));
        }
        let unread = |line: &String| {
            format!("What follows the table in {name} is no part of it: {:?}.", text_start(line))
        };
        let notices = Vec::from_iter(footer.iter().map(unread));
        let numbers = Vec::from_iter(1..=columns.len());
        Some(Ok(Self {
            name: name.into(),
            headings: Some(headings),
            columns,
            numbers,
            notices,
            footer,
        }))
    }

    fn read_as_data(path: &Path, name: &str, has_columns: bool) -> Result<Self, String> {
        let renamed = |message: &str| message.replace(&path.display().to_string(), name);
        let unreadable = |error: TableError| {
            format!("left a table that cannot be read: {}", renamed(&error.to_string()))
        };
        let mut options = ReadOptions::default();
        options.keep_text = true;
        let opened = Reader::open_with(path, &options);
        if let Err(TableError { kind: ErrorKind::DecimalOrSeparator(_), .. }) = opened
            && has_columns
            && let Ok(text) = fs::read_to_string(path)
        {
            return Self::parse(text.replace(',', ";").as_bytes(), name, false);
        }
        let mut reader = opened.map_err(unreadable)?;
        let (mut line, mut lines) = (vec![0.0; reader.width()], 0);
        let mut columns = vec![Vec::new(); line.len()];
        while reader.read_line(&mut line).map_err(unreadable)? {
            lines += 1;
            if lines * line.len() > MOST_CELLS {
                return Err(format!("left over {MOST_CELLS} numbers in {name}, too many to hold"));
            }
            for column in (0..line.len()).filter(|&column| !reader.is_text(column)) {
                columns[column].push(line[column]);
            }
        }
        if lines == 0 {
            return Err(format!("left no line of numbers in {name}"));
        }
        // A notice goes on to advise on tables whose lines are runs.
        let first_sentence = |notice: &String| {
            let notice = renamed(notice);
            format!("{}.", notice.split(". ").next().unwrap_or_default())
        };
        let notices = reader.notices().iter().map(first_sentence).collect();
        let headings = reader.names().or(reader.commented_names()).map(<[_]>::to_vec);
        let numbers = (0..line.len()).map(|column| reader.place(column) + 1).collect();
        Ok(Self { name: name.into(), headings, columns, numbers, notices, footer: None })
    }

    /// The column under a heading. One that repeats, as an axis may, must repeat its values too.
    fn find(&self, wanted: &str, headings: &[String]) -> Result<usize, String> {
        let name = &self.name;
        let firsts =
            Vec::from_iter((0..headings.len()).filter(|&k| !headings[..k].contains(&headings[k])));
        let distinct = Vec::from_iter(firsts.iter().map(|&k| headings[k].clone()));
        let Some(index) = match_names(&[wanted], &distinct)[0].map(|found| firsts[found]) else {
            return Err(format!("{name} has no column {wanted:?}, but {}", some_of(headings)));
        };
        let mut namesakes = (index + 1..headings.len()).filter(|&k| headings[k] == headings[index]);
        match namesakes.all(|k| self.columns[k] == self.columns[index]) {
            true => Ok(index),
            false => Err(format!("{name} has several columns {wanted:?}; give its number")),
        }
    }

    /// The values of a `column`, and what to call it.
    pub(super) fn column(&self, column: &Column) -> Result<(Vec<f64>, String), String> {
        let (name, width) = (&self.name, self.numbers[self.numbers.len() - 1]);
        let index = match (column, &self.headings) {
            (&Column::Numbered(number), _) => match self.numbers.binary_search(&number) {
                Ok(index) => index,
                Err(_) if number > width => {
                    return Err(format!("{name} has no column {number}, but only {width}"));
                }
                Err(_) => return Err(format!("column {number} of {name} only labels its lines")),
            },
            (Column::Named(wanted), Some(headings)) => self.find(wanted, headings)?,
            (Column::Named(wanted), None) => {
                return Err(format!("{name} has no header to find {wanted:?} in; give its number"));
            }
        };
        let title = match &self.headings {
            Some(headings) => format!("column {:?}", headings[index]),
            None => format!("column {}", self.numbers[index]),
        };
        match self.columns[index].is_empty() {
            true => Err(format!("{title} of {name} holds text")),
            false => Ok((self.columns[index].clone(), title)),
        }
    }
}
