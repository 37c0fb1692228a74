//! A small table, held whole.

use std::path::Path;

use crate::error::Fault;
use crate::limits::MOST_TABLE_BYTES;
use crate::names::{heads_names, heads_remarks, stem};
use crate::text::TextColumns;
use crate::{ReadOptions, Reader, TableError};

/// What a line and its label take beside their content.
const LINE_BYTES: usize = 80;

/// A table in memory, such as a covariance matrix or a list of coefficients.
///
/// It is read as by a [`Reader`], except that one column of text labels the lines: that under a
/// heading such as `name`, or else the first column. Other columns of text are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The names of the columns of numbers, if there is a header.
    pub names: Option<Vec<String>>,
    /// As [`Reader::commented_names`].
    pub commented_names: Option<Vec<String>>,
    /// The label of each line, if there is a column of them.
    pub labels: Option<Vec<String>>,
    /// The lines of numbers, all equally long. A missing value is NaN.
    pub lines: Vec<Vec<f64>>,
    /// As [`Reader::notices`].
    pub notices: Vec<String>,
}

impl Table {
    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// As [`Reader::open`] and [`Reader::read_line`], or if the table takes more than 1 GB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, TableError> {
        let path = path.as_ref();
        let mut reader = Reader::new(path, &ReadOptions::default(), TextColumns::Labels)?;
        let (texts, numbers): (Vec<_>, Vec<_>) =
            (0..reader.width()).partition(|&column| reader.is_text(column));
        let labelling = labelling_column(&reader, &texts);
        let (mut labels, mut lines, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut values = vec![0.0; reader.width()];
        while reader.read_line(&mut values)? {
            let label = labelling.and_then(|column| reader.text(column));
            bytes += 8 * numbers.len() + label.map_or(0, str::len) + LINE_BYTES;
            if bytes > MOST_TABLE_BYTES {
                return Err(Fault::format("the table takes more than 1 GB to hold").in_file(path));
            }
            labels.extend(labelling.map(|_| label.unwrap_or("NA").to_owned()));
            lines.push(numbers.iter().map(|&column| values[column]).collect());
        }
        let of_numbers = |names: &[String]| numbers.iter().map(|&k| names[k].clone()).collect();
        Ok(Self {
            names: reader.names().map(of_numbers),
            commented_names: reader.commented_names().map(of_numbers),
            labels: labelling.map(|_| labels),
            lines,
            notices: reader.notices().to_vec(),
        })
    }
}

fn labelling_column(reader: &Reader, texts: &[usize]) -> Option<usize> {
    let Some(names) = reader.names() else { return texts.first().copied() };
    let first = texts.first().filter(|&&column| column == 0 && !heads_remarks(&names[0]));
    // `name` goes before a `label` for figures, wherever they stand.
    let named = texts.iter().filter(|&&column| heads_names(&names[column]));
    named.min_by_key(|&&column| stem(&names[column]) == "label").or(first).copied()
}
