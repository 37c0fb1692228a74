//! The choice of runs to repeat, and the verdict on them.

use gsa_study::Error;
use pyo3::prelude::*;

use crate::error::exception;

#[pyclass(module = "mobius_gsa._native")]
pub(crate) struct RepeatCheck(gsa_runner::RepeatCheck);

#[pymethods]
impl RepeatCheck {
    #[new]
    fn new(are_stored: bool) -> Self {
        Self(gsa_runner::RepeatCheck::new(are_stored))
    }

    #[staticmethod]
    fn first_runs(runs: usize, jobs: usize) -> usize {
        gsa_runner::RepeatCheck::first_runs(runs, jobs)
    }

    fn add(&mut self, point: Vec<f64>, outputs: Vec<f64>) {
        self.0.add(&point, &outputs);
    }

    fn choose(&self, count: usize) -> Vec<usize> {
        self.0.choose(count)
    }

    fn compare(&self, run: usize, again: Vec<f64>, names: Vec<String>) -> PyResult<()> {
        self.0.compare(run, &again, &names).map_err(|error| exception(Error::Model(error.into())))
    }
}
