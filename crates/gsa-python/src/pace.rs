//! The sizes of an executor's tasks.

use pyo3::prelude::*;

/// It counts in calls of the model, since a task holds whole calls.
#[pyclass(module = "mobius_gsa._native")]
pub(crate) struct Pace(gsa_runner::Pace);

#[pymethods]
impl Pace {
    #[new]
    fn new(most_calls: usize, starts_programs: bool) -> Self {
        Self(gsa_runner::Pace::for_tasks(most_calls, starts_programs))
    }

    fn task(&self, left: usize) -> usize {
        self.0.task(left)
    }

    fn record(&mut self, calls: usize, seconds: f64) {
        self.0.record(calls, seconds);
    }
}
