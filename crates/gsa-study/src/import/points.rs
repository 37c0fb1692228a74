//! X: which of its columns are the inputs.

use std::sync::Arc;

use gsa_stats::Input;
use gsa_tables::match_names;

use super::ids::words_of;
use super::table::Table;
use super::word_columns;
use crate::categories::Categories;
use crate::diagnostic::suggest;
use crate::words::{count, join, list};
use crate::{Error, Study};

/// The points of the runs.
#[derive(Clone)]
pub(crate) struct Points {
    /// One column for each input, in the study's order if there is a study.
    pub(crate) table: Table,
    pub(crate) names: Vec<String>,
    /// The study's input of each column. X need not hold the constants.
    pub(crate) inputs: Vec<usize>,
    pub(super) categories: Categories,
    /// The columns that are no input of the study.
    pub(super) unused: Vec<String>,
    /// How its columns were read.
    pub(super) notices: Vec<String>,
    /// The runs whose lines lack a value, in order.
    incomplete: Arc<[u64]>,
}

impl Points {
    /// Every column of a `table`, as an input that no study states.
    pub(super) fn unstated(mut table: Table, notices: Vec<String>) -> Result<Self, Error> {
        let numbered = |column| format!("x{}", column + 1);
        let names =
            table.names.clone().unwrap_or_else(|| (0..table.width()).map(numbered).collect());
        let words = (0..table.width()).map(|column| word_columns::sort(&mut table, column));
        let categories = names.iter().cloned().zip(words).collect();
        let (inputs, unused, incomplete) = Default::default();
        Self { table, names, inputs, categories, unused, notices, incomplete }.counted()
    }

    /// The columns of a table that are the inputs of a `study`: by name if it has any of their
    /// names.
    pub(super) fn of_study(whole: Table, study: &Study) -> Result<Self, Error> {
        let (all, label, mut notices) = (study.inputs.as_slice(), whole.label(), Vec::new());
        let mut column_of = Self::named_columns(&whole, study);
        let lacking = varying_inputs(study).into_iter().find(|&input| column_of[input].is_none());
        let shifted = lacking.and_then(|input| Shifted::find(&all[input].name, study, &whole));
        if let Some(shifted) = shifted.as_ref().filter(|shifted| shifted.is_plain(study, &whole)) {
            notices.push(format!("{label} has {}, so they were paired in order", shifted.account));
            column_of = shifted.columns.iter().copied().map(Some).collect();
        }
        let (inputs, columns): (Vec<usize>, Vec<usize>) =
            match column_of.iter().any(Option::is_some) {
                true => (0..all.len()).filter_map(|input| Some((input, column_of[input]?))).unzip(),
                false => by_place(&whole, study, &mut notices)?.into_iter().unzip(),
            };
        let unused = (0..whole.width()).filter(|column| !columns.contains(column));
        let unused = Vec::from_iter(unused.map(|column| whole.name(column)));
        if let Some(lacking) = varying_inputs(study).into_iter().find(|i| !inputs.contains(i)) {
            let name = &all[lacking].name;
            let advice = match shifted {
                // To rename one column would give every input another's values.
                Some(Shifted { account, .. }) => format!(
                    "its numbering seems off by one, as it has {account}. Renumber them all, in \
                     one of the two"
                ),
                None if unused.is_empty() => "add it, or leave out the study".into(),
                None => format!("rename one: {}", suggest(name, unused.iter().map(|n| &**n))),
            };
            return Err(Error::Input(format!(
                "{label} has no column for the input `{name}`; {advice}"
            )));
        }
        let names: Vec<String> = inputs.iter().map(|&input| all[input].name.clone()).collect();
        let mut table = whole.select(columns);
        for (column, name) in names.iter().enumerate() {
            notices.extend(word_columns::hold_to(
                &mut table,
                column,
                name,
                study.categories(name),
            )?);
        }
        let (categories, incomplete) = (study.categories.clone(), Arc::default());
        Self { table, names, inputs, categories, unused, notices, incomplete }.counted()
    }

    /// With the runs counted from the first that it has.
    fn counted(self) -> Result<Self, Error> {
        self.counted_from(self.table.id_span().0)
    }

    /// The same points, where run 0 has the id `origin`.
    pub(super) fn counted_from(&self, origin: u64) -> Result<Self, Error> {
        let (mut table, mut incomplete) = (self.table.clone(), Vec::new());
        table.origin = origin;
        let gapped = table.filter(|column| table.extent(column).first_gap.is_some());
        for runs in gapped.run_blocks().take_while(|_| gapped.width() > 0) {
            let values = gapped.read(runs.iter().copied())?;
            let lines = runs.iter().zip(values.chunks_exact(gapped.width()));
            incomplete.extend(lines.filter(|(_, line)| !is_whole(line)).map(|(run, _)| run));
        }
        Ok(Self { table, incomplete: incomplete.into(), ..self.clone() })
    }

    /// Whether the point of a `run` is known.
    pub(super) fn has(&self, run: u64) -> bool {
        self.table.has(run) && self.incomplete.binary_search(&run).is_err()
    }

    /// Whether every run up to its last has a point.
    pub(super) fn is_complete(&self) -> bool {
        self.incomplete.is_empty() && self.table.len() == self.table.run_count()
    }

    /// Whether it has enough of its runs for a design to be sought in them.
    pub(super) fn may_be_design(&self) -> bool {
        self.table.run_count() <= 2 * self.table.len()
    }

    /// The first empty cell, in words.
    pub(super) fn empty_cell(&self) -> Option<String> {
        self.names.iter().enumerate().find_map(|(column, name)| {
            let line = self.table.extent(column).first_gap?;
            Some(format!("{}: `{name}` has no value", self.table.place_of_line(line)))
        })
    }

