//! The study that a table implies: each input has the distribution seen in its column.

mod dependence;
mod marginal;
pub(super) mod stand_ins;

use gsa_stats::{Dataset, Halves};
use serde_json::{Map, Value as Json, json};

use super::foreign::Shape;
use super::points::Points;
use crate::remarks::Remarks;
use crate::words::{count, join, list};
use crate::{Draft, Error, Study, Warning};

/// A study of a table's columns.
pub(super) struct Observed {
    pub(super) study: Study,
    /// The column of X of each of its inputs.
    pub(super) columns: Vec<usize>,
    /// How far its inputs may be from those that the runs were drawn from.
    pub(super) halves: Halves,
    pub(super) remarks: Remarks,
}

/// Refuses an `x` whose columns cannot be the inputs of an analysis.
pub(super) fn check(x: &Points) -> Result<(), Error> {
    let (label, runs, width) = (x.table.label(), x.table.len(), x.table.width() as u64);
    match x.varying_columns().len() {
        varying @ ..2 => Err(Error::Input(format!(
            "{label} has {varying} column(s) of inputs whose values vary, so there is no variance \
             to share out; X needs one column for each input and one line for each run"
        ))),
        _ if width > runs => Err(Error::Input(format!(
            "{label} has {} lines of {} columns. If its columns are the runs, transpose it; \
             otherwise choose fewer with `--input-columns`, or state the inputs in a study",
            count(runs),
            count(width)
        ))),
        _ => Ok(()),
    }
}

/// Completes a `draft` that has no inputs with those of `x`, whose values are these `columns`.
pub(super) fn study(
    mut draft: Draft,
    x: &Points,
    columns: &[Vec<f64>],
    shape: Shape,
) -> Result<Observed, Error> {
    let (leaders, mut remarks) = (dependence::leaders(columns), Remarks::default());
    let kept = Vec::from_iter((0..columns.len()).filter(|&column| leaders[column] == column));
    let (mut inputs, mut varying, mut constant) = (Map::new(), Vec::new(), Vec::new());
    let mut long_tailed = Vec::new();
    for &column in &kept {
        let name = &x.names[column];
        let (distribution, description) = marginal::of(&columns[column], x.categories.of(name))
            .map_err(|error| Error::Input(format!("input `{name}`: {error}")))?;
        remarks.warnings.extend(alike_but_for_case(name, x.categories.of(name)));
        let alike = (0..columns.len()).filter(|&other| leaders[other] == column);
        let alike = Vec::from_iter(alike.map(|other| x.names[other].as_str()));
        let group = (alike.len() > 1).then(|| alike.join("+"));
        if let Some(group) = &group {
            remarks.note(format!(
                "{} move together in every run, so they count as one input, {group}, with the \
                 values of {name}.",
                list(&alike)
            ));
        }
        if !distribution.is_discrete() && marginal::has_long_tail(&columns[column]) {
            long_tailed.push(name);
        }
        if distribution.as_constant().is_some() { &mut constant } else { &mut varying }
            .push(column);
        inputs.insert(
            name.clone(),
            json!({ "dist": "custom", "description": description, "group": group }),
        );
        draft = draft.with_distribution(name, distribution);
    }
    let names = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&column| &x.names[column]));
    let label = x.table.label();
    if !constant.is_empty() {
        remarks
            .note(format!("Constant in {label}, and so not analysed: {}.", list(names(&constant))));
    }
    if !long_tailed.is_empty() {
        remarks.warn("long-tail", format!(
            "A long tail is seen only in part in {}. If an output follows such a column that far, \
             its share may be too low, and by more than its interval says. A study can state the \
             true distribution.",
            list(long_tailed)
        ));
    }
    // Runs that share draws look correlated far more often than independent ones.
    let may_fit_copula = shape == Shape::Scattered && !draft.has_dependence();
    if may_fit_copula {
        let values = varying.iter().map(|&column| columns[column].clone()).collect();
        if let Some((table, warning)) = dependence::fit(&names(&varying), values)? {
            draft = draft.with_table("dependence", &table);
            remarks.warnings.push(warning);
        }
    }
    let mut study = draft.with_table("inputs", &Json::Object(inputs)).build()?;
    study.categories = x.categories.clone();
    study.notices.clear();
    // No file could state these inputs. The result describes them among its distributions.
    if let Some(tables) = study.json.as_object_mut() {
        tables.shift_remove("inputs");
    }
    let points = Dataset::new(kept.iter().map(|&c| columns[c].clone()).collect(), Vec::new())?;
    let halves = points.halves(&study.inputs, may_fit_copula)?;
    remarks.notes.insert(0, format!(
        "No study states the inputs, so each has the distribution seen in its column of {label}: \
         {}. Columns that are not plainly correlated count as independent. {}",
        join(names(&varying), "and", 12),
        allowance(&halves)
    ));
    Ok(Observed { study, columns: kept, halves, remarks })
}

/// What the intervals allow for the error of the inputs.
fn allowance(halves: &Halves) -> &'static str {
    if halves.is_random {
        "The intervals allow for the chance in which values were drawn. A study that states the true \
         distributions removes that error, which is often the largest."
    } else {
        "The values are spread evenly, as by a Latin hypercube or a grid, so those distributions are \
         taken to be exact or nearly so."
    }
}

/// Tells of two of an `input`'s `words` that may be one category, mistyped.
fn alike_but_for_case(input: &str, words: &[String]) -> Option<Warning> {
    let mut pairs = (0..words.len()).flat_map(|b| (0..b).map(move |a| (&words[a], &words[b])));
    let (a, b) = pairs.find(|(a, b)| a.to_lowercase() == b.to_lowercase())?;
    let message =
        format!("In `{input}`, {a} and {b} differ only in case, but count as two categories.");
    Some(Warning::new("file-form", message))
}
