//! Reading X and Y, and telling the user how they were read.

use std::collections::HashSet;

use rayon::prelude::*;

use super::data::Data;
use super::outputs::Outputs;
use super::points::Points;
use super::table::Table;
use crate::remarks::Remarks;
use crate::words::list;
use crate::{Error, Study, Warning, Watch};

/// Reads X and the tables of Y. Without X, a table of Y that holds the study's inputs serves as it.
pub(super) fn load(
    x: Option<&Data>,
    y: &[Data],
    study: Option<&Study>,
    watch: &Watch,
    notices: &mut Vec<String>,
) -> Result<(Option<Points>, Vec<Table>), Error> {
    if y.is_empty() {
        return Err(Error::Input("there is no Y; give the outputs of the runs".into()));
    }
    let inputs = study.iter().flat_map(|study| study.inputs.as_slice()).map(|input| &input.name);
    let outputs = study.iter().flat_map(|study| &study.model).flat_map(|model| &model.output_names);
    let known: Vec<&str> = inputs.chain(outputs).map(String::as_str).collect();

    let all: Vec<&Data> = y.iter().chain(x).collect();
    let parsed: Vec<_> = all.into_par_iter().map(|data| data.load(watch)).collect();
    let tables = parsed.into_iter().map(|table| Table::new(table?, &known, notices));
    let mut y = tables.collect::<Result<Vec<_>, _>>()?;
    let x = match (x, &y[..]) {
        (Some(_), _) => y.pop(),
        (None, [both]) if study.is_some_and(|study| Points::are_in(both, study)) => {
            Some(both.clone())
        }
        (None, _) => None,
    };
    Ok((x.map(|x| Points::new(x, study, notices)).transpose()?, y))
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
    let Error::Input(message) = error else { return error };
    Error::Input(distinct(notices).fold(message, |all, notice| all + "\nnote: " + notice))
}

pub(super) fn as_warnings(notices: &[String]) -> Remarks {
    distinct(notices).map(|notice| Warning::new("file-form", notice)).collect()
}

/// A file that is both X and Y gives each of its notices twice.
fn distinct(notices: &[String]) -> impl Iterator<Item = &String> {
    let mut seen = HashSet::new();
    notices.iter().filter(move |&notice| seen.insert(notice))
}
