//! One model's runs in a run store.

use std::path::PathBuf;
use std::sync::Arc;

use gsa_runner::Outcome;
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::error::refusal;

/// A run's outputs as a list, or the reason for its failure as a string.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Run {
    Failed(String),
    Outputs(Vec<f64>),
}

impl Run {
    pub(crate) fn of(outcome: Option<Outcome>) -> Option<Self> {
        match outcome? {
            Outcome::Outputs(outputs) => Some(Self::Outputs(outputs)),
            Outcome::Failed(reason) => Some(Self::Failed(reason)),
            _ => None,
        }
    }
}

#[pyclass(frozen, module = "mobius_gsa._native")]
pub(crate) struct Store {
    pub(crate) store: Arc<gsa_runner::Store>,
    fingerprint: String,
}

pub(crate) fn each_point(points: &PyReadonlyArray2<'_, f64>) -> Vec<Vec<f64>> {
    points.as_array().rows().into_iter().map(|point| point.to_vec()).collect()
}

#[pymethods]
impl Store {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, fingerprint: String) -> PyResult<Self> {
        let store = py.detach(|| gsa_runner::Store::open(path)).map_err(refusal)?;
        Ok(Self { store: Arc::new(store), fingerprint })
    }

    /// The runs of another `fingerprint` in the same file.
    fn under(&self, fingerprint: String) -> Self {
        Self { store: self.store.clone(), fingerprint }
    }

    /// The runs that `are_checked`, or else those that wait for the repeat check.
    #[pyo3(signature = (points, are_checked = true))]
    fn lookup(
        &self,
        points: PyReadonlyArray2<'_, f64>,
        are_checked: bool,
    ) -> PyResult<Vec<Option<Run>>> {
        let (py, points) = (points.py(), each_point(&points));
        let found = py.detach(|| match are_checked {
            true => self.store.lookup(&self.fingerprint, points),
            false => self.store.lookup_unchecked(&self.fingerprint, points),
        });
        Ok(found.map_err(refusal)?.into_iter().map(Run::of).collect())
    }

    fn forget(&self, points: PyReadonlyArray2<'_, f64>) -> PyResult<()> {
        let (py, points) = (points.py(), each_point(&points));
        py.detach(|| self.store.forget(&self.fingerprint, points)).map_err(refusal)
    }

    #[pyo3(signature = (points, runs, are_checked = true))]
    fn save(
        &self,
        points: PyReadonlyArray2<'_, f64>,
        runs: Vec<Run>,
        are_checked: bool,
    ) -> PyResult<()> {
        let (py, points) = (points.py(), each_point(&points));
        let outcome = |run| match run {
            Run::Outputs(outputs) => Outcome::Outputs(outputs),
            Run::Failed(reason) => Outcome::Failed(reason),
        };
        let outcomes: Vec<Outcome> = runs.into_iter().map(outcome).collect();
        let runs = points.iter().map(Vec::as_slice).zip(&outcomes);
        let saved = py.detach(|| match are_checked {
            true => self.store.save(&self.fingerprint, runs),
            false => self.store.save_unchecked(&self.fingerprint, runs),
        });
        saved.map_err(refusal)
    }
}
