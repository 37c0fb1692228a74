//! Which columns are the outputs.

use gsa_tables::match_names;

use super::ids::is_remark_name;
use super::points::Points;
use super::table::Table;
use crate::Error;
use crate::words::join;

/// What Dakota calls the responses that have no descriptors, before their numbers.
const DAKOTAS_RESPONSES: [&str; 6] =
    ["response_fn", "obj_fn", "least_sq_term", "calibration_term", "nln_ineq_con", "nln_eq_con"];

/// The file's columns that are responses in one of Dakota's tabular files.
pub(super) fn dakotas_outputs(table: &Table) -> Vec<usize> {
    let is_response = |&column: &usize| {
        let name = table.name(column);
        DAKOTAS_RESPONSES.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'))
    };
    (0..table.width()).filter(is_response).map(|column| table.place_in_file(column)).collect()
}

/// The error for a table that comes with no X, no study and no choice of columns.
pub(super) fn no_roles(table: &Table) -> Error {
    let among = match &table.names {
        Some(names) => format!("among {}", join(names, "and", 24)),
        None => "by their numbers from 1".into(),
    };
    Error::Input(format!(
        "nothing tells which columns of {} are outputs; name them with `--output-columns`, \
         {among}. If it holds only outputs, give the runs' inputs with `-X`, or a study \
         and `--design`",
        table.label()
    ))
}

/// The columns of `y` that hold numbers. Text is an error if the user `has_chosen` it.
pub(super) fn numbers_of(
    y: &Table,
    x: Option<&Points>,
    has_chosen: bool,
    notices: &mut Vec<String>,
) -> Result<Table, Error> {
    let label = y.label();
    for column in 0..y.width() {
        let (Some(words), name) = (y.words(column), y.name(column)) else { continue };
        let is_input = x.is_some_and(|x| match_names(&[&name], &x.names)[0].is_some());
        let is_number = |word: &&String| word.parse::<f64>().is_ok();
        // To leave out a column that has numbers too might lose an output.
        let is_mixed = words.iter().any(|word| is_number(&word)) && !is_remark_name(&name);
        if has_chosen || is_mixed && !is_input {
            return Err(Error::Input(format!(
                "{label}: the output `{name}` holds words, such as \"{}\"; an output must be \
                 numbers, or TRUE and FALSE. If a word marks a failed run, give it to `--missing`",
                words.iter().find(|word| !is_number(word)).map_or("", String::as_str)
            )));
        }
        if !is_input {
            notices.push(text_notice(y, column));
        }
    }
    let numbers = y.filter(|column| y.words(column).is_none());
    if numbers.width() == 0 {
        return Err(no_output(y));
    }
    Ok(numbers)
}

pub(super) fn text_notice(table: &Table, column: usize) -> String {
    format!("{}: the text column \"{}\" was left out", table.label(), table.name(column))
}

pub(super) fn no_output(y: &Table) -> Error {
    Error::Input(format!(
        "{} has no output: each of its columns is an input, text or the runs' numbers; if one \
         table holds both X and Y, name its outputs with `--output-columns`{}",
        y.label(),
        if y.has_sheets() { ". `--sheet` chooses another sheet" } else { "" }
    ))
}
