//! Dealing the tables' columns out to X and Y, and telling the user how they were read.

use std::collections::HashSet;
use std::ops::Range;
use std::slice::from_ref;

use gsa_tables::match_names;

use super::data::Data;
use super::files::{self, known_names};
use super::ids::{is_counter_name, is_id_name};
use super::numbering::{doubtful_ids, find_ids, match_counters, match_labels};
use super::outputs::Outputs;
use super::parsed::ParsedTable;
use super::points::Points;
use super::selection;
use super::table::Table;
use super::{roles, unstated};
use crate::design::DesignName;
use crate::file::StatedSeries;
use crate::remarks::Remarks;
use crate::sample::{SEED_COLUMN, apart_from};
use crate::words::{join, list};
use crate::{Error, RunOptions, Study, TableOptions, Warning};

/// The tables of an analysis.
pub(super) struct Loaded {
    /// The ways to read X, the likeliest first; none if there is no X.
    pub(super) x: Vec<Points>,
    pub(super) y: Vec<Table>,
}

/// A table without its ignored columns, and the file's columns that were chosen for each role.
struct Chosen {
    table: Table,
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    /// The columns such as `case` that have no role, in the order of the lines.
    counters: Table,
}

/// What the other tables tell of a table's first column.
#[derive(Clone, Copy)]
struct Others<'a> {
    /// Whether Y begins with the same column of whole numbers as this X.
    share_ids: bool,
    /// The columns of X, which this Y may repeat.
    inputs: &'a [String],
}

/// Reads X and the tables of Y. Without X, one table of Y that holds the inputs too serves as it.
pub(super) fn load(
    x: Option<&Data>,
    y: &[Data],
    study: Option<&Study>,
    series: &[StatedSeries],
    options: &RunOptions,
    notices: &mut Vec<String>,
) -> Result<Loaded, Error> {
    let tables = &options.tables;
    if y.is_empty() {
        return Err(Error::Input("there is no Y; give the outputs of the runs".into()));
    }
    let has_roles = !tables.input_columns.is_empty() || !tables.output_columns.is_empty();
    let is_y = |x: &&Data| y.len() == 1 && x.path().is_some() && x.path() == y[0].path();
    let x = x.filter(|x| !(has_roles && tables.sheets.len() < 2 && is_y(x)));
    let all = Vec::from_iter(x.into_iter().chain(y));
    let parsed = files::parse(&all, x.is_some(), study, options, notices)?;
    let has_no_roles = !has_roles && x.is_none() && study.is_none();
    let tables = &with_series(tables, series, &parsed[usize::from(x.is_some())..], has_no_roles)?;
    check_choices(&parsed, x.is_some(), tables)?;

    let (is_alone, mut chosen) = (parsed.len() == 1, Vec::<Chosen>::new());
    let share_ids = parsed[1..].iter().any(|y| begin_alike(&parsed[0], y));
    for (file, parsed) in parsed.into_iter().enumerate() {
        let is_x = x.is_some() && file == 0;
        let roles = [is_x || is_alone, !is_x];
        let inputs = chosen.first().filter(|_| x.is_some()).and_then(|x| x.table.names.as_deref());
        let others = Others { share_ids, inputs: inputs.unwrap_or_default() };
        let table = Chosen::new(parsed, roles, others, study, tables, notices)?;
        chosen.push(table);
    }
    let (x, y) = match x {
        Some(_) => {
            let mut x = chosen.remove(0);
            let is_guessed = study.is_none() && x.inputs.is_empty() && !x.table.has_ids;
            let mut is_matched = false;
            for y in &mut chosen {
                let counters = [&y.counters, &x.counters];
                if match_counters(&mut y.table, &x.table, counters, notices)? {
                    is_matched = true;
                } else if is_guessed && y.table.has_ids {
                    notices.extend(doubtful_ids(&x.table));
                }
                match_labels(&mut y.table, &x.table)?;
            }
            x.table.has_ids |= is_matched;
            let y = Vec::from_iter(chosen.iter().map(|y| y.pick(&y.outputs)));
            // One frame may have been given as both.
            let named = y.iter().filter(|_| !tables.output_columns.is_empty());
            let outputs =
                HashSet::<&String>::from_iter(named.flat_map(|y| y.names.iter().flatten()));
            let x = x.pick(&x.inputs);
            let is_output =
                |c| !outputs.is_empty() && outputs.contains(&x.name(c)) && is_word(&x.name(c));
            (Some(x.filter(|column| !tables.input_columns.is_empty() || !is_output(column))), y)
        }
        None if is_alone => {
            let (x, y) = chosen[0].split(study)?;
            (x, vec![y])
        }
        None => (None, chosen.iter().map(|y| y.pick(&y.outputs)).collect()),
    };
    let x = match (x, study) {
        (None, _) => Vec::new(),
        (Some(x), Some(study)) => vec![Points::of_study(x, study)?],
        (Some(x), None) => unstated::readings(x, !tables.input_columns.is_empty())?,
    };
    // Of several files, some may hold no chosen output.
    let is_stated = !tables.output_columns.is_empty();
    let y = y.into_iter().zip(&chosen).filter(|(_, y)| !is_stated || !y.outputs.is_empty());
    let y = y.map(|(y, _)| roles::numbers_of(&y, x.first(), is_stated, notices));
    Ok(Loaded { y: y.collect::<Result<_, _>>()?, x })
}

