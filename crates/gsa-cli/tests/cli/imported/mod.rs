//! `gsa sample` and `gsa analyze`, used as a modeller would.

mod chains;
mod chance;
mod faults;
mod foreign;
mod noise;
mod outputs;
mod own;
mod plain;
mod sample;
mod support;
