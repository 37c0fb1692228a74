//! A table whose lines are found by the numbers of their runs.

use std::ops::Range;
use std::sync::Arc;

use super::data::{BLOCK_VALUES, Extent, ParsedTable};
use super::ids::is_id_name;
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
}

#[derive(Clone)]
enum Ids {
    /// The first line has this id, and each other the next.
    From(u64),
    /// Each id with its line, in the order of ids.
    Listed(Arc<Vec<(u64, u64)>>),
}

impl Table {
    /// Takes the ids from the `run` column, or from a first column that can be nothing else.
    /// `known` are the names of the study's inputs and outputs.
    pub(super) fn new(
        parsed: ParsedTable,
        known: &[&str],
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        notices.extend(parsed.notices.iter().cloned());
        let is_known = |name: &String| known.contains(&name.as_str());
        let is_header = |names: &Vec<String>| {
            names.iter().all(is_known) || names.iter().any(|name| is_id_name(name))
        };
        let names = parsed.names.clone().or(parsed.commented_names.clone().filter(is_header));
        let columns: Vec<usize> = (0..parsed.extents.len()).collect();
        let (parsed, ids) = (Arc::new(parsed), Ids::From(0));
        let table = Self { parsed, columns, names, has_ids: false, ids, origin: 0 };

        let names = table.names.as_deref().unwrap_or_default();
        let stated = (0..names.len()).filter(|&c| is_id_name(&names[c]) && !is_known(&names[c]));
        let (column, ids) = match stated.max_by_key(|&column| names[column].len()) {
            Some(column) => (column, table.read_ids(column)?),
            None if names.first().is_some_and(is_known) || !table.may_start_with_ids() => {
                return Ok(table);
            }
            None => {
                let Ok(ids) = table.read_ids(0) else { return Ok(table) };
                notices.push(format!(
                    "{}: the first column was taken for the runs' numbers",
                    table.label()
                ));
                (0, ids)
            }
        };
        let others = (0..table.width()).filter(|&other| other != column);
        Ok(Self { has_ids: true, ids, ..table.select(others) })
    }

    fn may_start_with_ids(&self) -> bool {
        let (Extent { low, high, .. }, len) = (self.extent(0), self.len() as f64);
        self.width() > 1 && len >= 8.0 && (len - 1.0..2.0 * len).contains(&(high - low))
    }

    fn read_ids(&self, column: usize) -> Result<Ids, Error> {
        let (table, mut first, mut listed) = (self.select([column]), None, Vec::new());
        for block in self.blocks(0..self.len()) {
            for (line, id) in block.clone().zip(table.read(block)?) {
                if !(0.0..9e15).contains(&id) || id.fract() != 0.0 {
                    return Err(Error::Input(format!(
                        "{}: {} is no run's number; `{}` must hold whole numbers from 0, so rename \
                         it if it is an input or an output",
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
            _ => (Ids::From(first), 0),
        };
    }

    pub(super) fn label(&self) -> &str {
        &self.parsed.label
    }

    /// The number of lines.
    pub(crate) fn len(&self) -> u64 {
        self.parsed.len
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

    pub(super) fn is_shuffled(&self) -> bool {
        matches!(self.ids, Ids::Listed(_))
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
                .for_each(|(&from, column)| visit(place, column, line[from]));
        })
    }
}

pub(super) fn have_ids(tables: &[Table]) -> bool {
    tables.iter().all(|table| table.has_ids)
}
