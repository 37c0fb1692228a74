//! The axis of a series, judged as the report judges it.

use gsa_result::axis;
use pyo3::prelude::*;

/// The names of the outputs that hold a series at these `places`.
#[pyfunction]
pub(crate) fn point_names(series: &str, places: Vec<f64>) -> Vec<String> {
    gsa_study::Series::new(series, None, &places).output_names().cloned().collect()
}

/// The text that some `names` start with, and the numbers that alone tell them apart.
#[pyfunction]
pub(crate) fn numbers_in(names: Vec<String>) -> Option<(String, Vec<f64>)> {
    let names = Vec::from_iter(names.iter().map(String::as_str));
    axis::numbered(&names).map(|(stem, numbers)| (stem.into(), numbers))
}

#[pyfunction]
pub(crate) fn is_logarithmic(places: Vec<f64>) -> bool {
    axis::is_logarithmic(&places)
}

/// What each point weighs in the aggregate. Evenly spaced ones have 1.
#[pyfunction]
pub(crate) fn axis_weights(places: Vec<f64>) -> Vec<f64> {
    axis::weights(&places)
}
