//! A table whose lines are found by the numbers of their runs.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::parsed::{BLOCK_VALUES, Extent, ParsedTable};
use crate::Error;
use crate::words::{list, number};

/// Some columns of a [`ParsedTable`]. Runs count from 0, whatever the ids in the file start from.
#[derive(Clone)]
pub(crate) struct Table {
    parsed: Arc<ParsedTable>,
    columns: Vec<usize>,
    pub(super) names: Option<Vec<String>>,
    /// Whether a column gave the ids. Otherwise they only count the lines.
    pub(super) has_ids: bool,
    ids: Ids,
    /// The id of run 0.
    pub(super) origin: u64,
    /// For some of the file's text columns, the value that stands for each word.
    recodings: HashMap<usize, Arc<[f64]>>,
}

#[derive(Clone)]
enum Ids {
    /// The first line has this id, and each other the next.
    From(u64),
    /// Each id with its line, in the order of ids.
    Listed(Arc<Vec<(u64, u64)>>),
}

impl Table {
    /// All columns, with the runs in the order of the lines.
    pub(super) fn new(parsed: ParsedTable) -> Self {
        let (names, columns) = (parsed.names.clone(), (0..parsed.extents.len()).collect());
        let (parsed, ids, recodings) = (Arc::new(parsed), Ids::From(0), HashMap::new());
        Self { parsed, columns, names, has_ids: false, ids, origin: 0, recodings }
    }

    /// The other columns of a table that has no ids yet, with the ids that this `column` holds.
    pub(super) fn numbered_by(&self, column: usize) -> Result<Self, Error> {
        let ids = self.read_ids(column)?;
        Ok(Self { has_ids: true, ids, ..self.filter(|other| other != column) })
    }

