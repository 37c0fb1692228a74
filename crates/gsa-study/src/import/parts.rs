//! How the files of Y fit together, and which run each of their lines is.

use gsa_tables::match_names;

use super::table::{Table, have_ids};
use crate::Error;
use crate::words::{count, list};

/// A set of tables with the same columns, which hold different runs.
pub(super) type Parts = Vec<Table>;

pub(super) fn labels(tables: &[Table]) -> String {
    list(tables.iter().map(Table::label))
}

pub(super) fn id_span(tables: &[Table]) -> (u64, u64) {
    let spans = tables.iter().map(Table::id_span);
    spans.fold((u64::MAX, 0), |all, span| (all.0.min(span.0), all.1.max(span.1)))
}

/// Whether the columns of `later` could be those of `first`.
pub(super) fn continues(first: &Table, later: &Table) -> bool {
    first.width() == later.width() && places_in(later, first).iter().all(Option::is_some)
}

/// For each name in the header of a `table`, its column in an `other`.
fn places_in(table: &Table, other: &Table) -> Vec<Option<usize>> {
    let [ours, theirs] = [table, other].map(|table| table.names.as_deref().unwrap_or_default());
    match_names(ours, theirs)
}

/// Sorts the files of Y into sets, one for each group of outputs.
///
/// A file that holds every run is a set of its own. Shorter files with the same columns form one
/// set, provided that their ids or their lengths show which runs each holds.
pub(super) fn into_sets(
    tables: Vec<Table>,
    runs: u64,
    notices: &mut Vec<String>,
) -> Result<Vec<Parts>, Error> {
    let (several, mut sets) = (tables.len() > 1, Vec::<Parts>::new());
    let lengths = list(tables.iter().map(|t| format!("{} has {}", t.label(), count(t.len()))));
    for table in tables {
        refuse_transposed(&table, runs)?;
        let is_part = |table: &Table| table.len() < runs;
        let goes_on =
            |set: &&mut Parts| (is_part(&set[0]) || is_part(&table)) && continues(&set[0], &table);
        match sets.iter_mut().find(goes_on) {
            Some(set) => {
                let places = places_in(&set[0], &table);
                let named = |column: usize| places.get(column).copied().flatten();
                let mut part = table.select((0..table.width()).map(|c| named(c).unwrap_or(c)));
                part.names.clone_from(&set[0].names);
                set.push(part);
            }
            None => sets.push(vec![table]),
        }
    }
    for set in sets.iter().filter(|set| several && !have_ids(set)) {
        if set.iter().map(Table::len).sum::<u64>() != runs
            || (set.len() > 1 && set.iter().any(|t| t.has_ids))
        {
            return Err(Error::Input(format!(
                "there are {} runs, but {lengths}. Files of more outputs each need a line for \
                 every run, and files of more runs need as many in all; or give each file a `run` \
                 column",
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
        let message = "files of Y with the same header each hold every run, so they were taken for \
                    different outputs";
        notices.push(message.into());
    }
    Ok(sets)
}

fn refuse_transposed(table: &Table, runs: u64) -> Result<(), Error> {
    if table.width() as u64 == runs && table.len() < runs {
        return Err(Error::Input(format!(
            "{} has a column for each of the {} runs; transpose it, so that each run is a line",
            table.label(),
            count(runs)
        )));
    }
    Ok(())
}

/// Refuses files in alphabetical order where their numbers say otherwise. A shell puts y10 before
/// y2, and the result would be wrong with no sign of it.
fn check_order(set: &[Table]) -> Result<(), Error> {
    let numbers = |table: &Table| -> Vec<u64> {
        table.label().split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok()).collect()
    };
    match set.windows(2).find(|pair| numbers(&pair[0]) > numbers(&pair[1])) {
        Some(pair) if set.is_sorted_by_key(Table::label) => Err(Error::Input(format!(
            "{} is given before {}, as a shell sorts them; list the files in the order of their \
             runs, or give each a `run` column",
            pair[0].label(),
            pair[1].label()
        ))),
        _ => Ok(()),
    }
}

/// Decides which run each line of a `set` is.
pub(super) fn number_lines(
    set: &mut Parts,
    runs: u64,
    x: Option<&Table>,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    if set[0].has_ids {
        number_by_id(set, runs, x, notices)
    } else {
        number_by_place(set, runs, x, notices)
    }
}

fn number_by_place(
    set: &mut Parts,
    runs: u64,
    x: Option<&Table>,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    let (label, whole) = (labels(set), x.map_or("the design", Table::label));
    let mut lines = 0;
    for table in set.iter_mut() {
        table.follow(x, lines);
        lines += table.len();
    }
    let runs = x.map_or(runs, Table::len);
    let counts = format!("{label} has {} runs, but {whole} has {}", count(lines), count(runs));
    if lines > runs {
        return Err(Error::Input(format!("{counts}; Y needs one line for each run")));
    }
    if lines < runs {
        // One lost line would give every later output to the wrong point.
        if let Some(line) = set[0].first_break() {
            return Err(Error::Input(format!(
                "{counts}, and some may be missing at its line {line}; write NA for each failed \
                 run, or give Y a `run` column"
            )));
        }
        notices.push(format!(
            "{counts}, so its lines were taken for the first runs. If one is missing before its \
             end, the indices are wrong"
        ));
    }
    if x.is_some_and(Table::is_shuffled) {
        notices.push(format!(
            "{label} has no `run` column, so its lines were matched with those of {whole} as they \
             stand"
        ));
    }
    Ok(())
}

fn number_by_id(
    set: &mut Parts,
    runs: u64,
    x: Option<&Table>,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    let (label, whole) = (labels(set), x.map_or("the design", Table::label));
    let (first, last) = id_span(set);
    let origin = match x.filter(|x| x.has_ids) {
        // One of the two counts from 0, and the other from 1.
        Some(x) if first + x.origin == 1 && last + 1 - first == runs => {
            notices.push(format!(
                "{label} counts its runs from {first} and {whole} from {}, so they were matched in \
                 that order",
                x.origin
            ));
            first
        }
        Some(x) => x.origin,
        None if first > 1 && last + 1 - first == runs => {
            notices.push(format!(
                "{label}: the runs are numbered from {first}, but warnings count them from 0"
            ));
            first
        }
        None if first == 0 || last > runs => 0,
        None if last == runs => {
            notices.push(format!(
                "{label}: the runs are numbered from 1, but warnings count them from 0"
            ));
            1
        }
        None => {
            return Err(Error::Input(format!(
                "{label} has neither run 0 nor run {runs}, so its runs may count from 0 or from 1; \
                 add a line of NA for the one that is missing"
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
    if (origin, first) == (0, 1) {
        notices.push(format!(
            "{label} has no run 0. If it counts from 1 and lacks its last run instead, the indices \
             are wrong; add a line of NA for the one that is missing"
        ));
    }
    set.iter_mut().for_each(|table| table.origin = origin);
    let repeated = (1..set.len())
        .flat_map(|k| set[k].runs().map(move |run| (k, run)))
        .filter(|&(k, run)| set[..k].iter().any(|table| table.has(run)));
    match list(repeated.map(|(_, run)| run + origin)) {
        repeated if repeated.is_empty() => Ok(()),
        repeated => Err(Error::Input(format!(
            "{label} repeat run {repeated}; keep one line for each run, or name the columns apart \
             if they are different outputs"
        ))),
    }
}
