//! A study's own model, for a worker to call.

use std::collections::HashMap;

use gsa_study::{Engine, LocalEngine, RunOptions};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arrays::{columns, lines};
use crate::error::exception;
use crate::work::supervise;

/// Outputs, and why the runs at some of their lines failed.
type Evaluated<'py> = (Bound<'py, PyArray2<f64>>, HashMap<usize, String>);

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Model {
    pub(crate) engine: LocalEngine,
    options: RunOptions,
}

impl Model {
    pub(crate) fn of(study: &gsa_study::Study) -> PyResult<Self> {
        // Workers hand over lines of one length, and a series is stored as each run gives it.
        if study.has_series() {
            return Err(exception(gsa_study::Error::Input(
                "a program that gives a series cannot be run on an `executor`; leave that out, or \
                 spread the runs over machines with `gsa run --shard`"
                    .into(),
            )));
        }
        let options = RunOptions::default();
        Ok(Self { engine: study.engine(&options).map_err(exception)?, options })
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
