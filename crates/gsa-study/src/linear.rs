//! A linear Gaussian model as the user gives it: as arrays, or as two tables.

use std::collections::HashSet;
use std::path::Path;

use gsa_models::linear::LinearGaussian;
use gsa_tables::{Table, match_names};

use crate::matrix::{self, column_names, places};
use crate::method::{self, Evidence, Request, explain_linear};
use crate::words::list;
use crate::{Draft, Error, RunOptions, StudyResult, Warning};

/// Y = β·X with Gaussian X, whose indices need no runs.
#[derive(Clone, Debug)]
pub struct LinearStudy {
    model: LinearGaussian,
    names: Vec<String>,
    notices: Vec<Warning>,
}

impl LinearStudy {
    /// The model with these `coefficients` and this `covariance`, line after line. Without `names`
    /// the inputs are x1, x2 and so on.
    ///
    /// # Errors
    ///
    /// If the sizes differ, the covariance is unsymmetric or indefinite, the output has no variance,
    /// or more than 36 inputs depend on each other.
    pub fn new(
        coefficients: &[f64],
        covariance: &[f64],
        names: Option<Vec<String>>,
    ) -> Result<Self, Error> {
        let count = coefficients.len();
        let names = names.unwrap_or_else(|| (1..=count).map(|j| format!("x{j}")).collect());
        if names.len() != count || names.iter().collect::<HashSet<_>>().len() != count {
            return Err(Error::Input(format!(
                "{count} coefficients need {count} different names, not {}",
                list(&names)
            )));
        }
        let model = LinearGaussian::new(coefficients, covariance)
            .map_err(|error| explain_linear(error, &names))?;
        Ok(Self { model, names, notices: Vec::new() })
    }

    /// Reads the coefficients, as one line or one column, and the covariance matrix.
    ///
    /// Names come from either table's header or labels. If both have names, they are matched by
    /// name. Of several columns, the coefficients are that under a heading such as `beta`.
    ///
    /// # Errors
    ///
    /// If a table cannot be read or has the wrong shape, their names differ, or as for
    /// [`new`](Self::new).
    pub fn open(coefficients: &Path, covariance: &Path) -> Result<Self, Error> {
        let (mut vector, matrix) = (Table::read(coefficients)?, matrix::read(covariance)?);
        let side = matrix.lines.len();
        if [(side + 1, 1), (2, side)].contains(&shape(&vector)) {
            matrix::drop_numbering(&mut vector, coefficients);
        }
        keep_coefficients(&mut vector);
        let (vector_file, matrix_file) = (coefficients.display(), covariance.display());
        let expected = [&matrix.names, &matrix.labels, &matrix.commented_names];
        let expected = expected.into_iter().flatten().next().map_or(&[][..], Vec::as_slice);
        let vector_names = match shape(&vector) {
            (1, 1) => vector.labels.as_ref().or(vector.names.as_ref()),
            (1, _) => column_names(&vector, expected),
            (_, 1) => vector.labels.as_ref(),
            (lines, columns) => {
                return Err(Error::Input(format!(
                    "{vector_file} has {lines} lines of {columns} numbers, but the coefficients are one line or one \
                     column; give them first, and the covariance second"
                )));
            }
        };
        let values = vector.lines.concat();
        let (count, (lines, columns)) = (values.len(), shape(&matrix));
        if (lines, columns) != (count, count) {
            return Err(Error::Input(format!(
                "the sizes differ: {vector_file} has {count} coefficients, but {matrix_file} has {lines} lines of \
                 {columns} numbers, not {count} of {count}"
            )));
        }

        let column_names = column_names(&matrix, vector_names.map_or(&[][..], Vec::as_slice))
            .or(matrix.labels.as_ref());
        let names = vector_names.or(column_names);
        let order_of = |own: Option<&Vec<String>>| match names.zip(own) {
            Some((names, own)) => places(names, own)
                .map_err(|problem| Error::Input(format!("{matrix_file} has {problem}"))),
            None => Ok((0..count).collect()),
        };
        let (lines, columns) =
            (order_of(matrix.labels.as_ref().or(column_names))?, order_of(column_names)?);
        let mut entries: Vec<f64> = lines
            .iter()
            .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
            .map(|(i, j)| matrix.lines[i][j])
            .collect();
        matrix::mirror(&mut entries, count);
        let mut study = Self::new(&values, &entries, names.cloned())?;
        study.notices = vector
            .notices
            .iter()
            .chain(&matrix.notices)
            .map(|notice| Warning::new("file-form", notice))
            .collect();
        Ok(study)
    }

    /// Works out the indices, on rayon's current pool.
    ///
    /// # Errors
    ///
    /// If all sets of more than 20 inputs are asked for, or the work is stopped.
    pub fn run(&self, options: &RunOptions) -> Result<StudyResult, Error> {
        let request = Request {
            series: &[],
            categories: &Default::default(),
            study: None,
            // Exact indices have no findings or graph that a threshold would bear on.
            settings: &Draft::default().set("threshold", 0).settings()?,
            input_names: self.names.iter().map(String::as_str).collect(),
            factors: &self.names,
            outputs: &["y".into()],
            dependent: self.model.groups().len() < self.names.len(),
            has_suspect_values: false,
            options,
        };
        let remarks = self.notices.iter().cloned().collect();
        Ok(method::analyse(&request, Evidence::Linear(&self.model), remarks)?.result)
    }
}

fn shape(table: &Table) -> (usize, usize) {
    (table.lines.len(), table.lines.first().map_or(0, Vec::len))
}

/// Drops what a regression's summary has beside its estimates, such as their standard errors.
fn keep_coefficients(table: &mut Table) {
    const HEADINGS: [&str; 5] = ["beta", "coef", "coefficient", "coefficients", "estimate"];
    let Some(names) = table.names.as_mut().filter(|_| table.lines.len() > 1) else { return };
    let found: Vec<_> = match_names(&HEADINGS, names).into_iter().flatten().collect();
    if let ([column], Some(_)) = (&found[..], &table.labels) {
        *names = vec![names[*column].clone()];
        table.lines.iter_mut().for_each(|line| *line = vec![line[*column]]);
    }
}
