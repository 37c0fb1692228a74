//! A checked study, and the points of its stages.

use std::path::PathBuf;
use std::sync::Arc;

use gsa_stats::OnFailure;
use gsa_study::Series;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use serde_json::json;

use crate::arrays::lines;
use crate::engine::{Curve, PythonEngine};
use crate::error::{exception, parse};
use crate::model::Model;
use crate::outcome::Outcome;
use crate::quantiles::Fault;
use crate::work::{Caller, Options, print_notes, report, report_fit, supervise};

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Study {
    pub(crate) study: gsa_study::Study,
    pub(crate) fault: Fault,
}

#[pymethods]
impl Study {
    #[getter]
    fn tables(&self) -> String {
        self.study.to_json().to_string()
    }

    #[getter]
    fn input_names(&self) -> Vec<&str> {
        self.study.inputs().as_slice().iter().map(|input| input.name.as_str()).collect()
    }

    /// The words of each input; none for a number.
    #[getter]
    fn categories(&self) -> Vec<Vec<String>> {
        self.input_names().into_iter().map(|name| self.study.categories(name).to_vec()).collect()
    }

    #[getter]
    fn has_command(&self) -> bool {
        self.study.has_command()
    }

    #[getter]
    fn has_series(&self) -> bool {
        self.study.has_series()
    }

    #[getter]
    fn is_noisy(&self) -> bool {
        self.study.is_noisy()
    }

    fn kept_runs_notice(&self) -> Option<String> {
        self.study.kept_runs_notice()
    }

    fn repeats_to_check(&self, py: Python<'_>, default_budget: u64) -> PyResult<usize> {
        py.detach(|| self.study.repeats_to_check(default_budget)).map_err(exception)
    }

    /// A model that knows its `store` has notes on it.
    #[pyo3(signature = (store = None))]
    fn model(&self, py: Python<'_>, store: Option<PathBuf>) -> PyResult<Model> {
        py.detach(|| Model::of(&self.study, store))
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

    /// The points for runs made elsewhere, what was chosen, and the warnings as JSON.
    fn sample(&self, py: Python<'_>) -> PyResult<(Plan, Vec<String>, String)> {
        let sample = self.fault.or(py, py.detach(|| self.study.sample()).map_err(exception))?;
        let plan = Plan { plan: sample.plan, fault: self.fault.clone() };
        Ok((plan, sample.notes, json!(sample.warnings).to_string()))
    }

    /// Runs the study's own model here.
    fn run(&self, py: Python<'_>, options: Options, progress: Py<PyAny>) -> PyResult<Outcome> {
        let (threads, options) = (options.threads, options.of_run());
        let tick = |py: Python<'_>| {
            print_notes(py, options.watch.take_notes())?;
            self.fault.or(py, report(py, &progress, &options.watch))
        };
        let outcome = supervise(py, threads, &options.watch, tick, |_| self.study.run(&options));
        let outcome = self.fault.or(py, outcome);
        print_notes(py, options.watch.take_notes())?;
        let outcome = outcome?;
        print_notes(py, outcome.notices.clone())?;
        Ok(Outcome(outcome))
    }

    /// Analyses the outputs that a `dispatcher` gets from a function, or from the study's `own` model.
    fn run_on(
        &self,
        dispatcher: Py<PyAny>,
        outputs: (Vec<String>, Vec<Curve>),
        default_budget: u64,
        own: Option<PyRef<'_, Model>>,
        options: Options,
        progress: &Bound<'_, PyAny>,
    ) -> PyResult<Outcome> {
        let (py, progress) = (progress.py(), progress.as_unbound());
        let (threads, options) = (options.threads, options.of_run());
        let (dispatcher, watch) = (Arc::new(dispatcher), &*options.watch);
        let (output_names, series) = (outputs.0, outputs.1.into_iter().map(Series::from).collect());
        let work = |caller: &Caller| {
            let engine =
                PythonEngine { dispatcher, output_names, series, default_budget, caller, watch };
            self.study.run_on(&engine, &options)
        };
        // The dispatcher reports the runs itself.
        let tick = |py: Python<'_>| report_fit(py, progress, watch);
        let mut outcome = self.fault.or(py, supervise(py, threads, watch, tick, work))?;
        outcome.result.warnings.extend(own.and_then(|model| model.engine.unused_inputs_notice()));
        Ok(Outcome(outcome))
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

    #[getter]
    fn stops_on_failure(&self) -> bool {
        self.plan.schedule().options().on_failure == OnFailure::Stop
    }

    #[getter]
    fn max_memory(&self) -> u64 {
        self.plan.schedule().options().max_memory
    }

    /// How many runs so many `rows` have.
    fn run_count(&self, rows: u64) -> u64 {
        self.plan.schedule().run_count(rows)
    }

    fn seeds<'py>(&self, py: Python<'py>, start: u64, stop: u64) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.plan.seeds(start..stop).into_iter().map(i64::from))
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
