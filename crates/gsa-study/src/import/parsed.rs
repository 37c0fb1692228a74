//! A table, parsed once and then read in any order.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use gsa_tables::{ErrorKind, ReadOptions, Reader, TableError, match_names};

use super::ids::{is_id_name, is_remark_name};
use super::selection::Header;
use crate::{Error, Watch};

/// A larger file is kept in a temporary one, so that memory does not grow with it.
const HELD_VALUES: usize = 1 << 19;
/// The values that are moved at once.
pub(super) const BLOCK_VALUES: usize = 1 << 16;
/// Reading so many unwanted values costs about as much as a second read.
const SKIPPED_VALUES: u64 = 256;
/// The memory for the different words of a file, and what each takes beside its letters.
const WORD_BYTES: usize = 32 << 20;
const BYTES_PER_WORD: usize = 64;

/// How to read a file.
pub(super) struct Reading<'a> {
    pub(super) options: ReadOptions,
    /// The columns that the user wants left out. No cell of theirs is an error.
    pub(super) ignored: &'a [String],
    /// The names of the inputs that have categories, whose cells are words whatever they look like.
    pub(super) categorical: &'a [&'a str],
    pub(super) watch: &'a Watch,
}

/// A column's range, and its first missing value.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: f64,
    pub(super) high: f64,
    /// The first line without a number.
    pub(super) first_gap: Option<u64>,
}

/// The cells of a column that hold one of the words that were declared to mark a failed run.
pub(super) struct Mark {
    pub(super) column: usize,
    pub(super) word: String,
    /// Whether it speaks of the whole run, as in a column `status`, and not of one value.
    pub(super) fails_run: bool,
    /// Lines of the values, in order.
    lines: Vec<u64>,
}

