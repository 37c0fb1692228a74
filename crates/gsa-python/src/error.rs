//! Rust's errors as Python's exceptions.

use std::fmt::Display;

use gsa_study::Error;
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::{PyErr, PyResult, create_exception};
use serde::de::DeserializeOwned;

use crate::keywords::with_keywords;

create_exception!(
    mobius_gsa,
    InputError,
    PyValueError,
    "The study, an argument or a file is at fault. The message names the way out."
);
create_exception!(
    mobius_gsa,
    ModelError,
    PyRuntimeError,
    "A run of the model gave no finite number, or its program failed."
);

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = with_keywords(error.to_string());
    match error {
        Error::Input(_) => InputError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        _ => ModelError::new_err(message),
    }
}

pub(crate) fn refusal(message: impl Display) -> PyErr {
    InputError::new_err(message.to_string())
}

pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(refusal)
}
