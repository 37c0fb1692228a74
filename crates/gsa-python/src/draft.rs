//! A study as it was stated, and the analysis of runs that were made elsewhere.

use std::collections::HashMap;
use std::path::PathBuf;

use gsa_study::{Data, TableOptions, analyze};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use serde_json::{Map, Value as Json};

use crate::error::{exception, parse};
use crate::outcome::Outcome;
use crate::quantiles::Fault;
use crate::study::Study;
use crate::work::{Options, report, supervise};

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Draft {
    draft: gsa_study::Draft,
    fault: Fault,
}

/// A file; or a label for messages, a line for each run, the columns' names, and the words of those
/// that hold text.
#[derive(FromPyObject)]
enum Table<'py> {
    File(PathBuf),
    Array(String, PyReadonlyArray2<'py, f64>, Option<Vec<String>>, HashMap<usize, Vec<String>>),
}

/// `_tables.Choices`.
#[derive(FromPyObject)]
struct Choices {
    input_columns: Vec<String>,
    output_columns: Vec<String>,
    ignore_columns: Vec<String>,
    missing: Vec<String>,
    sheets: Vec<String>,
}

impl From<Choices> for TableOptions {
    fn from(choices: Choices) -> Self {
        let mut tables = Self::default();
        tables.input_columns = choices.input_columns;
        tables.output_columns = choices.output_columns;
        tables.ignore_columns = choices.ignore_columns;
        (tables.missing, tables.sheets) = (choices.missing, choices.sheets);
        tables
    }
}

impl Table<'_> {
    fn into_data(self) -> PyResult<Data> {
        match self {
            Self::File(path) => Ok(Data::file(path)),
            Self::Array(label, lines, names, words) => {
                let lines = lines.as_array();
                let values = lines.iter().copied().collect();
                let data = Data::array(&label, values, lines.ncols(), names).map_err(exception)?;
                let add = |data: Data, (column, words)| data.with_words(column, words);
                words.into_iter().try_fold(data, add).map_err(exception)
            }
        }
    }
}

#[pymethods]
impl Draft {
    /// From a study's `tables`, with the quantile functions of its custom inputs.
    #[new]
    fn new(
        tables: &str,
        directory: PathBuf,
        quantiles: HashMap<String, Py<PyAny>>,
    ) -> PyResult<Self> {
        let (mut draft, fault) = (gsa_study::Draft::from_json(&parse(tables)?), Fault::default());
        for (input, quantiles) in quantiles {
            draft = draft.with_distribution(&input, fault.distribution(quantiles));
        }
        Ok(Self { draft: draft.in_directory(directory), fault })
    }

    /// From a file, with keys of `analysis` laid over it.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, analysis: &str) -> PyResult<Self> {
        let keys: Map<String, Json> = parse(analysis)?;
        let draft = py.detach(|| gsa_study::Draft::open(path)).map_err(exception)?;
        let draft = keys.into_iter().fold(draft, |draft, (key, value)| draft.set(&key, value));
        Ok(Self { draft, fault: Fault::default() })
    }

    #[staticmethod]
    fn salib_input(dist: &str, numbers: Vec<f64>, group: Option<&str>) -> PyResult<String> {
        Ok(gsa_study::Draft::salib_input(dist, &numbers, group).map_err(exception)?.to_string())
    }

    fn build(&self, py: Python<'_>) -> PyResult<Study> {
        let study = py.detach(|| self.draft.clone().build()).map_err(exception);
        Ok(Study { study: self.fault.or(py, study)?, fault: self.fault.clone() })
    }

    fn analyze(
        &self,
        x: Option<Table<'_>>,
        y: Vec<Table<'_>>,
        choices: Choices,
        options: Options,
        progress: &Bound<'_, PyAny>,
    ) -> PyResult<Outcome> {
        let x = x.map(Table::into_data).transpose()?;
        let y = y.into_iter().map(Table::into_data).collect::<PyResult<Vec<_>>>()?;
        let (py, progress) = (progress.py(), progress.as_unbound());
        let (threads, mut options) = (options.threads, options.of_run());
        options.tables = choices.into();
        let tick = |py: Python<'_>| self.fault.or(py, report(py, progress, &options.watch));
        let work = |_: &_| analyze(self.draft.clone(), x.as_ref(), &y, &options);
        self.fault.or(py, supervise(py, threads, &options.watch, tick, work)).map(Outcome)
    }
}
