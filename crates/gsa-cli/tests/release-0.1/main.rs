//! A Rust program and a set of command lines, written against release 0.1 (commit b8cabd6).
//!
//! This folder is frozen; see its README.

#![allow(deprecated, clippy::all, reason = "a frozen program cannot follow later advice")]

#[macro_use]
mod pins;

mod libraries {
    mod core;
    mod formula;
    mod kernel;
    mod models;
    mod result;
    mod runner;
    mod stats;
    mod study;
    mod tables;
}
#[cfg(unix)]
mod transcript;

type Tested = Result<(), Box<dyn std::error::Error>>;

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
