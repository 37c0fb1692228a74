//! Y: the outputs of the runs, by name.

use std::path::Path;

use super::parts::{Parts, continues, id_span, into_sets, labels, number_lines};
use super::points::Points;
use super::repeated_inputs::without_inputs;
use super::table::{Table, have_ids};
use crate::words::{count, join};
use crate::{Error, Study};

/// The outputs of the runs.
pub(crate) struct Outputs {
    pub(crate) names: Vec<String>,
    /// Each entry holds some of the outputs, for all runs.
    sets: Vec<Parts>,
    /// The output of each column of the sets.
    positions: Vec<usize>,
}

impl Outputs {
    /// Joins `tables` as the outputs of so many `runs`. They may lack some: see [`Self::gap`].
    pub(super) fn new(
        tables: Vec<Table>,
        runs: u64,
        x: Option<&Points>,
        study: Option<&Study>,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut sets = into_sets(tables, runs, notices)?;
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
        Ok(Self { positions: positions.collect(), names, sets })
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

    /// Sets `outputs`, one column for each output, to those of `runs`; to NaN where Y has no line.
    pub(crate) fn fill(&self, runs: &[u64], outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        outputs.iter_mut().for_each(|column| column.fill(f64::NAN));
        let mut positions = &self.positions[..];
        for set in &self.sets {
            for table in set {
                table.visit(runs, |place, column, y| outputs[positions[column]][place] = y)?;
            }
            positions = &positions[set[0].width()..];
        }
        Ok(())
    }

    pub(super) fn has(&self, run: u64) -> bool {
        self.sets.iter().all(|set| set.iter().any(|table| table.has(run)))
    }

    /// The runs that Y lacks, in words. `whole` names what has all the `runs`, such as X.
    pub(crate) fn gap(&self, runs: u64, whole: &str) -> Option<String> {
        let lines = |set: &Parts| set.iter().map(Table::len).sum::<u64>();
        let set = self.sets.iter().find(|set| lines(set) < runs)?;
        let counts = format!(
            "{} has {} runs, but {whole} has {}",
            labels(set),
            count(lines(set)),
            count(runs)
        );
        if !set[0].has_ids {
            return Some(counts);
        }
        let missing = (0..runs).filter(|&run| set.iter().all(|table| !table.has(run))).take(8);
        let more = (runs - lines(set)).checked_sub(8).filter(|&more| more > 0);
        let missing = missing.map(|run| (run + set[0].origin).to_string());
        let more = more.map(|more| format!("{} more", count(more)));
        Some(format!("{counts}: run {} is missing", join(missing.chain(more), "and", 9)))
    }

    /// Why a `run` counts as failed: Y has no line for it, or where its first bad value stands.
    pub(super) fn failure_reason(&self, run: u64) -> Option<String> {
        let mut places = Vec::new();
        let mut positions = self.positions.iter();
        for set in &self.sets {
            let Some(table) = set.iter().find(|table| table.has(run)) else {
                return Some(format!("{} has no line for it", labels(set)));
            };
            for (y, &output) in table.read([run]).ok()?.into_iter().zip(&mut positions) {
                let message =
                    || format!("output `{}` is {y} in {}", self.names[output], table.place(run));
                places.extend((!y.is_finite()).then(message));
            }
        }
        places.into_iter().next()
    }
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
