//! `mobius_gsa._native`: what the Python package needs of the Rust crates.
//!
//! Studies, choices and results cross the boundary as JSON, and numbers as C-ordered arrays. The
//! Python side checks and converts what users pass; `_native.pyi` describes this module to it.

mod arrays;
mod axis;
mod draft;
mod engine;
mod error;
mod kernel;
mod keywords;
mod model;
mod names;
mod outcome;
mod pace;
mod quantiles;
mod repeats;
mod store;
mod study;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        axis::{axis_weights, is_logarithmic, numbers_in, point_names},
        draft::Draft,
        error::{InputError, ModelError},
        kernel::transform,
        keywords::with_keywords,
        model::Model,
        names::{
            analysis_keys, index_titles, match_names, measure_title, per_input_kinds, ranking_kind,
        },
        outcome::{Outcome, linear, render},
        pace::Pace,
        repeats::RepeatCheck,
        store::Store,
        study::{Plan, Study},
        work::print_notes,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The `gsa` command.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| gsa_cli::main(arguments))
    }
}
