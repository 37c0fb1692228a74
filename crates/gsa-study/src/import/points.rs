//! X: which of its columns are the inputs.

use gsa_stats::Input;

use super::table::Table;
use crate::diagnostic::suggest;
use crate::words::{count, join, list};
use crate::{Error, Study};

/// The points of the runs, with every run from 0 on.
pub(crate) struct Points {
    /// One column for each input, in the study's order if there is a study.
    pub(crate) table: Table,
    pub(crate) names: Vec<String>,
    /// The study's input of each column. X need not hold the constants.
    pub(crate) inputs: Vec<usize>,
    /// The columns that are no input of the study.
    pub(super) unused: Vec<String>,
}

impl Points {
    pub(super) fn new(
        mut whole: Table,
        study: Option<&Study>,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let (label, (first, last)) = (whole.label().to_owned(), whole.id_span());
        whole.origin = first;
        if last - first >= whole.len() {
            let missing = (0..last - first).filter(|&run| !whole.has(run)).take(9);
            return Err(Error::Input(format!(
                "{label} lacks {} run(s), beginning with {}; X needs every run, and a failed one \
                 is NA in Y",
                count(last - first + 1 - whole.len()),
                join(missing.map(|run| run + first), "and", 9)
            )));
        }
        if first > 0 {
            notices.push(format!(
                "{label}: the runs are numbered from {first}, but warnings count them from 0"
            ));
        }
        let points = match study {
            Some(study) => Self::of_study(&whole, study, notices)?,
            None => {
                let numbered = || (1..=whole.width()).map(|k| format!("x{k}")).collect();
                let names = whole.names.clone().unwrap_or_else(numbered);
                Self { table: whole, names, inputs: Vec::new(), unused: Vec::new() }
            }
        };
        for (column, name) in points.names.iter().enumerate() {
            if let Some(line) = points.table.extent(column).first_gap {
                return Err(Error::Input(format!(
                    "{}: `{name}` has no value; X needs every input of every run, and a failed run \
                     is NA in Y",
                    points.table.place_of_line(line)
                )));
            }
        }
        Ok(points)
    }

    fn of_study(whole: &Table, study: &Study, notices: &mut Vec<String>) -> Result<Self, Error> {
        let (all, label) = (study.inputs.as_slice(), whole.label());
        let header = whole.names.as_deref().unwrap_or_default();
        let column_of = |input: usize| header.iter().position(|name| *name == all[input].name);
        let varying = varying_inputs(study);
        let by_name: Vec<_> = (0..all.len()).filter_map(|i| Some((i, column_of(i)?))).collect();
        let is_unused = |name: &&String| all.iter().all(|input| input.name != **name);
        let mut unused: Vec<String> = header.iter().filter(is_unused).cloned().collect();

        let (inputs, columns): (Vec<usize>, Vec<usize>) = if !by_name.is_empty() {
            if let Some(&lacking) = varying.iter().find(|&&input| column_of(input).is_none()) {
                let name = &all[lacking].name;
                let advice = match unused.is_empty() {
                    true => "add it, or leave out the study".into(),
                    false => format!("rename one: {}", suggest(name, unused.iter().map(|n| &**n))),
                };
                return Err(Error::Input(format!(
                    "{label} has no column for the input `{name}`; {advice}"
                )));
            }
            by_name.into_iter().unzip()
        } else {
            let inputs = match whole.width() {
                width if width == all.len() => (0..width).collect(),
                width if width == varying.len() => varying,
                width => {
                    return Err(Error::Input(format!(
                        "{label} has {width} columns, but the study has {} inputs; give X one \
                         column for each, or a header with their names",
                        all.len()
                    )));
                }
            };
            if !unused.is_empty() {
                notices.push(format!(
                    "{label}: no column has an input's name, so {} were taken for the inputs in \
                     their order",
                    list(unused.drain(..))
                ));
            }
            inputs.into_iter().zip(0..).unzip()
        };
        let names = inputs.iter().map(|&input| all[input].name.clone()).collect();
        Ok(Self { table: whole.select(columns), names, inputs, unused })
    }

    /// Whether `table` names every input of the `study` that varies, and so can serve as X.
    pub(super) fn are_in(table: &Table, study: &Study) -> bool {
        let header = table.names.as_deref().unwrap_or_default();
        varying_inputs(study).iter().all(|&i| header.contains(&study.inputs.as_slice()[i].name))
    }

    /// The points of some `runs`, as one column for each input of the `study`.
    pub(super) fn columns(&self, study: &Study, runs: &[u64]) -> Result<Vec<Vec<f64>>, Error> {
        let (values, width) = (self.table.read(runs.iter().copied())?, self.table.width());
        let column = |(position, input): (usize, &Input)| {
            match self.inputs.iter().position(|&i| i == position) {
                Some(column) => values.iter().skip(column).step_by(width).copied().collect(),
                // X may leave out a constant.
                None => vec![input.distribution.mean(); runs.len()],
            }
        };
        Ok(study.inputs.as_slice().iter().enumerate().map(column).collect())
    }

    /// The columns that hold more than one value.
    pub(super) fn varying_columns(&self) -> Vec<usize> {
        let varies =
            |&column: &usize| self.table.extent(column).low < self.table.extent(column).high;
        (0..self.table.width()).filter(varies).collect()
    }
}

fn varying_inputs(study: &Study) -> Vec<usize> {
    let factor_of = study.inputs.factor_of();
    (0..factor_of.len()).filter(|&input| factor_of[input].is_some()).collect()
}