/// The numbers of a [`Data`](super::Data), line after line.
pub(super) struct ParsedTable {
    pub(super) label: String,
    pub(super) names: Option<Vec<String>>,
    pub(super) commented_names: Option<Vec<String>>,
    /// As [`Reader::doubtful_header`]. See [`settle_first_line`](Self::settle_first_line).
    pub(super) doubtful_header: Option<Vec<String>>,
    /// The different words of each text column. Its values are their places here.
    pub(super) words: Vec<Option<Vec<String>>>,
    pub(super) marks: Vec<Mark>,
    /// Whether the caller read the cells, and may have put NaN for declared words among numbers.
    pub(super) is_array: bool,
    /// Whether the file has sheets or arrays to choose from.
    pub(super) has_sheets: bool,
    pub(super) notices: Vec<String>,
    pub(super) extents: Vec<Extent>,
    pub(super) len: u64,
    /// Where the first line stands in a file whose lines follow each other without a break.
    pub(super) first_line: Option<u64>,
    /// As [`Reader::first_break`].
    pub(super) first_break: Option<u64>,
    /// The lines of `values` that come before the table's first.
    skipped: u64,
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
            doubtful_header: None,
            words: vec![None; width],
            marks: Vec::new(),
            is_array: false,
            has_sheets: false,
            skipped: 0,
            notices: Vec::new(),
            extents: vec![empty; width],
            len: 0,
            first_line: None,
            first_break: None,
            values: Values::Held(Arc::default()),
        }
    }

    pub(super) fn of_array(
        label: &str,
        values: &Arc<Vec<f64>>,
        names: Option<Vec<String>>,
        words: &[Option<Vec<String>>],
        missing: &[String],
    ) -> Self {
        let (mut values, width) = (values.clone(), words.len());
        let mut parsed = Self { words: words.to_vec(), ..Self::new(label.into(), width, names) };
        for (column, words) in words.iter().enumerate() {
            let Some(words) = words else { continue };
            let marks = Vec::from_iter(words.iter().map(|word| declared(missing, word)));
            if marks.iter().all(Option::is_none) {
                continue;
            }
            let (mut kept, mut places) = (Vec::new(), Vec::new());
            for (word, mark) in words.iter().zip(&marks) {
                places.push(if mark.is_some() { f64::NAN } else { kept.len() as f64 });
                kept.extend(mark.is_none().then(|| word.clone()));
            }
            parsed.words[column] = Some(kept);
            let cells = Arc::make_mut(&mut values)[column..].iter_mut().step_by(width);
            for (value, line) in cells.zip(0..).filter(|(value, _)| !value.is_nan()) {
                if let Some(word) = marks[*value as usize] {
                    parsed.mark(column, word, line);
                }
                *value = places[*value as usize];
            }
        }
        values.chunks_exact(width).for_each(|line| parsed.observe(line));
        parsed.settle_marks();
        Self { values: Values::Held(values), is_array: true, ..parsed }
    }

    pub(super) fn read(path: &Path, reading: &Reading) -> Result<Self, Error> {
        let mut reader =
            Reader::open_with(path, &reading.options).map_err(|error| with_way_out(error, None))?;
        let (width, names) = (reader.width(), reader.names().map(<[_]>::to_vec));
        let mut parsed = Self::new(path.display().to_string(), width, names);
        let mut vocabulary = Vocabulary::new(&mut reader, reading);
        parsed.doubtful_header = reader.doubtful_header().map(<[_]>::to_vec);
        let (mut line, mut held, mut spill) = (vec![0.0; width], Vec::new(), None);
        let missing = &reading.options.missing;
        let has_ids = parsed.names.iter().flatten().any(|name| is_id_name(name));
        while reader.read_line(&mut line).map_err(|error| with_way_out(error, Some(&reader)))? {
            vocabulary.encode(&reader, &mut line, missing);
            // A failed run would still have its number: this is a spreadsheet's empty row.
            if has_ids && line.iter().all(|value| value.is_nan()) {
                continue;
            }
            for column in (0..width).take_while(|_| !missing.is_empty()) {
                if let Some(word) = reader.text(column).and_then(|cell| declared(missing, cell))
                    && !vocabulary.ignored.contains(&column)
                {
                    parsed.mark(column, word, parsed.len);
                }
            }
            let first = reader.line_number().checked_sub(parsed.len);
            parsed.first_line = first.filter(|_| parsed.len == 0 || first == parsed.first_line);
            match parsed.doubtful_header {
                Some(_) if parsed.len == 0 => parsed.len = 1,
                _ => parsed.observe(&line),
            }
            held.extend_from_slice(&line);
            if held.len() >= if spill.is_some() { BLOCK_VALUES } else { HELD_VALUES } {
                reading.watch.check()?;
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
        parsed.has_sheets = reader.sheet().is_some();
        for (column, places) in vocabulary.columns {
            let mut words = Vec::from_iter(places);
            words.sort_unstable_by_key(|&(_, place)| place);
            parsed.words[column] = Some(words.into_iter().map(|(word, _)| word).collect());
        }
        parsed.settle_marks();
        Ok(parsed)
    }

    fn mark(&mut self, column: usize, word: &str, line: u64) {
        match self.marks.iter_mut().find(|mark| mark.column == column && mark.word == word) {
            Some(mark) => mark.lines.push(line),
            None => {
                let (word, lines) = (word.into(), vec![line]);
                self.marks.push(Mark { column, word, fails_run: false, lines });
            }
        }
    }

    fn settle_marks(&mut self) {
        for mark in &mut self.marks {
            let extent = self.extents[mark.column];
            // A status that is empty for the good runs does not pass for text.
            let is_status = extent.low > extent.high
                && (mark.lines.len() as u64) < self.len
                && self.names.as_ref().is_some_and(|names| is_remark_name(&names[mark.column]));
            // A sign such as `-` among remarks only says that there is none.
            mark.fails_run = (self.words[mark.column].is_some() || is_status)
                && mark.word.contains(char::is_alphabetic);
        }
    }

    /// The mark that says that the run on a `line` failed.
    pub(super) fn failure(&self, line: u64) -> Option<&Mark> {
        let is_here = |mark: &Mark| mark.lines.binary_search(&(line + self.skipped)).is_ok();
        self.marks.iter().find(|mark| mark.fails_run && is_here(mark))
    }

    /// Takes a first line that could be either for the header, or else for a run.
    pub(super) fn settle_first_line(&mut self, is_header: bool) -> Result<(), Error> {
        let Some(cells) = self.doubtful_header.take() else { return Ok(()) };
        if !is_header {
            let mut first = Vec::new();
            self.visit(vec![(0, 0)], |_, line| first = line.to_vec())?;
            for (extent, value) in self.extents.iter_mut().zip(first) {
                (extent.low, extent.high) = (extent.low.min(value), extent.high.max(value));
            }
            return Ok(());
        }
        (self.skipped, self.len) = (1, self.len - 1);
        self.first_line = self.first_line.map(|line| line + 1);
        self.extents.iter_mut().for_each(|e| e.first_gap = e.first_gap.map(|line| line - 1));
        // Numbers from 0 are what pandas writes for columns without names.
        self.names = (cells[0] != "0" && cells.len() == self.extents.len()).then_some(cells);
        Ok(())
    }

    pub(super) fn header(&self) -> Header<'_> {
        Header { names: self.names.as_deref(), width: self.extents.len() }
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
        wanted.iter_mut().for_each(|(line, _)| *line += self.skipped);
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

/// The word among the `missing` that a `cell` holds.
fn declared<'a>(missing: &'a [String], cell: &str) -> Option<&'a str> {
    missing.iter().map(|word| word.trim()).find(|word| word.eq_ignore_ascii_case(cell.trim()))
}

