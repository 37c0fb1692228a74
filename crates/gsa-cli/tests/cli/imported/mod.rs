//! `gsa sample` and `gsa analyze`, used as a modeller would.

mod chains;
mod faults;
mod foreign;
mod outputs;
mod own;
mod plain;
mod sample;
mod support;
