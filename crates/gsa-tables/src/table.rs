//! A small table, held whole.

use std::path::Path;

use crate::{Reader, TableError};

/// A table in memory, such as a covariance matrix or a list of coefficients.
///
/// It is read as by a [`Reader`], except that the first column may be text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The names of the columns of numbers, if there is a header.
    pub names: Option<Vec<String>>,
    /// As [`Reader::commented_names`].
    pub commented_names: Option<Vec<String>>,
    /// The label of each line, if the first column is text.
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
    /// As [`Reader::open`] and [`Reader::read_line`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, TableError> {
        let mut reader = Reader::open_with_labels(path.as_ref(), true)?;
        let (mut labels, mut lines) = (Vec::new(), Vec::new());
        let mut values = vec![0.0; reader.width()];
        while reader.read_line(&mut values)? {
            labels.extend(reader.text().and_then(|text| text.label.clone()));
            lines.push(values.clone());
        }
        Ok(Self {
            names: reader.names().map(<[_]>::to_vec),
            commented_names: reader.commented_names().map(<[_]>::to_vec),
            labels: (!labels.is_empty()).then_some(labels),
            lines,
            notices: reader.notices().to_vec(),
        })
    }
}