/// The columns of a series are outputs. They join any that were chosen in the tables of `y`, and do
/// for a choice if one table `has_no_roles` otherwise.
fn with_series(
    tables: &TableOptions,
    series: &[StatedSeries],
    y: &[ParsedTable],
    has_no_roles: bool,
) -> Result<TableOptions, Error> {
    let (mut tables, is_only_choice) = (tables.clone(), has_no_roles && y.len() == 1);
    let joins = is_only_choice || !tables.output_columns.is_empty();
    for entry in series.iter().flat_map(|series| &series.columns).filter(|_| joins) {
        let headers = y.iter().filter_map(|y| y.names.as_deref());
        let found = headers.map(|names| selection::columns_by_name(names, from_ref(entry)));
        match found.reduce(Result::or) {
            Some(Ok(_)) => tables.output_columns.push(entry.clone()),
            Some(Err(fault)) if is_only_choice => {
                return Err(Error::Input(format!("`--series` {fault}")));
            }
            _ => {}
        }
    }
    Ok(tables)
}

/// The column among these `names` in which `sample` writes the seeds of a noisy `study`.
fn seed_column(names: &[String], study: &Study, tables: &TableOptions) -> Option<usize> {
    let inputs = Vec::from_iter(study.inputs.as_slice().iter().map(|input| input.name.as_str()));
    let heading = apart_from(&inputs, SEED_COLUMN);
    let is_output =
        study.expected_outputs().contains(&heading) || tables.output_columns.contains(&heading);
    names.iter().position(|name| *name == heading).filter(|_| study.settings.noisy && !is_output)
}

/// Whether `y` begins with whole numbers under the same heading as `x`, or neither has a header.
fn begin_alike(x: &ParsedTable, y: &ParsedTable) -> bool {
    let is_named_alike = match (&x.names, &y.names) {
        (Some(x), Some(y)) => match_names(&x[..1], &y[..1])[0].is_some(),
        (x, y) => x.is_none() && y.is_none(),
    };
    let first = y.extents[0];
    is_named_alike && y.extents.len() > 1 && first.low.fract() == 0.0 && first.high.fract() == 0.0
}

/// Headers of numbers may count the columns of both X and Y, so that equal names mean nothing.
pub(super) fn is_word(name: &str) -> bool {
    name.parse::<f64>().is_err()
}

/// Refuses choices of columns that the tables do not have.
fn check_choices(parsed: &[ParsedTable], has_x: bool, tables: &TableOptions) -> Result<(), Error> {
    let headers = Vec::from_iter(parsed.iter().map(ParsedTable::header));
    let check = |flag, entries: &[String], files: Range<usize>| {
        let label = join(parsed[files.clone()].iter().map(|t| &t.label), "or", 8);
        selection::check(flag, entries, &headers[files], &label)
    };
    if !has_x && parsed.len() > 1 && !tables.input_columns.is_empty() {
        return Err(Error::Input(
            "`--input-columns` needs one table that holds the inputs; give it with `-X`".into(),
        ));
    }
    check("input-columns", &tables.input_columns, 0..1)?;
    check("output-columns", &tables.output_columns, usize::from(has_x)..parsed.len())?;
    check("ignore-columns", &tables.ignore_columns, 0..parsed.len())?;
    match has_x {
        true => selection::check_names_only("ignore-columns", &tables.ignore_columns, &headers),
        false => Ok(()),
    }
}

