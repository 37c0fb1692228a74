//! Y: how its files fit together, and which of their columns are outputs.

use std::path::Path;

use super::points::Points;
use super::table::Table;
use crate::words::{count, join, list, number};
use crate::{Error, Study};

/// The outputs of the runs.
pub(crate) struct Outputs {
    pub(crate) names: Vec<String>,
    /// Each entry holds some of the outputs, for all runs.
    sets: Vec<Set>,
    /// The output of each column of the sets.
    positions: Vec<usize>,
}

/// Tables with the same columns, each with some of the runs.
type Set = Vec<Table>;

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

    /// How many runs `tables` are for, if that does not depend on how they fit together.
    pub(super) fn run_count(tables: &[Table]) -> Option<u64> {
        if tables.iter().all(|table| table.has_ids) {
            let (first, last) = id_span(tables);
            return Some(last + u64::from(first != 1));
        }
        let differ =
            (1..tables.len()).all(|k| !tables[..k].iter().any(|t| continues(t, &tables[k])));
        tables.iter().map(Table::len).max().filter(|_| differ)
    }

    /// Whether the runs' numbers were read from the files.
    pub(super) fn has_ids(tables: &[Table]) -> bool {
        tables.iter().all(|table| table.has_ids)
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

    /// What Y lacks of so many `runs`, in words. `whole` names what has them all.
    pub(crate) fn gap(&self, runs: u64, whole: &str) -> Option<String> {
        let lines = |set: &Set| set.iter().map(Table::len).sum::<u64>();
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

    /// Where the outputs of a `run` stand, or that they do not.
    pub(super) fn account(&self, run: u64) -> Option<String> {
        let mut places = Vec::new();
        let mut positions = self.positions.iter();
        for set in &self.sets {
            let Some(table) = set.iter().find(|table| table.has(run)) else {
                return Some(format!("{} has no line for it", labels(set)));
            };
            for (y, &output) in table.read([run]).ok()?.into_iter().zip(&mut positions) {
                let told =
                    || format!("output `{}` is {y} in {}", self.names[output], table.place(run));
                places.extend((!y.is_finite()).then(told));
            }
        }
        places.into_iter().next()
    }
}

fn labels(tables: &[Table]) -> String {
    list(tables.iter().map(Table::label))
}

fn id_span(tables: &[Table]) -> (u64, u64) {
    let spans = tables.iter().map(Table::id_span);
    spans.fold((u64::MAX, 0), |all, span| (all.0.min(span.0), all.1.max(span.1)))
}

/// Whether the columns of `later` could be those of `first`.
fn continues(first: &Table, later: &Table) -> bool {
    let is_known = |name| first.names.as_ref().is_some_and(|names| names.contains(name));
    first.width() == later.width() && later.names.iter().flatten().all(is_known)
}

/// Files that each hold every run are more outputs. Files with the same columns are otherwise more
/// runs, if ids or their lengths leave no doubt which.
fn into_sets(tables: Vec<Table>, runs: u64, notices: &mut Vec<String>) -> Result<Vec<Set>, Error> {
    let (several, mut sets) = (tables.len() > 1, Vec::<Set>::new());
    let lengths = list(tables.iter().map(|t| format!("{} has {}", t.label(), count(t.len()))));
    for table in tables {
        let is_part = |table: &Table| table.len() < runs;
        let goes_on =
            |set: &&mut Set| is_part(&set[0]) && is_part(&table) && continues(&set[0], &table);
        match sets.iter_mut().find(goes_on) {
            Some(set) => {
                let header = table.names.as_deref().unwrap_or_default();
                let named = |column| header.iter().position(|name| *name == set[0].name(column));
                let mut part = table.select((0..table.width()).map(|c| named(c).unwrap_or(c)));
                part.names.clone_from(&set[0].names);
                set.push(part);
            }
            None => sets.push(vec![table]),
        }
    }
    for set in sets.iter().filter(|set| several && !Outputs::has_ids(set)) {
        if set.iter().map(Table::len).sum::<u64>() != runs
            || (set.len() > 1 && set.iter().any(|t| t.has_ids))
        {
            return Err(Error::Input(format!(
                "there are {} runs, but {lengths}. Files of more outputs each need a line for every run, and \
                 files of more runs need as many in all; or give each file a `run` column",
                count(runs)
            )));
        }
        if set.len() > 1 {
            check_order(set)?;
            notices.push(format!("{} were taken for consecutive runs, in that order", labels(set)));
        }
    }
    let alike = |k: usize| {
        sets[..k].iter().any(|set| set[0].names.is_some() && set[0].names == sets[k][0].names)
    };
    if (1..sets.len()).any(alike) {
        notices.push("files of Y with the same header each hold every run, so they were taken for different outputs".into());
    }
    Ok(sets)
}

/// A shell puts y10 before y2, and the result would be wrong with no sign of it.
fn check_order(set: &[Table]) -> Result<(), Error> {
    let numbers = |table: &Table| -> Vec<u64> {
        table.label().split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok()).collect()
    };
    match set.windows(2).find(|pair| numbers(&pair[0]) > numbers(&pair[1])) {
        Some(pair) if set.is_sorted_by_key(Table::label) => Err(Error::Input(format!(
            "{} is given before {}, as a shell sorts them; list the files in the order of their runs, or \
             give each a `run` column",
            pair[0].label(),
            pair[1].label()
        ))),
        _ => Ok(()),
    }
}

