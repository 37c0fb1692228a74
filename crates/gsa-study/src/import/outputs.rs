//! Y: the outputs of the runs, by name.

use std::path::Path;

use super::markers::Missing;
use super::parts::{Parts, continues, id_span, into_sets, labels, number_lines};
use super::points::Points;
use super::repeated_inputs::without_inputs;
use super::table::{Table, have_ids};
use crate::words::{count, join, number};
use crate::{Error, Study};

/// The outputs of the runs.
pub(crate) struct Outputs {
    pub(crate) names: Vec<String>,
    /// Each entry holds some of the outputs, for all runs.
    sets: Vec<Parts>,
    /// The output of each column of the sets.
    positions: Vec<usize>,
    pub(super) missing: Missing,
    /// X, if it lacks some points. A run without one counts as failed.
    incomplete_x: Option<Points>,
    /// X, if it says of some runs that they failed.
    marked_x: Option<Table>,
}

impl Outputs {
    /// Joins `tables` as the outputs of so many `runs`. They may lack some: see [`Self::gap`].
    pub(super) fn new(
        tables: Vec<Table>,
        runs: u64,
        x: Option<&Points>,
        study: Option<&Study>,
        missing: Missing,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut sets = into_sets(tables, x.map_or(runs, |x| x.table.len()), notices)?;
        for set in &mut sets {
            number_lines(set, runs, x.map(|x| &x.table), notices)?;
            for table in set {
                *table = without_inputs(table, x, study)?;
            }
        }
        let modelled = study.and_then(|study| study.model.as_ref());
        let modelled = modelled.map_or(&[][..], |model| &model.output_names);
        let found = names_of(&sets, modelled);
        let is_reordering =
            found.len() == modelled.len() && modelled.iter().all(|n| found.contains(n));
        let names = if is_reordering { modelled.to_vec() } else { found.clone() };
        let positions = found.iter().filter_map(|name| names.iter().position(|n| n == name));
        let incomplete_x = x.filter(|x| !x.is_complete()).cloned();
        let marked_x = x.map(|x| &x.table).filter(|x| x.has_failures()).cloned();
        Ok(Self { positions: positions.collect(), names, sets, missing, incomplete_x, marked_x })
    }

    /// The number of runs in `tables`. `None` if they could be either more runs or more outputs.
    pub(super) fn run_count(tables: &[Table]) -> Option<u64> {
        if have_ids(tables) {
            let (first, last) = id_span(tables);
            return Some(last + u64::from(first != 1));
        }
        let differ =
            (1..tables.len()).all(|k| !tables[..k].iter().any(|t| continues(t, &tables[k])));
        tables.iter().map(Table::len).max().filter(|_| differ)
    }

    /// Whether the runs' numbers were read from the files.
    pub(super) fn all_have_ids(&self) -> bool {
        self.sets.iter().all(|set| have_ids(set))
    }

    /// Sets `outputs`, one column for each output, to those of `runs`; to NaN where one failed.
    pub(crate) fn fill(&self, runs: &[u64], outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        outputs.iter_mut().for_each(|column| column.fill(f64::NAN));
        let mut positions = &self.positions[..];
        for set in &self.sets {
            for table in set {
                let marked = Vec::from_iter(
                    self.marked_x.iter().chain([table]).filter(|table| table.has_failures()),
                );
                table.visit(runs, |place, column, y| {
                    if !self.missing.has(y)
                        && !self.lacks_point(runs[place])
                        && !marked.iter().any(|table| table.has_failed(runs[place]))
                    {
                        outputs[positions[column]][place] = y;
                    }
                })?;
            }
            positions = &positions[set[0].width()..];
        }
        Ok(())
    }

    /// The outputs of these `runs`, as [`fill`](Self::fill) gives them.
    pub(super) fn columns(&self, runs: &[u64]) -> Result<Vec<Vec<f64>>, Error> {
        let mut columns = vec![vec![0.0; runs.len()]; self.names.len()];
        self.fill(runs, &mut Vec::from_iter(columns.iter_mut().map(Vec::as_mut_slice)))?;
        Ok(columns)
    }