impl Chosen {
    /// For a table that may hold inputs, outputs or both, as the two flags tell.
    fn new(
        parsed: ParsedTable,
        [has_inputs, has_outputs]: [bool; 2],
        others: Others,
        study: Option<&Study>,
        tables: &TableOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let header = parsed.header();
        let mut ignored = header.found(&tables.ignore_columns);
        ignored.extend(study.and_then(|study| seed_column(header.names?, study, tables)));
        let chosen = |entries: &[String], is_here: bool| {
            let found = header.found(if is_here { entries } else { &[] });
            Vec::from_iter(found.into_iter().filter(|column| !ignored.contains(column)))
        };
        let inputs = chosen(&tables.input_columns, has_inputs);
        let outputs = chosen(&tables.output_columns, has_outputs);
        let header_outputs = header.found(&tables.output_columns);
        let (names, stated) = (header.names.unwrap_or_default(), known_names(study));
        let mut known = match_names(&stated, names);
        // `sample` calls its ids `run_` where the study has a `run`.
        known.retain(|c| c.is_some_and(|c| !is_id_name(&names[c]) || stated.contains(&&*names[c])));
        let is_known = |c: usize| known.contains(&Some(c));

        let whole = Table::new(parsed);
        let table = whole.filter(|column| !ignored.contains(&column));
        let fault = match inputs.iter().find(|column| outputs.contains(column)) {
            Some(&both) => {
                Some(format!("`{}` is chosen as an input and as an output", whole.name(both)))
            }
            None if table.width() == 0
                || has_inputs && inputs.is_empty() && !tables.input_columns.is_empty()
                || has_outputs && outputs.is_empty() && !header_outputs.is_empty() =>
            {
                Some("`--ignore-columns` leaves nothing to use".into())
            }
            None => None,
        };
        if let Some(fault) = fault {
            return Err(Error::Input(format!("{}: {fault}", whole.label())));
        }
        let kept = Vec::from_iter((0..table.width()).map(|column| table.place_in_file(column)));
        let has_role =
            |c: usize| inputs.contains(&kept[c]) || outputs.contains(&kept[c]) || is_known(kept[c]);
        let is_free = |c: usize| table.names.is_some() && table.words(c).is_none() && !has_role(c);
        let counters = table.filter(|c| is_free(c) && is_counter_name(&table.name(c)));
        let first = table.name(0);
        let repeats_input = is_free(0)
            && !is_counter_name(&first)
            && match_names(&[&first], others.inputs)[0].is_some();
        let has_role = |c: usize| has_role(c) || c == 0 && repeats_input;
        let has_unknown_inputs =
            has_inputs && !others.share_ids && study.is_none() && inputs.is_empty();
        let table = find_ids(table, has_role, has_unknown_inputs, notices)?;
        Ok(Self { table, inputs, outputs, counters })
    }

    /// These columns of the file, in this order; all that are left if there are none.
    fn pick(&self, columns: &[usize]) -> Table {
        let table = &self.table;
        let here = |&wanted: &usize| (0..table.width()).find(|&c| table.place_in_file(c) == wanted);
        if columns.is_empty() {
            table.clone()
        } else {
            table.select(columns.iter().filter_map(here))
        }
    }

    /// The X and the Y of a table that comes alone. It has no X if nothing tells its inputs.
    fn split(&self, study: Option<&Study>) -> Result<(Option<Table>, Table), Error> {
        let table = &self.table;
        let others = |taken: &[usize]| table.filter(|c| !taken.contains(&table.place_in_file(c)));
        let (inputs, outputs) = (&self.inputs[..], &self.outputs[..]);
        if !inputs.is_empty() {
            let y = if outputs.is_empty() { others(inputs) } else { self.pick(outputs) };
            return Ok((Some(self.pick(inputs)), y));
        }
        let Some(study) = study else {
            let outputs = if outputs.is_empty() { &roles::dakotas_outputs(table) } else { outputs };
            if outputs.is_empty() {
                return Err(roles::no_roles(table));
            }
            return Ok((Some(others(outputs)), self.pick(outputs)));
        };
        let rest = others(outputs);
        let named = Points::named_columns(&rest, study);
        let inputs = Vec::from_iter(named.iter().flatten().map(|&c| rest.place_in_file(c)));
        // A few columns with the inputs' names are an X that lacks the others, which is an error.
        let is_x = Points::are_in(&rest, study)
            || study.settings.design.is_none_or(|design| design == DesignName::Surrogate)
                && !inputs.is_empty()
            || !outputs.is_empty()
                && rest.names.is_none()
                && rest.width() >= study.inputs.factor_count();
        let y = match (outputs, is_x) {
            ([], true) => others(&inputs),
            _ => self.pick(outputs),
        };
        Ok((is_x.then_some(rest), y))
    }
}

/// The notice for columns of X that are neither inputs nor outputs.
pub(super) fn unused_columns(x: &Points, y: &Outputs) -> Option<String> {
    let unused = list(x.unused.iter().filter(|name| !y.names.contains(name)));
    let label = x.table.label();
    (!unused.is_empty())
        .then(|| format!("{label}: left out, as the study has no such input: {unused}"))
}

/// Adds the `notices` to an error, since how the files were read may be why they were refused.
pub(super) fn with_notices(error: Error, notices: &[String]) -> Error {
    let noted =
        |message| distinct(notices).fold(message, |all: String, notice| all + "\nnote: " + notice);
    match error {
        Error::Input(message) => Error::Input(noted(message)),
        Error::Run(message) => Error::Run(noted(message)),
        error => error,
    }
}

pub(super) fn as_warnings(notices: &[String]) -> Remarks {
    distinct(notices).map(|notice| Warning::new("file-form", notice)).collect()
}

/// A file that is both X and Y gives each of its notices twice.
fn distinct(notices: &[String]) -> impl Iterator<Item = &String> {
    let mut seen = HashSet::new();
    notices.iter().filter(move |&notice| seen.insert(notice))
}
