//! Parsing the files of X and Y.

use gsa_tables::{ReadOptions, match_names};
use rayon::prelude::*;

use super::data::Data;
use super::ids::is_id_name;
use super::markers::Missing;
use super::parsed::{ParsedTable, Reading};
use super::selection::Header;
use crate::words::list;
use crate::{Error, RunOptions, Study, TableOptions};

/// Parses `all` the files, of which the first is X if it `has_x`, and settles their headers.
pub(super) fn parse(
    all: &[&Data],
    has_x: bool,
    study: Option<&Study>,
    options: &RunOptions,
    notices: &mut Vec<String>,
) -> Result<Vec<ParsedTable>, Error> {
    let TableOptions { sheets, ignore_columns: ignored, missing, .. } = &options.tables;
    if sheets.len() > 1 && sheets.len() != all.len() {
        return Err(Error::Input(format!(
            "`--sheet` is given {} times for {} file(s); give it once, or once for each, X first",
            sheets.len(),
            all.len()
        )));
    }
    let has_words = |name: &&str| study.is_some_and(|study| !study.categories(name).is_empty());
    let categorical = &Vec::from_iter(input_names(study).filter(has_words));
    let parse = |(file, data): (usize, &&Data)| {
        let mut how = ReadOptions::default();
        how.sheet = sheets.get(file).or(sheets.first()).cloned();
        (how.missing, how.keep_text) = (Missing::words(missing), true);
        data.load(&Reading { options: how, ignored, categorical, watch: &options.watch })
    };
    let parsed: Vec<_> = all.par_iter().enumerate().map(parse).collect();
    let mut parsed = parsed.into_iter().collect::<Result<Vec<_>, _>>()?;
    notices.extend(parsed.iter().flat_map(|table| &table.notices).cloned());
    if !sheets.is_empty() && !parsed.iter().any(|table| table.has_sheets) {
        let labels = list(parsed.iter().map(|table| &table.label));
        notices.push(format!("`--sheet` had no effect, as there are no sheets in {labels}"));
    }
    settle_first_lines(&mut parsed, has_x, notices)?;
    for table in parsed.iter_mut().filter(|table| table.names.is_none()) {
        let is_header = |names: &Vec<String>| is_expected(names, study, &options.tables);
        table.names = table.commented_names.take().filter(is_header);
    }
    Ok(parsed)
}

pub(super) fn input_names(study: Option<&Study>) -> impl Iterator<Item = &str> {
    study.into_iter().flat_map(|study| study.inputs.as_slice()).map(|input| input.name.as_str())
}

/// The names of a study's inputs and outputs.
pub(super) fn known_names(study: Option<&Study>) -> Vec<&str> {
    let outputs = study.into_iter().flat_map(|study| &study.model).flat_map(|m| &m.output_names);
    input_names(study).chain(outputs.map(String::as_str)).collect()
}

/// Whether the words of a comment are `names`, and not prose.
fn is_expected(names: &[String], study: Option<&Study>, chosen: &TableOptions) -> bool {
    let header = Header { names: Some(names), width: names.len() };
    let lists = [&chosen.input_columns, &chosen.output_columns, &chosen.ignore_columns];
    let inputs = match_names(&Vec::from_iter(input_names(study)), names);
    match_names(names, &known_names(study)).iter().all(Option::is_some)
        || inputs.len() > 1 && inputs.iter().all(Option::is_some)
        || names.iter().any(|name| is_id_name(name))
        || lists.into_iter().any(|entries| header.is_named_in(entries))
}

/// A first line of whole numbers is a header if its table has one line more than the other of X
/// and Y.
fn settle_first_lines(
    parsed: &mut [ParsedTable],
    has_x: bool,
    notices: &mut Vec<String>,
) -> Result<(), Error> {
    let sure_len = |table: &ParsedTable| table.doubtful_header.is_none().then_some(table.len);
    let lengths = Vec::from_iter(parsed.iter().map(sure_len));
    for (file, table) in parsed.iter_mut().enumerate() {
        let Some(cells) = table.doubtful_header.as_ref().map(list) else { continue };
        let other = has_x.then(|| lengths[usize::from(file == 0)]).flatten();
        let (label, is_header) = (&table.label, other == Some(table.len - 1));
        if is_header {
            notices.push(format!(
                "{label} has one line too many, so its first, {cells}, was taken for a header"
            ));
        } else if other != Some(table.len) {
            notices.push(format!(
                "{label}: the first line, {cells}, was taken for a run; if it is a header, begin \
                 its names with a letter"
            ));
        }
        table.settle_first_line(is_header)?;
    }
    Ok(())
}
