//! A checked study, and the points of its stages.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use gsa_study::Draft;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use serde_json::{Map, Value as Json, json};

use crate::arrays::lines;
use crate::engine::PythonEngine;
use crate::error::{exception, parse};
use crate::model::Model;
use crate::outcome::Outcome;
use crate::quantiles::Fault;
use crate::work::{Caller, Options, report, supervise};

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Study {
    study: gsa_study::Study,
    fault: Fault,
}

#[pymethods]
impl Study {
    /// From a study's `tables`, with the quantile functions of its custom inputs.
    #[new]
    fn new(
        py: Python<'_>,
        tables: &str,
        directory: PathBuf,
        quantiles: HashMap<String, Py<PyAny>>,
    ) -> PyResult<Self> {
        let (mut draft, fault) = (Draft::from_json(&parse(tables)?), Fault::default());
        for (input, quantiles) in quantiles {
            draft = draft.with_distribution(&input, fault.distribution(quantiles));
        }
        let study = py.detach(|| draft.in_directory(directory).build()).map_err(exception);
        Ok(Self { study: fault.or(py, study)?, fault })
    }

    /// From a file, with keys of `analysis` laid over it.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, analysis: &str) -> PyResult<Self> {
        let keys: Map<String, Json> = parse(analysis)?;
        let set = |draft: Draft, (key, value): (String, Json)| draft.set(&key, value);
        let study = py.detach(|| keys.into_iter().fold(Draft::open(path)?, set).build());
        Ok(Self { study: study.map_err(exception)?, fault: Fault::default() })
    }

    #[staticmethod]
    fn salib_input(dist: &str, numbers: Vec<f64>, group: Option<&str>) -> PyResult<String> {
        Ok(Draft::salib_input(dist, &numbers, group).map_err(exception)?.to_string())
    }

    #[getter]
    fn tables(&self) -> String {
        self.study.to_json().to_string()
    }

    #[getter]
    fn input_names(&self) -> Vec<&str> {
        self.study.inputs().as_slice().iter().map(|input| input.name.as_str()).collect()
    }

    #[getter]
    fn has_command(&self) -> bool {
        self.study.has_command()
    }

    fn model(&self, py: Python<'_>) -> PyResult<Model> {
        py.detach(|| Model::of(&self.study))
    }

    fn first_choice(&self, py: Python<'_>, default_budget: u64) -> PyResult<String> {
        let choice = py.detach(|| self.study.first_choice(default_budget)).map_err(exception)?;
        Ok(json!(choice).to_string())
    }

    fn plan(&self, py: Python<'_>, choice: &str) -> PyResult<Plan> {
        let choice = parse(choice)?;
        let plan = py.detach(|| self.study.plan(&choice)).map_err(exception)?;
        Ok(Plan { plan, fault: self.fault.clone() })
    }

    /// Runs the study's own model here.
    fn run(&self, py: Python<'_>, options: Options, progress: Py<PyAny>) -> PyResult<Outcome> {
        let (threads, options) = (options.threads, options.of_run());
        let tick = |py: Python<'_>| self.fault.or(py, report(py, &progress, &options.watch));
        let outcome = supervise(py, threads, &options.watch, tick, |_| self.study.run(&options));
        self.fault.or(py, outcome).map(Outcome)
    }

    /// Analyses the outputs that `fetch` gives.
    fn run_on(
        &self,
        py: Python<'_>,
        fetch: Py<PyAny>,
        output_names: Vec<String>,
        default_budget: u64,
        options: Options,
    ) -> PyResult<Outcome> {
        let (threads, options) = (options.threads, options.of_run());
        let (fetch, watch) = (Arc::new(fetch), &*options.watch);
        let work = |caller: &Caller| {
            let fetch = fetch.clone();
            let engine = PythonEngine { fetch, output_names, default_budget, caller, watch };
            self.study.run_on(&engine, &options)
        };
        self.fault.or(py, supervise(py, threads, watch, |_| Ok(()), work)).map(Outcome)
    }
}

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Plan {
    plan: gsa_stats::Plan,
    fault: Fault,
}

#[pymethods]
impl Plan {
    #[getter]
    fn rows(&self) -> u64 {
        self.plan.schedule().options().n
    }

    #[getter]
    fn runs(&self) -> u64 {
        self.plan.run_count()
    }

    #[getter]
    fn runs_per_row(&self) -> usize {
        self.plan.schedule().design().runs_per_row()
    }

    fn points<'py>(
        &self,
        py: Python<'py>,
        start: u64,
        stop: u64,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let points = py.detach(|| lines(&self.plan.points(start..stop)));
        self.fault.or(py, Ok(points.into_pyarray(py)))
    }
}