    /// Its tables, each of which holds some outputs of some runs.
    pub(super) fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sets.iter().flatten()
    }

    /// The fewest lines of any output that has no ids to go by.
    pub(super) fn unnumbered_lines(&self) -> Option<u64> {
        let unnumbered = self.sets.iter().filter(|set| !have_ids(set));
        unnumbered.map(|set| set.iter().map(Table::len).sum()).min()
    }

    fn lacks_point(&self, run: u64) -> bool {
        self.incomplete_x.as_ref().is_some_and(|x| !x.has(run))
    }

    pub(super) fn has(&self, run: u64) -> bool {
        !self.lacks_point(run) && self.sets.iter().all(|set| set.iter().any(|table| table.has(run)))
    }

    /// Which of the runs of `x` Y lacks, in words. Without X, the design has so many `runs`.
    pub(crate) fn gap(&self, x: Option<&Table>, runs: u64) -> Option<String> {
        let (whole, runs) = x.map_or(("the design", runs), |x| (x.label(), x.len()));
        self.sets.iter().find_map(|set| {
            let lines = set.iter().map(Table::len).sum::<u64>();
            if lines >= runs && x.is_none_or(|x| x.run_count() == runs) {
                return None;
            }
            let wanted =
                x.into_iter().flat_map(Table::runs).chain(0..if x.is_none() { runs } else { 0 });
            let mut missing = wanted.filter(|&run| set.iter().all(|table| !table.has(run)));
            let named = Vec::from_iter(
                missing.by_ref().take(8).map(|run| (run + set[0].origin).to_string()),
            );
            let more = Some(missing.count() as u64).filter(|&more| more > 0);
            let more = more.map(|more| format!("{} more", count(more)));
            let counts = format!(
                "{} has {} runs, but {whole} has {}",
                labels(set),
                count(lines),
                count(runs)
            );
            match join(named.into_iter().chain(more), "and", 9) {
                named if named.is_empty() => None,
                named if set[0].has_ids => Some(format!("{counts}: run {named} is missing")),
                _ => Some(counts),
            }
        })
    }

    /// Why a `run` counts as failed: Y has no line for it, or where its first bad value stands.
    pub(super) fn failure_reason(&self, run: u64) -> Option<String> {
        if let Some(x) = self.incomplete_x.as_ref().filter(|x| !x.has(run)) {
            let lack = if x.table.has(run) { "an empty cell" } else { "no line" };
            return Some(format!("{} has {lack} for it", x.table.place(run)));
        }
        let mut places =
            Vec::from_iter(self.marked_x.iter().chain(self.tables()).find_map(|t| t.failure(run)));
        let mut positions = self.positions.iter();
        for set in &self.sets {
            let Some(table) = set.iter().find(|table| table.has(run)) else {
                return Some(format!("{} has no line for it", labels(set)));
            };
            for (y, &output) in table.read([run]).ok()?.into_iter().zip(&mut positions) {
                let message = || {
                    format!(
                        "output `{}` is {} in {}",
                        self.names[output],
                        number(y),
                        table.place(run)
                    )
                };
                places.extend((!y.is_finite() || self.missing.has(y)).then(message));
            }
        }
        places.into_iter().next()
    }
}

/// The error for a `gap` in a Y without ids, where the missing lines may be any.
pub(super) fn unplaced_gap(gap: &str) -> Error {
    Error::Input(format!(
        "{gap}, and nothing tells which are missing: after a lost line, every output would go to \
         the wrong run. Write NA for each failed run, or give Y a `run` column"
    ))
}

/// A name for each column of the `sets`: its header's, else the model's, else its file's.
fn names_of(sets: &[Parts], modelled: &[String]) -> Vec<String> {
    let tables = || sets.iter().map(|set| &set[0]);
    if tables().all(|t| t.names.is_none())
        && tables().map(Table::width).sum::<usize>() == modelled.len()
    {
        return modelled.to_vec();
    }
    let mut names: Vec<String> = Vec::new();
    for table in tables() {
        let stem = Path::new(table.label()).file_stem().unwrap_or_default().to_string_lossy();
        let stem = if sets.len() > 1 { &stem } else { "y" };
        let is_shared =
            |name| tables().filter(|t| t.names.iter().flatten().any(|n| n == name)).count() > 1;
        for column in 0..table.width() {
            let mut name = match &table.names {
                Some(header) if is_shared(&header[column]) => format!("{stem}.{}", header[column]),
                Some(header) => header[column].clone(),
                None if table.width() == 1 => stem.into(),
                None => format!("{stem}{}{}", if sets.len() > 1 { "." } else { "" }, column + 1),
            };
            while names.contains(&name) {
                name.push('_');
            }
            names.push(name);
        }
    }
    names
}
