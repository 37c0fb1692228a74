//! Distributions whose quantile function is Python's.

use std::sync::{Arc, OnceLock};

use gsa_stats::Distribution;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

/// A quantile function cannot fail in Rust, so the first exception of a study's waits here.
#[derive(Clone, Default)]
pub(crate) struct Fault(Arc<OnceLock<PyErr>>);

impl Fault {
    /// The distribution with these `quantiles`, whose exceptions come here.
    pub(crate) fn distribution(&self, quantiles: Py<PyAny>) -> Distribution {
        let fault = self.clone();
        Distribution::from_quantiles(move |scores| {
            if let Err(error) = Python::attach(|py| call(quantiles.bind(py), scores)) {
                scores.fill(f64::NAN);
                fault.0.get_or_init(|| error);
            }
        })
    }

    /// Whatever came of some work, unless a quantile function has failed: that is then its cause.
    pub(crate) fn or<T>(&self, py: Python<'_>, outcome: PyResult<T>) -> PyResult<T> {
        self.0.get().map_or(outcome, |error| Err(error.clone_ref(py)))
    }
}

fn call(quantiles: &Bound<'_, PyAny>, scores: &mut [f64]) -> PyResult<()> {
    let values = quantiles.call1((PyArray1::from_slice(quantiles.py(), scores),))?;
    scores.copy_from_slice(values.extract::<PyReadonlyArray1<'_, f64>>()?.as_slice()?);
    Ok(())
}
