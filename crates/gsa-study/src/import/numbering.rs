//! Which column of a table tells its runs apart: their numbers, or their labels.

use std::collections::HashMap;

use gsa_tables::match_names;

use super::ids::{is_counter_name, is_id_name, is_remark_name, number_in};
use super::table::Table;
use crate::Error;
use crate::words::number;

/// With fewer lines, a column of whole numbers can look like ids by chance.
const FEWEST_LINES: u64 = 8;

/// Takes the ids from the `run` column, or from a first column that can be nothing else.
///
/// A column that `has_role` is an input or an output. If the table `has_unknown_inputs`, whole
/// numbers out of order may be one of those, so they need a name such as `case` to count as ids.
pub(super) fn find_ids(
    table: Table,
    has_role: impl Fn(usize) -> bool,
    has_unknown_inputs: bool,
    notices: &mut Vec<String>,
) -> Result<Table, Error> {
    let is_stated =
        |&c: &usize| is_id_name(&table.name(c)) && !has_role(c) && table.words(c).is_none();
    let stated = (0..table.width()).filter(is_stated);
    if let Some(column) = stated.max_by_key(|&column| table.name(column).len()) {
        return table.numbered_by(column);
    }
    if table.width() < 2 || table.len() < FEWEST_LINES || has_role(0) {
        return Ok(table);
    }
    let (name, extent) = (table.name(0), table.extent(0));
    let may_be_input = has_unknown_inputs && !is_counter_name(&name);
    let numbered = match table.words(0) {
        Some(_) => by_numbers_in_labels(&table, 0),
        None if table.place_in_file(0) == 0 && is_dense(&table, extent.high - extent.low) => {
            table.numbered_by(0).ok().filter(|table| !(may_be_input && table.is_shuffled()))
        }
        None => None,
    };
    let Some(numbered) = numbered else { return Ok(table) };
    if !is_id_name(&name) {
        let way_out = if may_be_input { "; `--input-columns` can make it an input" } else { "" };
        let name = if table.names.is_some() { format!(", `{name}`") } else { String::new() };
        notices.push(format!(
            "{}: the runs' numbers were taken from the first column{name}{way_out}",
            table.label()
        ));
    }
    Ok(numbered)
}

/// The notice for an `x` without ids whose first input could as well be the ids that Y has.
pub(super) fn doubtful_ids(x: &Table) -> Option<String> {
    let may_be_ids = x.width() > 1
        && x.words(0).is_none()
        && is_dense(x, x.extent(0).high - x.extent(0).low)
        && x.numbered_by(0).is_ok_and(|x| x.is_shuffled());
    may_be_ids.then(|| {
        format!(
            "{}: `{}` was taken for an input, and the runs for being in order. If it numbers them, \
             the indices are wrong: name it `run`",
            x.label(),
            x.name(0)
        )
    })
}