/// Adds the settings that get past a bad cell with no editing of the file.
fn with_way_out(error: TableError, reader: Option<&Reader>) -> Error {
    let ErrorKind::NotANumber { column, cell } = &error.kind else { return error.into() };
    let name = reader.and_then(|reader| {
        let place = (0..reader.width()).position(|place| reader.place(place) + 1 == *column)?;
        Some(&reader.names()?[place])
    });
    let is_word = cell.chars().all(char::is_alphabetic);
    Error::Input(match (name, error.line) {
        (Some(name), Some(line)) if is_word => format!(
            "{}, line {line}: {cell:?} in column {column}, `{name}`, is not a number. If it marks \
             a failed run, add `--missing {cell}`; or put the column in `--ignore-columns`",
            error.path.display()
        ),
        _ => {
            format!("{error}. Or give the word to `--missing`, or its column to `--ignore-columns`")
        }
    })
}

/// The words that have been met in a file's text columns.
struct Vocabulary {
    /// Each text column, with the place of each of its words.
    columns: Vec<(usize, HashMap<String, usize>)>,
    ignored: Vec<usize>,
    /// The bytes left. Once they are spent, a new word counts as an empty cell.
    room: usize,
}

impl Vocabulary {
    /// Also tells the `reader` of the columns that are text though they may not look so.
    fn new(reader: &mut Reader, reading: &Reading) -> Self {
        let ignored =
            Header { names: reader.names(), width: reader.width() }.found(reading.ignored);
        let categorical = match_names(reading.categorical, reader.names().unwrap_or_default());
        for &column in ignored.iter().chain(categorical.iter().flatten()) {
            reader.read_as_text(column);
        }
        let text = (0..reader.width()).filter(|c| reader.is_text(*c) && !ignored.contains(c));
        let columns = text.map(|column| (column, HashMap::new())).collect();
        Self { columns, ignored, room: WORD_BYTES }
    }

    /// Puts the places of the words that the `reader` has just read into its `line`.
    fn encode(&mut self, reader: &Reader, line: &mut [f64], missing: &[String]) {
        for (column, places) in &mut self.columns {
            let word = reader.text(*column).filter(|word| declared(missing, word).is_none());
            let Some(word) = word else { continue };
            if !places.contains_key(word)
                && let Some(room) = self.room.checked_sub(word.len() + BYTES_PER_WORD)
            {
                self.room = room;
                places.insert(word.into(), places.len());
            }
            line[*column] = places.get(word).map_or(f64::NAN, |&place| place as f64);
        }
    }
}

/// Moves `values` to the end of a temporary `file`, which is made if there is none yet.
fn append(file: Option<File>, values: &mut Vec<f64>) -> io::Result<File> {
    let mut file = file.map_or_else(tempfile::tempfile, Ok)?;
    file.write_all(bytemuck::cast_slice(values))?;
    values.clear();
    Ok(file)
}
