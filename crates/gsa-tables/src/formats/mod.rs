//! The kinds of file that hold a table. All but arrays are turned into text, so that one set of
//! rules finds headers, labels and missing values.

// Which of the shared parts are used depends on the features.
#![cfg_attr(not(feature = "all-formats"), allow(dead_code, unused_imports, unused_variables))]

#[cfg(feature = "zip")]
mod archive;
mod choice;
mod foreign;
#[cfg(feature = "gzip")]
mod gzip;
mod npy;
#[cfg(feature = "npz")]
mod npz;
#[cfg(feature = "ods")]
mod ods;
#[cfg(feature = "parquet")]
mod parquet;
mod render;
mod sheet;
mod source;
mod swelling;
#[cfg(any(feature = "xlsx", feature = "xls", feature = "ods"))]
mod workbook;
#[cfg(feature = "xls")]
mod xls;

pub(crate) use npy::NpyReader;
pub(crate) use source::{Content, Source};
