//! A table of numbers, parsed once and then read in any order.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use gsa_tables::Reader;

use super::ids::is_id_name;
use crate::{Error, Watch};

/// A larger file is kept in a temporary one, so that memory does not grow with it.
const HELD_VALUES: usize = 1 << 19;
/// The values that are moved at once.
pub(super) const BLOCK_VALUES: usize = 1 << 16;
/// Reading so many unwanted values costs about as much as a second read.
const SKIPPED_VALUES: u64 = 256;

/// A table with one line for each run: a file, or an array in memory.
#[derive(Clone, Debug)]
pub struct Data(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Array { label: String, values: Arc<Vec<f64>>, width: usize, names: Option<Vec<String>> },
}

impl Data {
    /// Delimited text, a `.npy` array or an `.xlsx` workbook.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Origin::File(path.into()))
    }

    /// `values` line after line, each of `width` columns. Messages call it `label`, such as "X".
    ///
    /// # Errors
    ///
    /// If the values are no whole lines, or `names` has not one distinct name for each column.
    pub fn array(
        label: &str,
        values: Vec<f64>,
        width: usize,
        names: Option<Vec<String>>,
    ) -> Result<Self, Error> {
        let len = values.len();
        if len == 0 || !len.is_multiple_of(width) {
            return Err(Error::Input(format!(
                "{label} has {len} values, which are no table of {width} columns; give one line a \
                 run"
            )));
        }
        let distinct = |names: &Vec<String>| {
            names.len() == width && (1..width).all(|k| !names[..k].contains(&names[k]))
        };
        if !names.as_ref().is_none_or(distinct) {
            return Err(Error::Input(format!(
                "{label} needs a name of its own for each of its {width} columns"
            )));
        }
        Ok(Self(Origin::Array { label: label.into(), values: Arc::new(values), width, names }))
    }

    pub(super) fn load(&self, watch: &Watch) -> Result<ParsedTable, Error> {
        match &self.0 {
            Origin::File(path) => ParsedTable::read(path, watch),
            Origin::Array { label, values, width, names } => {
                let mut parsed = ParsedTable::new(label.clone(), *width, names.clone());
                values.chunks_exact(*width).for_each(|line| parsed.observe(line));
                Ok(ParsedTable { values: Values::Held(values.clone()), ..parsed })
            }
        }
    }
}

/// A column's range, and its first missing value.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: f64,
    pub(super) high: f64,
    /// The first line without a number.
    pub(super) first_gap: Option<u64>,
}

/// The numbers of a [`Data`], line after line.
pub(super) struct ParsedTable {
    pub(super) label: String,
    pub(super) names: Option<Vec<String>>,
    pub(super) commented_names: Option<Vec<String>>,
    pub(super) notices: Vec<String>,
    pub(super) extents: Vec<Extent>,
    pub(super) len: u64,
    /// Where the first line stands in a file whose lines follow each other without a break.
    pub(super) first_line: Option<u64>,
    /// As [`Reader::first_break`].
    pub(super) first_break: Option<u64>,
    values: Values,
}

enum Values {
    Held(Arc<Vec<f64>>),
    Spilled(Mutex<File>),
}

impl ParsedTable {
    fn new(label: String, width: usize, names: Option<Vec<String>>) -> Self {
        let empty = Extent { low: f64::INFINITY, high: f64::NEG_INFINITY, first_gap: None };
        Self {
            label,
            names,
            commented_names: None,
            notices: Vec::new(),
            extents: vec![empty; width],
            len: 0,
            first_line: None,
            first_break: None,
            values: Values::Held(Arc::default()),
        }
    }

    fn read(path: &Path, watch: &Watch) -> Result<Self, Error> {
        let mut reader = Reader::open(path)?;
        let (width, names) = (reader.width(), reader.names().map(<[_]>::to_vec));
        let mut parsed = Self::new(path.display().to_string(), width, names);
        let (mut line, mut held, mut spill) = (vec![0.0; width], Vec::new(), None);
        let has_ids = parsed.names.iter().flatten().any(|name| is_id_name(name));
        while reader.read_line(&mut line)? {
            // A failed run would still have its number: this is a spreadsheet's empty row.
            if has_ids && line.iter().all(|value| value.is_nan()) {
                continue;
            }
            let first = reader.line_number().checked_sub(parsed.len);
            parsed.first_line = first.filter(|_| parsed.len == 0 || first == parsed.first_line);
            parsed.observe(&line);
            held.extend_from_slice(&line);
            if held.len() >= if spill.is_some() { BLOCK_VALUES } else { HELD_VALUES } {
                watch.check()?;
                spill = Some(append(spill, &mut held).map_err(|error| parsed.no_room(&error))?);
            }
        }
        if parsed.len == 0 {
            return Err(Error::Input(format!("{} holds no lines of numbers", parsed.label)));
        }
        parsed.values = match spill {
            None => Values::Held(Arc::new(held)),
            Some(_) => Values::Spilled(
                append(spill, &mut held).map_err(|error| parsed.no_room(&error))?.into(),
            ),
        };
        parsed.commented_names = reader.commented_names().map(<[_]>::to_vec);
        parsed.first_break = reader.first_break();
        parsed.notices = reader.notices().to_vec();
        Ok(parsed)
    }

    fn observe(&mut self, line: &[f64]) {
        for (extent, &value) in self.extents.iter_mut().zip(line) {
            if !(extent.low..=extent.high).contains(&value) {
                (extent.low, extent.high) = (extent.low.min(value), extent.high.max(value));
                extent.first_gap = extent.first_gap.or(value.is_nan().then_some(self.len));
            }
        }
        self.len += 1;
    }

    fn no_room(&self, error: &io::Error) -> Error {
        Error::Input(format!(
            "cannot keep the numbers of {} in {}: {error}; set TMPDIR to a folder with room for \
             them",
            self.label,
            std::env::temp_dir().display()
        ))
    }

    /// Shows `visit` each of the `wanted` lines with its tag, in the order quickest to read.
    pub(super) fn visit(
        &self,
        mut wanted: Vec<(u64, usize)>,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), Error> {
        let width = self.extents.len();
        let mut show = |wanted: &[(u64, usize)], first: u64, values: &[f64]| {
            for &(line, tag) in wanted {
                visit(tag, &values[(line - first) as usize * width..][..width]);
            }
        };
        let file = match &self.values {
            Values::Held(values) => {
                show(&wanted, 0, values);
                return Ok(());
            }
            Values::Spilled(file) => file,
        };
        wanted.sort();
        let mut values = Vec::new();
        let stretches = wanted.chunk_by(|a, b| b.0 - a.0 <= 1 + SKIPPED_VALUES / width as u64);
        for stretch in stretches.flat_map(|stretch| stretch.chunks(1024)) {
            let (first, last) = (stretch[0].0, stretch[stretch.len() - 1].0);
            values.resize((last + 1 - first) as usize * width, 0.0);
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(first * size_of::<f64>() as u64 * width as u64))
                .and_then(|_| file.read_exact(bytemuck::cast_slice_mut(&mut values)))
                .map_err(|error| self.no_room(&error))?;
            drop(file);
            show(stretch, first, &values);
        }
        Ok(())
    }
}

/// Moves `values` to the end of a temporary `file`, which is made if there is none yet.
fn append(file: Option<File>, values: &mut Vec<f64>) -> io::Result<File> {
    let mut file = file.map_or_else(tempfile::tempfile, Ok)?;
    file.write_all(bytemuck::cast_slice(values))?;
    values.clear();
    Ok(file)
}
