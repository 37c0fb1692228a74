//! `gsa sample` and `gsa analyze`, used as a modeller would.

mod chains;
mod foreign;
mod outputs;
mod own;
mod sample;
mod support;