    /// The runs that have no line, in words.
    pub(super) fn absent_runs(&self) -> Option<String> {
        let (table, runs) = (&self.table, self.table.run_count());
        let absent = (0..runs).filter(|&run| !table.has(run)).take(9);
        (runs > table.len()).then(|| {
            format!(
                "{} lacks {} run(s), beginning with {}",
                table.label(),
                count(runs - table.len()),
                join(absent.map(|run| run + table.origin), "and", 9)
            )
        })
    }

    /// For each input of the `study`, the column of a `table` that has its name.
    pub(super) fn named_columns(table: &Table, study: &Study) -> Vec<Option<usize>> {
        let names = Vec::from_iter(study.inputs.as_slice().iter().map(|input| &input.name));
        match_names(&names, table.names.as_deref().unwrap_or_default())
    }

    /// Whether `table` names every input of the `study` that varies, and so can serve as X.
    pub(super) fn are_in(table: &Table, study: &Study) -> bool {
        let column_of = Self::named_columns(table, study);
        varying_inputs(study).into_iter().all(|input| column_of[input].is_some())
    }

    /// The points of some `runs`, as one column for each input of the `study`. A run without a
    /// point, which counts as failed, has the medians.
    pub(super) fn columns(&self, study: &Study, runs: &[u64]) -> Result<Vec<Vec<f64>>, Error> {
        let (values, width) = (self.table.read(runs.iter().copied())?, self.table.width());
        let column = |(position, input): (usize, &Input)| {
            match self.inputs.iter().position(|&i| i == position) {
                Some(column) => {
                    let median = input.distribution.quantile(0.5);
                    let known = |&value: &f64| if value.is_nan() { median } else { value };
                    values.iter().skip(column).step_by(width).map(known).collect()
                }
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

/// Whether none of these values is that of an absent run or an empty cell.
pub(super) fn is_whole(values: &[f64]) -> bool {
    !values.iter().any(|value| value.is_nan())
}

/// Each input with its column, in a table that has none of the inputs' names.
fn by_place(
    whole: &Table,
    study: &Study,
    notices: &mut Vec<String>,
) -> Result<Vec<(usize, usize)>, Error> {
    let (all, varying, label) = (study.inputs.as_slice(), varying_inputs(study), whole.label());
    let may_be_input = |&c: &usize| whole.words(c).is_none() || !study.categories.is_empty();
    let columns = Vec::from_iter((0..whole.width()).filter(may_be_input));
    let inputs = match columns.len() {
        width if width == all.len() => (0..width).collect(),
        width if width == varying.len() => varying,
        width => {
            return Err(Error::Input(format!(
                "{label} has {width} columns, but the study has {} inputs; give X one column for \
                 each, or a header with their names",
                all.len()
            )));
        }
    };
    if whole.names.is_some() {
        let headings = Vec::from_iter(columns.iter().map(|&column| words_of(&whole.name(column))));
        for (place, &input) in inputs.iter().enumerate() {
            let (name, words) = (&all[input].name, words_of(&all[input].name));
            let holds = |k: &usize| {
                !words.is_empty() && headings[*k].windows(words.len()).any(|w| w == words)
            };
            if let [other] = Vec::from_iter((0..columns.len()).filter(holds))[..]
                && other != place
            {
                return Err(Error::Input(format!(
                    "{label} has no column `{name}`. By its place that input would be `{}`, but \
                     `{}` has part of its name; give the columns the inputs' names",
                    whole.name(columns[place]),
                    whole.name(columns[other])
                )));
            }
        }
        notices.push(format!(
            "{label}: no column has an input's name, so {} were taken for the inputs in \
             their order",
            list(columns.iter().map(|&column| whole.name(column)))
        ));
    }
    Ok(inputs.into_iter().zip(columns).collect())
}

/// Numbered inputs that a table counts from 0 and the study from 1, or the other way round.
struct Shifted {
    /// The column of each.
    columns: Vec<usize>,
    /// Both numberings, in words.
    account: String,
}

impl Shifted {
    /// For the series of the input that a `table` is `lacking`.
    fn find(lacking: &str, study: &Study, table: &Table) -> Option<Self> {
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_ascii_digit())
        }
        let (prefix, names) =
            (stem(lacking), study.inputs.as_slice().iter().map(|i| i.name.as_str()));
        let series = Vec::from_iter(names.filter(|name| stem(name) == prefix && *name != prefix));
        [-1, 1].into_iter().filter(|_| series.len() > 1).find_map(|shift| {
            let shifted = |name: &&str| {
                let digits = &name[prefix.len()..];
                let number = digits.parse::<u64>().ok()?.checked_add_signed(shift)?;
                let width = if digits.starts_with('0') { digits.len() } else { 1 };
                Some(format!("{prefix}{number:0width$}"))
            };
            let shifted: Vec<String> = series.iter().map(shifted).collect::<Option<_>>()?;
            let columns = match_names(&shifted, table.names.as_deref()?);
            let columns: Vec<usize> = columns.into_iter().collect::<Option<_>>()?;
            let last = series.len() - 1;
            let account = format!(
                "`{}` to `{}` where the study has `{}` to `{}`",
                table.name(columns[0]),
                table.name(columns[last]),
                series[0],
                series[last]
            );
            Some(Self { columns, account })
        })
    }

    /// Whether they are all the inputs and all the columns, in one order, which leaves no doubt.
    fn is_plain(&self, study: &Study, table: &Table) -> bool {
        let count = study.inputs.as_slice().len();
        table.width() == count && self.columns.iter().copied().eq(0..count)
    }
}

fn varying_inputs(study: &Study) -> Vec<usize> {
    let factor_of = study.inputs.factor_of();
    (0..factor_of.len()).filter(|&input| factor_of[input].is_some()).collect()
}