/// Decides which run each line of a `set` is.
fn number_lines(
    set: &mut Set,
    runs: u64,
    x: Option<&Table>,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    let (label, whole) = (labels(set), x.map_or("the design", Table::label));
    if !set[0].has_ids {
        let mut lines = 0;
        for table in set.iter_mut() {
            table.follow(x, lines);
            lines += table.len();
        }
        if lines > runs {
            return Err(Error::Input(format!(
                "{label} has {} runs, but {whole} has only {}; Y needs one line for each run",
                count(lines),
                count(runs)
            )));
        }
        if x.is_some_and(Table::is_shuffled) {
            notices.push(format!("{label} has no `run` column, so its lines were matched with those of {whole} as they stand"));
        }
        return Ok(());
    }
    let (first, last) = id_span(set);
    let origin = match x.filter(|x| x.has_ids) {
        Some(x) => x.origin,
        None if first == 0 || last > runs => 0,
        None if last == runs => {
            notices.push(format!(
                "{label}: the runs are numbered from 1, but warnings count them from 0"
            ));
            1
        }
        None => {
            return Err(Error::Input(format!(
                "{label} has neither run 0 nor run {runs}, so its runs may count from 0 or from 1; add a \
                 line of NA for the one that is missing"
            )));
        }
    };
    if first < origin || last >= origin + runs {
        return Err(Error::Input(format!(
            "{label} has run {}, but the runs of {whole} are {origin} to {}; number them alike",
            if first < origin { first } else { last },
            origin + runs - 1
        )));
    }
    set.iter_mut().for_each(|table| table.origin = origin);
    let is_repeated = |&run: &u64| set.iter().filter(|table| table.has(run)).count() > 1;
    match list(
        (0..if set.len() > 1 { runs } else { 0 }).filter(is_repeated).map(|run| run + origin),
    ) {
        repeated if repeated.is_empty() => Ok(()),
        repeated => Err(Error::Input(format!(
            "{label} repeat run {repeated}; keep one line for each run, or name the columns apart if they \
             are different outputs"
        ))),
    }
}

/// Leaves out the columns that repeat inputs, once they are seen to agree with X.
fn without_inputs(
    table: &Table,
    x: Option<&Points>,
    study: Option<&Study>,
) -> Result<Table, Error> {
    let mut echoes = Vec::new();
    if let Some(x) = x {
        let width = x.table.width();
        echoes = match &table.names {
            Some(names) => {
                let input = |name| {
                    x.names
                        .iter()
                        .position(|n| n == name)
                        .or_else(|| x.table.names.as_ref()?.iter().position(|n| n == name))
                };
                names
                    .iter()
                    .zip(0..)
                    .filter_map(|(name, column)| Some((column, input(name)?)))
                    .collect()
            }
            None if table.width() > width => {
                let block = |first: usize| (first..).zip(0..width).collect::<Vec<_>>();
                let start = table.id_span().0 - table.origin;
                let agrees = |echoes: &Vec<_>| {
                    compare(table, x, echoes, start..x.table.len().min(start + 16)).is_ok()
                };
                [block(0), block(table.width() - width)]
                    .into_iter()
                    .find(agrees)
                    .unwrap_or_default()
            }
            None => Vec::new(),
        };
        if !echoes.is_empty() {
            compare(table, x, &echoes, 0..x.table.len())?;
        }
    }
    let inputs = study.map_or(&[][..], |study| study.inputs.as_slice());
    let is_output = |&column: &usize| {
        echoes.iter().all(|echo| echo.0 != column)
            && inputs.iter().all(|i| i.name != table.name(column))
    };
    let outputs = table.select((0..table.width()).filter(is_output));
    if outputs.width() == 0 {
        return Err(Error::Input(format!(
            "{} has no output: each of its columns is an input or the runs' numbers; if one table holds \
             both X and Y, give a study that names the inputs",
            table.label()
        )));
    }
    Ok(outputs)
}

/// Makes sure that each pair of `echoes`, a column of `table` and one of X, agree in these `runs`.
fn compare(
    table: &Table,
    x: &Points,
    echoes: &[(usize, usize)],
    runs: std::ops::Range<u64>,
) -> Result<(), Error> {
    let (ours, theirs): (Vec<usize>, Vec<usize>) = echoes.iter().copied().unzip();
    let (repeated, inputs) = (table.select(ours), x.table.select(theirs.clone()));
    for block in table.blocks(runs) {
        let pairs = repeated.read(block.clone())?.into_iter().zip(inputs.read(block.clone())?);
        for (k, (found, expected)) in pairs.enumerate() {
            let (run, column) = (block.start + (k / echoes.len()) as u64, k % echoes.len());
            let extent = inputs.extent(column);
            // A simulator may print its inputs with few digits.
            if (found - expected).abs() > 0.01 * (extent.high - extent.low) + 1e-3 * expected.abs()
            {
                return Err(Error::Input(format!(
                    "{}: `{}` is {}, but {} in {}; put the lines of Y in the order of X, or give both a `run` \
                     column, or rename the column if it is an output",
                    table.place(run),
                    x.names[theirs[column]],
                    number(found),
                    number(expected),
                    x.table.place(run)
                )));
            }
        }
    }
    Ok(())
}

/// A name for each column of the `sets`: its header's, else the model's, else its file's.
fn names_of(sets: &[Set], modelled: &[String]) -> Vec<String> {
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
