//! Names the formats that are not read, and contains the faults of the libraries that read others.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::Fault;

/// The refusal of a file that `start`s like a format which is not read, with the way out.
pub(super) fn refusal(start: &[u8]) -> Option<Fault> {
    const UNPACK: &str = "Unpack it, or pack it with gzip";
    const NETCDF: &str = "Save the table with xarray: open_dataset(FILE).to_dataframe().to_csv(…)";
    let is_binary = start.contains(&0);
    let json = start.iter().filter(|byte| !byte.is_ascii_whitespace()).take(2).copied();
    let (kind, way_out) = match start {
        _ if start.starts_with(b"MATLAB ") && is_binary => {
            ("a MATLAB file", "Save the table with writematrix or writetable")
        }
        [0x89, b'H', b'D', b'F', ..] => (
            "an HDF5 or NetCDF-4 file",
            "Read the table with h5py or xarray, and save it with numpy.save or to_csv",
        ),
        [b'C', b'D', b'F', 1 | 2 | 5, ..] => ("a NetCDF file", NETCDF),
        _ if start.starts_with(b"ARROW1") && is_binary => {
            ("a Feather or Arrow file", "Save the table with to_parquet or to_csv")
        }
        [0x80, 2..=5, ..] => ("a Python pickle", "Save the table with to_csv or numpy.save"),
        [b'X', b'\n', 0, 0, 0, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', b'X', ..] => {
            ("an R data file", "Save the table with write.csv")
        }
        _ if start.starts_with(b"SQLite format 3\0") => {
            ("an SQLite database", "Export the table as CSV")
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("packed with bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("packed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed with Zstandard", UNPACK),
        _ if start.get(257..262) == Some(b"ustar") && is_binary => ("a tar archive", "Unpack it"),
        _ if matches!(json.collect::<Vec<_>>()[..], [b'{', b'"'] | [b'[', b'{' | b'[']) => {
            ("JSON", "Save the table as CSV, or load it in Python and pass the arrays")
        }
        _ => return None,
    };
    Some(Fault::format(format!("this is {kind}, which is not read. {way_out}")))
}

pub(super) fn not_built(feature: &str) -> Fault {
    Fault::format(format!(
        "this build does not read such files (feature `{feature}`). Save the table as CSV"
    ))
}

pub(super) fn damaged(kind: &str, cause: impl Display) -> Fault {
    Fault::format(format!(
        "this is not a readable {kind} ({cause}). Save the table again, or as CSV"
    ))
}

/// Runs a library's parser, which may panic on a damaged file.
pub(super) fn guarded<T>(kind: &str, parse: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err(damaged(kind, "it is damaged")))
}
