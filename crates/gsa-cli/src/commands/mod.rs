//! One module for each command: its arguments, and what it does with them.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod example;
pub(crate) mod linear;
pub(crate) mod merge;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod sample;
