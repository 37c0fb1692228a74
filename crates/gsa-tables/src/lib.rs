//! Reads and writes the numeric tables that modellers bring.
//!
//! A [`Reader`] streams delimited text or a NumPy `.npy` array. The features `xlsx`, `xls`, `ods`,
//! `parquet`, `npz`, `gzip` and `zip` add those formats, and `all-formats` adds them all. It finds
//! the format, encoding, separator, decimal mark and header from the content.
//! What has two readings is a [`TableError`], or is told in [`Reader::notices`].
//!
//! ```
//! use gsa_tables::Reader;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("outputs.csv");
//! std::fs::write(&path, "depth;speed\r\n1,5;2d-3\r\nNA;4\r\n")?;
//! let mut reader = Reader::open(&path)?;
//! assert_eq!(reader.names().unwrap(), ["depth", "speed"]);
//!
//! let mut values = [0.0; 2];
//! assert!(reader.read_line(&mut values)?);
//! assert_eq!(values, [1.5, 0.002]);
//! assert!(reader.read_line(&mut values)? && values[0].is_nan());
//! assert!(!reader.read_line(&mut values)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Table`] holds a small table whole, with the labels of its lines. [`ParameterFile`] reads
//! SALib's list of inputs. [`Writer`] writes tables that read back with the same bits.

mod cell;
mod encoding;
mod error;
mod formats;
mod limits;
mod missing;
mod names;
mod options;
mod parameters;
mod reader;
mod table;
mod text;
mod units;
mod writer;

pub use cell::text_cell;
pub use encoding::decode_text;
pub use error::{ErrorKind, TableError};
pub use names::match_names;
pub use options::ReadOptions;
pub use parameters::{Parameter, ParameterFile};
pub use reader::Reader;
pub use table::Table;
pub use writer::Writer;
