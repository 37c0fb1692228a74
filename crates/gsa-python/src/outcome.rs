//! Finished studies: their documents, and the questions that they can still answer.

use gsa_study::{Error, Index, LinearStudy, StudyResult};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use serde_json::json;

use crate::arrays::{columns, lines};
use crate::error::{exception, parse, refusal};
use crate::work::{Options, pool, report, supervise};

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Outcome(pub(crate) gsa_study::Outcome);

fn index_named(name: &str) -> PyResult<Index> {
    Index::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Index::ALL.iter().map(|index| index.name()).collect();
        refusal(format!("there is no index `{name}`; use one of {}", names.join(", ")))
    })
}

fn answer<T: Send>(
    py: Python<'_>,
    question: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(|| pool(None)?.install(question).map_err(exception))
}

#[pymethods]
impl Outcome {
    #[getter]
    fn runs_reused(&self) -> u64 {
        self.0.runs_reused
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.result.to_json())
    }

    /// The test as JSON, and its statistic, which JSON cannot hold if it is infinite.
    fn test(&self, py: Python<'_>, keys: &str) -> PyResult<(String, f64)> {
        let keys = parse(keys)?;
        answer(py, || self.0.test(&keys)).map(|test| (json!(test).to_string(), test.statistic))
    }

    fn contrast(
        &self,
        py: Python<'_>,
        output: Option<&str>,
        terms: Vec<(f64, String, Vec<String>)>,
    ) -> PyResult<[f64; 4]> {
        let terms =
            terms.into_iter().map(|(weight, index, set)| Ok((weight, index_named(&index)?, set)));
        let terms = terms.collect::<PyResult<Vec<_>>>()?;
        let sum = answer(py, || self.0.contrast(output, &terms))?;
        Ok([sum.estimate, sum.se, sum.low, sum.high])
    }

    /// The surrogate's outputs at some `points`, each with a line for each run.
    fn predict<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let surrogate = self.0.surrogate().ok_or_else(|| refusal("there is no surrogate"))?;
        let points = columns(points.as_array());
        Ok(answer(py, || Ok(lines(&surrogate.predict(&points)?)))?.into_pyarray(py))
    }

    fn covariance<'py>(
        &self,
        py: Python<'py>,
        output: Option<&str>,
        index: &str,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let index = index_named(index)?;
        Ok(answer(py, || Ok(self.0.estimates(output)?.covariance(index)?))?.into_pyarray(py))
    }
}

/// A result's JSON as `text`, `csv`, `html`, or `json` of this release's format.
#[pyfunction]
pub(crate) fn render(py: Python<'_>, json: &str, form: &str) -> PyResult<String> {
    let render = match form {
        "text" => gsa_report::text,
        "csv" => gsa_report::csv,
        "html" => gsa_report::html,
        "json" => StudyResult::to_json,
        _ => return Err(refusal(format!("there is no form `{form}`"))),
    };
    py.detach(|| StudyResult::from_json(json).map(|result| render(&result))).map_err(exception)
}

/// The result, as JSON, of a linear Gaussian model.
#[pyfunction]
pub(crate) fn linear(
    py: Python<'_>,
    coefficients: Vec<f64>,
    covariance: Vec<f64>,
    names: Option<Vec<String>>,
    options: Options,
    progress: Py<PyAny>,
) -> PyResult<String> {
    let (threads, options) = (options.threads, options.of_run());
    let tick = |py: Python<'_>| report(py, &progress, &options.watch);
    supervise(py, threads, &options.watch, tick, |_| {
        Ok(LinearStudy::new(&coefficients, &covariance, names)?.run(&options)?.to_json())
    })
}