/// Gives each line of `y` the run of `x` that has the same number in a column such as `case`.
/// `counters` are the columns of each that may be such, line by line. Returns whether it did.
pub(super) fn match_counters(
    y: &mut Table,
    x: &Table,
    [ours, theirs]: [&Table; 2],
    notices: &mut Vec<String>,
) -> Result<bool, Error> {
    if y.has_ids && x.has_ids {
        return Ok(false);
    }
    let [our_names, their_names] = [ours, theirs].map(|t| t.names.as_deref().unwrap_or_default());
    for (column, other) in match_names(our_names, their_names).into_iter().enumerate() {
        let Some(other) = other else { continue };
        let (wanted, known) = (ours.column(column)?, theirs.column(other)?);
        let mut line_of: HashMap<i64, u64> = known.iter().map(|&id| id as i64).zip(0..).collect();
        if line_of.len() < known.len()
            || known.iter().any(|id| id.fract() != 0.0)
            || wanted.iter().any(|id| id.fract().abs() > 0.0)
        {
            continue;
        }
        // One may count from 0, and the other from 1.
        let (name, [a, b]) = (ours.name(column), [ours.extent(column), theirs.extent(other)]);
        let is_shifted = a.low + b.low == 1.0 && b.high - a.high == b.low - a.low;
        let shift = if is_shifted { b.low - a.low } else { 0.0 };
        let line = |(&id, place): (&f64, u64)| {
            let found = id.is_finite().then(|| line_of.remove(&((id + shift) as i64))).flatten();
            found.ok_or_else(|| {
                let cause = match known.contains(&(id + shift)) {
                    true => "as on an earlier line".into(),
                    false => format!("which {} does not have", x.label()),
                };
                Error::Input(format!(
                    "{}: `{name}` is {}, {cause}; number the runs alike, or put `{name}` in \
                     `--ignore-columns` to match the lines as they stand",
                    ours.place_of_line(place),
                    number(id)
                ))
            })
        };
        let lines: Vec<u64> = wanted.iter().zip(0..).map(line).collect::<Result<_, _>>()?;
        *y = y.filter(|c| y.place_in_file(c) != ours.place_in_file(column));
        y.match_lines(x, &lines);
        notices.push(format!(
            "{}: its lines were matched with those of {} by `{name}`{}",
            y.label(),
            x.label(),
            if is_shifted { ", which one counts from 0 and the other from 1" } else { "" }
        ));
        return Ok(true);
    }
    Ok(false)
}

/// Whether ids over this `span` leave out no more runs than they have.
fn is_dense(table: &Table, span: f64) -> bool {
    let lines = table.len() as f64;
    (lines - 1.0..2.0 * lines).contains(&span)
}

/// The words of a `column` in which each line has its own.
fn labels(table: &Table, column: usize) -> Option<&[String]> {
    table.words(column).filter(|words| words.len() as u64 == table.len())
}

/// For labels such as `case_17`.
fn by_numbers_in_labels(table: &Table, column: usize) -> Option<Table> {
    let numbers = labels(table, column)?.iter().map(|label| number_in(label));
    let numbers: Vec<u64> = numbers.collect::<Option<_>>()?;
    if !is_dense(table, (numbers.iter().max()? - numbers.iter().min()?) as f64) {
        return None;
    }
    with_ids(table, column, numbers)
}

/// The table without a text `column`, whose words stand for these `ids`.
fn with_ids(table: &Table, column: usize, ids: Vec<u64>) -> Option<Table> {
    let mut table = table.clone();
    table.recode(column, ids.into_iter().map(|id| id as f64).collect());
    table.numbered_by(column).ok()
}

/// Gives each line of `y` the run of `x` that has the same label, if both have labels and `y` has
/// no ids.
pub(super) fn match_labels(y: &mut Table, x: &Table) -> Result<(), Error> {
    if y.has_ids {
        return Ok(());
    }
    let pairs = (0..y.width()).flat_map(|ours| (0..x.width()).map(move |theirs| (ours, theirs)));
    for (ours, theirs) in pairs {
        let Some((wanted, known)) = labels(y, ours).zip(labels(x, theirs)) else { continue };
        // The origin of `x` is still 0, so its runs are its ids.
        let places = x.column(theirs)?.into_iter().map(|place| &known[place as usize]);
        let id_of: HashMap<&String, u64> = places.zip(x.runs()).collect();
        let ids = wanted.iter().map(|label| id_of.get(label).copied());
        if let Some(matched) = ids.collect::<Option<_>>().and_then(|ids| with_ids(y, ours, ids)) {
            *y = matched;
            return Ok(());
        }
        // Times of day differ between the files too, but then none agrees.
        let shared = wanted.iter().filter(|label| id_of.contains_key(label)).count();
        if let Some(stray) = wanted.iter().find(|label| !id_of.contains_key(label))
            && 2 * shared > wanted.len()
            && y.name(ours) == x.name(theirs)
            && !is_remark_name(&y.name(ours))
        {
            return Err(Error::Input(format!(
                "{} has the run `{stray}`, but {} has none of that name; label them alike",
                y.label(),
                x.label()
            )));
        }
    }
    Ok(())
}
