//! A study's own model, for a worker to call.

use std::collections::HashMap;
use std::path::PathBuf;

use gsa_runner::Outcome;
use gsa_study::{Engine, LocalEngine, RunOptions};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arrays::{columns, lines};
use crate::error::{exception, refusal};
use crate::store::{Run, Store, each_point};
use crate::study::Study;
use crate::work::{print_notes, supervise};

/// Outputs, and why the runs at some of their lines failed.
type Evaluated<'py> = (Bound<'py, PyArray2<f64>>, HashMap<usize, String>);

type NamedPoints = (String, Option<String>, Vec<(String, f64)>);

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Model {
    pub(crate) engine: LocalEngine,
    options: RunOptions,
}

impl Model {
    pub(crate) fn of(study: &gsa_study::Study, store: Option<PathBuf>) -> PyResult<Self> {
        let mut options = RunOptions::default();
        options.store = store;
        Ok(Self { engine: LocalEngine::unaligned(study, &options).map_err(exception)?, options })
    }
}

#[pymethods]
impl Model {
    #[getter]
    fn output_names(&self) -> Vec<String> {
        self.engine.output_names()
    }

    #[getter]
    fn default_budget(&self) -> u64 {
        self.engine.default_budget()
    }

    /// The key of a command's runs in a store. Other models have none.
    #[getter]
    fn fingerprint(&self) -> Option<&str> {
        Some(self.engine.command.as_ref()?.fingerprint())
    }

    /// The key of the command's runs in a `store`, which also knows its other files. It is an error
    /// if one of those has been edited since the last call.
    fn fingerprint_in(&self, py: Python<'_>, store: &Store, has_run: bool) -> PyResult<String> {
        let command = self.engine.command.as_ref().ok_or_else(|| refusal("there is no command"))?;
        let key = py.detach(|| command.fingerprint_in(&store.store, has_run).map(String::from));
        print_notes(py, self.options.watch.take_notes())?;
        key.map_err(|error| exception(gsa_study::Error::Model(error.into())))
    }

    /// How a command's output files have been read, where that could be in doubt.
    #[getter]
    fn notices(&self) -> Vec<String> {
        self.engine.command.iter().flat_map(|command| command.observed().notices).collect()
    }

    /// The name, the axis and the points of each series.
    #[getter]
    fn series(&self) -> Vec<NamedPoints> {
        self.engine.series().into_iter().map(|own| (own.name, own.axis, own.points)).collect()
    }

    /// Refuses a command's field that would spoil an input, and tells of coarse ones.
    fn check_fields(&self, py: Python<'_>, study: &Study) -> PyResult<Vec<String>> {
        let warnings = py.detach(|| self.engine.check_fields(&study.study)).map_err(exception);
        Ok(study.fault.or(py, warnings)?.into_iter().map(|warning| warning.message).collect())
    }

    /// The same command, with the axes of one run's `record`.
    fn aligned(&self, study: &Study, record: Vec<f64>) -> PyResult<Self> {
        let engine = self.engine.with_axes_of(&study.study, &record).map_err(exception)?;
        Ok(Self { engine, options: RunOptions::default() })
    }

    fn outputs_in(&self, record: Vec<f64>) -> Vec<f64> {
        self.engine.outputs_in(&record)
    }

    fn shortfall_of(&self, record: Vec<f64>) -> Option<String> {
        self.engine.shortfall_of(&record)
    }

    fn notes_on_axes(&self) -> Vec<String> {
        self.engine.notes_on_axes()
    }

    /// A command's runs as they are stored, with each series on its run's own axis.
    fn records(&self, points: PyReadonlyArray2<'_, f64>) -> PyResult<Vec<Option<Run>>> {
        let command = self.engine.command.as_ref().ok_or_else(|| refusal("there is no command"))?;
        let (py, points) = (points.py(), each_point(&points));
        let work = |_: &_| {
            let known = |()| points.iter().map(|point| command.known(point)).collect();
            let outcomes: Result<Vec<Option<Outcome>>, _> =
                command.make_ahead(&points).and_then(known);
            Ok(outcomes.map_err(gsa_stats::Error::from)?.into_iter().map(Run::of).collect())
        };
        supervise(py, Some(1), &self.options.watch, |_| Ok(()), work)
    }

    /// Ends the processes of an evaluation on another thread, and refuses further ones.
    fn stop(&self) {
        self.options.watch.stop();
    }

    fn evaluate<'py>(&self, points: PyReadonlyArray2<'py, f64>) -> PyResult<Evaluated<'py>> {
        let (py, model) = (points.py(), &self.engine.model);
        let points = points.as_array();
        let work = |_: &_| {
            let inputs = columns(points);
            let mut outputs = vec![vec![0.0; points.nrows()]; model.output_count()];
            model
                .evaluate(
                    &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                    &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
                )
                .map_err(gsa_stats::Error::from)?;
            let failed = (0..points.nrows()).filter(|&line| outputs[0][line].is_nan());
            let reason = |line| Some((line, model.failure_reason(&points.row(line).to_vec())?));
            Ok((lines(&outputs), failed.filter_map(reason).collect()))
        };
        let (outputs, reasons) = supervise(py, Some(1), &self.options.watch, |_| Ok(()), work)?;
        Ok((outputs.into_pyarray(py), reasons))
    }
}