    fn read_ids(&self, column: usize) -> Result<Ids, Error> {
        let (table, mut first, mut listed) = (self.select([column]), None, Vec::new());
        for block in self.blocks(0..self.len()) {
            for (line, id) in block.clone().zip(table.read(block)?) {
                if !(0.0..9e15).contains(&id) || id.fract() != 0.0 {
                    return Err(Error::Input(format!(
                        "{}: {} is no run's number; `{}` must hold whole numbers from 0, so rename \
                         it if it is an input or an output, or put it in `--ignore-columns`",
                        self.place(line),
                        number(id),
                        self.name(column)
                    )));
                }
                let first = *first.get_or_insert(id as u64);
                // Ids in order, as most are, take no memory.
                if id as u64 != first + line || !listed.is_empty() {
                    listed.extend((listed.len() as u64..line).map(|line| (first + line, line)));
                    listed.push((id as u64, line));
                }
            }
        }
        listed.sort_unstable();
        let repeated = listed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1);
        match list(repeated.map(|alike| alike[0].0)) {
            _ if listed.is_empty() => Ok(Ids::From(first.unwrap_or(0))),
            repeated if repeated.is_empty() => Ok(Ids::Listed(listed.into())),
            repeated => Err(Error::Input(format!(
                "{} repeats run {repeated}; keep one line for each run",
                self.label()
            ))),
        }
    }

    /// The same lines, with only these columns.
    pub(super) fn select(&self, columns: impl IntoIterator<Item = usize>) -> Self {
        let columns: Vec<usize> = columns.into_iter().collect();
        let names_of = |names: &Vec<String>| columns.iter().map(|&c| names[c].clone()).collect();
        Self {
            parsed: self.parsed.clone(),
            columns: columns.iter().map(|&column| self.columns[column]).collect(),
            names: self.names.as_ref().map(names_of),
            ids: self.ids.clone(),
            recodings: self.recodings.clone(),
            ..*self
        }
    }

    /// Gives each line the run of a line of `x`, from its line `first` on.
    pub(super) fn follow(&mut self, x: Option<&Self>, first: u64) {
        let lines = first..first + self.len();
        (self.ids, self.origin) = match x.map(|x| (&x.ids, x.origin)) {
            Some((Ids::Listed(listed), origin)) => {
                let own = listed.iter().filter(|(_, line)| lines.contains(line));
                (Ids::Listed(Arc::new(own.map(|&(id, line)| (id, line - first)).collect())), origin)
            }
            Some((Ids::From(start), origin)) => (Ids::From(start + first), origin),
            None => (Ids::From(first), 0),
        };
    }

    /// Gives its lines the ids of these `lines` of `x`, which are distinct.
    pub(super) fn match_lines(&mut self, x: &Self, lines: &[u64]) {
        let mut ids = vec![0; x.len() as usize];
        for run in x.runs() {
            ids[x.line_of(run).expect("it has its own runs") as usize] = run + x.origin;
        }
        let mut listed = Vec::from_iter(lines.iter().map(|&line| ids[line as usize]).zip(0..));
        listed.sort_unstable();
        (self.ids, self.has_ids) = (Ids::Listed(listed.into()), true);
    }

    /// Whether a word such as `failed` stands on the line of a `run`, in a column of text.
    pub(super) fn has_failed(&self, run: u64) -> bool {
        self.has_failures() && self.line_of(run).is_some_and(|l| self.parsed.failure(l).is_some())
    }

    pub(super) fn has_failures(&self) -> bool {
        self.parsed.marks.iter().any(|mark| mark.fails_run)
    }

    /// That cell, in words.
    pub(super) fn failure(&self, run: u64) -> Option<String> {
        let mark = self.parsed.failure(self.line_of(run)?)?;
        let name = match &self.parsed.names {
            Some(names) => format!("`{}`", names[mark.column]),
            None => format!("column {}", mark.column + 1),
        };
        Some(format!("{name} is \"{}\" in {}", mark.word, self.place(run)))
    }

    /// Whether a declared `word` may have taken any of its values or runs away.
    pub(super) fn has_mark(&self, word: &str) -> bool {
        let mut marks = self.parsed.marks.iter().filter(|m| m.word.eq_ignore_ascii_case(word));
        marks.any(|mark| mark.fails_run || self.columns.contains(&mark.column))
            || self.parsed.is_array && (0..self.width()).any(|c| self.extent(c).first_gap.is_some())
    }

    pub(super) fn label(&self) -> &str {
        &self.parsed.label
    }

    /// The number of lines.
    pub(crate) fn len(&self) -> u64 {
        self.parsed.len
    }

    /// The number of runs up to the last that it has, those that it lacks included.
    pub(crate) fn run_count(&self) -> u64 {
        self.id_span().1 + 1 - self.origin
    }

    /// The runs that it has, in order.
    pub(super) fn runs(&self) -> impl Iterator<Item = u64> + Clone {
        (0..self.len()).map(|k| match &self.ids {
            Ids::From(first) => first + k - self.origin,
            Ids::Listed(listed) => listed[k as usize].0 - self.origin,
        })
    }

    /// Those runs, in stretches that are cheap to hold.
    pub(super) fn run_blocks(&self) -> impl Iterator<Item = Vec<u64>> {
        let mut runs = self.runs();
        self.blocks(0..self.len())
            .map(move |block| runs.by_ref().take((block.end - block.start) as usize).collect())
    }

    /// The values of a `column`, in the order of its [`runs`](Self::runs).
    pub(super) fn column(&self, column: usize) -> Result<Vec<f64>, Error> {
        self.select([column]).read(self.runs())
    }

    /// The different words of a text `column`, whose values are their places unless recoded.
    pub(super) fn words(&self, column: usize) -> Option<&[String]> {
        self.parsed.words[self.columns[column]].as_deref()
    }

    /// Has the words of a text `column` read as these `values`.
    pub(super) fn recode(&mut self, column: usize, values: Vec<f64>) {
        self.recodings.insert(self.columns[column], values.into());
    }

    /// Where a `column` stands in the file.
    pub(super) fn place_in_file(&self, column: usize) -> usize {
        self.columns[column]
    }

    /// The same lines, with only the columns that pass a test.
    pub(super) fn filter(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        self.select((0..self.width()).filter(|&column| is_kept(column)))
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn name(&self, column: usize) -> String {
        let by_place = || format!("column {}", self.columns[column] + 1);
        self.names.as_ref().map_or_else(by_place, |names| names[column].clone())
    }

    pub(super) fn extent(&self, column: usize) -> Extent {
        self.parsed.extents[self.columns[column]]
    }

    /// The first line of the file at which a run may be missing.
    pub(super) fn first_break(&self) -> Option<u64> {
        self.parsed.first_break
    }

    /// Whether its file has sheets or arrays to choose from.
    pub(super) fn has_sheets(&self) -> bool {
        self.parsed.has_sheets
    }

    pub(super) fn is_shuffled(&self) -> bool {
        matches!(&self.ids, Ids::Listed(listed) if !listed.is_sorted_by_key(|&(_, line)| line))
    }

    /// The least id and the greatest.
    pub(super) fn id_span(&self) -> (u64, u64) {
        match &self.ids {
            Ids::From(first) => (*first, first + self.len() - 1),
            Ids::Listed(listed) => (listed[0].0, listed[listed.len() - 1].0),
        }
    }

    fn line_of(&self, run: u64) -> Option<u64> {
        let id = run + self.origin;
        match &self.ids {
            Ids::From(first) => id.checked_sub(*first).filter(|&line| line < self.len()),
            Ids::Listed(listed) => {
                listed.binary_search_by_key(&id, |&(id, _)| id).ok().map(|found| listed[found].1)
            }
        }
    }

    pub(super) fn has(&self, run: u64) -> bool {
        self.line_of(run).is_some()
    }

    /// The file and the line of a `run`, for a message.
    pub(super) fn place(&self, run: u64) -> String {
        self.line_of(run).map_or_else(|| self.label().into(), |line| self.place_of_line(line))
    }

    pub(super) fn place_of_line(&self, line: u64) -> String {
        match self.parsed.first_line {
            Some(first) => format!("{}, line {}", self.label(), first + line),
            None => format!("{}, line {} of its numbers", self.label(), line + 1),
        }
    }

    /// Cuts `runs` into stretches that are cheap to hold.
    pub(crate) fn blocks(&self, runs: Range<u64>) -> impl Iterator<Item = Range<u64>> + use<> {
        let len = BLOCK_VALUES.div_ceil(self.parsed.extents.len());
        runs.clone().step_by(len).map(move |first| first..runs.end.min(first + len as u64))
    }

    /// The values of these `runs`, run after run. A run without a line has NaN.
    pub(crate) fn read(&self, runs: impl IntoIterator<Item = u64>) -> Result<Vec<f64>, Error> {
        let (runs, width) = (Vec::from_iter(runs), self.width());
        let mut values = vec![f64::NAN; runs.len() * width];
        self.visit(&runs, |place, column, value| values[place * width + column] = value)?;
        Ok(values)
    }

    /// Shows `visit` each value of those `runs` that have a line, with its place and column.
    pub(super) fn visit(
        &self,
        runs: &[u64],
        mut visit: impl FnMut(usize, usize, f64),
    ) -> Result<(), Error> {
        let lines = runs.iter().zip(0..).filter_map(|(&run, k)| Some((self.line_of(run)?, k)));
        self.parsed.visit(lines.collect(), |place, line| {
            self.columns
                .iter()
                .zip(0..)
                .for_each(|(&from, column)| visit(place, column, self.value(from, line[from])));
        })
    }

    fn value(&self, column_in_file: usize, stored: f64) -> f64 {
        if self.recodings.is_empty() || stored.is_nan() {
            return stored;
        }
        self.recodings.get(&column_in_file).map_or(stored, |values| values[stored as usize])
    }
}

pub(super) fn have_ids(tables: &[Table]) -> bool {
    tables.iter().all(|table| table.has_ids)
}
