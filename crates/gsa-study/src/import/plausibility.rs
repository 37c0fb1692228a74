//! Results that cannot be true, and what is likely to have caused them.

use gsa_stats::{Contrast, Index};

use super::alignment::{likelier_length, outputs_across_rows, unrelated_outputs};
use super::layout::Order;
use super::own::arrangement;
use super::source::Imported;
use crate::design::DesignName;
use crate::words::list;
use crate::{Error, Outcome, OutputResult, Scale, Study, Warning};

/// An index is out of bounds if it is so by this share, and by so many standard errors.
const LEAST_EXCESS: f64 = 0.1;
const STANDARD_ERRORS: f64 = 5.0;
/// With fewer rows the standard errors are too rough, and a warning says so.
const FEWEST_ROWS: u64 = 32;

/// Warns of signs that the outputs do not belong to the runs that they were taken for.
pub(super) fn warning(
    runs: &Imported<'_>,
    study: Option<&Study>,
    outcome: &Outcome,
) -> Result<Option<Warning>, Error> {
    if let (None, Some(study)) = (runs.x, study)
        && let Some(warning) = other_design(runs, study)?
    {
        return Ok(Some(warning));
    }
    let cause = match runs.x {
        None => {
            "The runs are probably of another design than `--design` says, or in another order; \
             give their inputs with `-X`."
        }
        Some(_) if runs.y.all_have_ids() => {
            "The runs of Y are probably not numbered as those of X are; check that."
        }
        Some(_) => {
            "The lines of Y are probably not in the order of X; check that, or add a `run` column."
        }
    };
    // Where repeats have measured a noise that leaves the inputs some part, that is the cause.
    let is_noise =
        |output: &OutputResult| output.noise.is_some_and(|x| x.high < 1.0 - LEAST_EXCESS);
    let is_noise = outcome.result.outputs.iter().all(is_noise);
    let unrelated = if is_noise { Vec::new() } else { unrelated_outputs(runs)? };
    if !unrelated.is_empty() {
        return Ok(Some(Warning::new(
            "unrelated-outputs",
            format!(
                "In {}, runs that share most inputs are no more alike than any others, so every \
                 total is near 1. {cause} Otherwise the model's own noise drowns its inputs.",
                list(unrelated)
            ),
        )));
    }
    let outputs = outcome.result.outputs.iter().enumerate();
    let impossible =
        outputs.filter_map(|(k, output)| Some((&output.name, impossibility(outcome, k)?)));
    let (names, faults): (Vec<_>, Vec<_>) = impossible.unzip();
    if let Some(fault) = faults.first() {
        return Ok(Some(Warning::new(
            "impossible-indices",
            format!("The indices of {} cannot be true: {fault}. {cause}", list(names)),
        )));
    }
    let across = list(outputs_across_rows(runs)?);
    Ok((!across.is_empty()).then(|| Warning::new("shifted-outputs", format!(
        "In {across}, the last run of each row is like the first of the next, though they should \
         share no input. {cause}"
    ))))
}

/// For outputs that come without X, and fall into the rows of another design than the stated one.
fn other_design(runs: &Imported<'_>, study: &Study) -> Result<Option<Warning>, Error> {
    use DesignName::{Full, Pairs, Permutation, Radial, Saltelli};
    let with_length = |design| Some((design, arrangement(study, design).ok()?.len));
    let (designs, lengths): (Vec<_>, Vec<_>) =
        [Radial, Saltelli, Permutation, Pairs, Full].into_iter().filter_map(with_length).unzip();
    if runs.layout.arrangement.order != Order::Rows {
        return Ok(None);
    }
    let Some(len) = likelier_length(runs, &lengths)? else { return Ok(None) };
    let design = designs.iter().zip(&lengths).find(|(_, length)| **length == len);
    Ok(design.map(|(design, _)| Warning::new("other-design", format!(
        "The outputs seem to fall into rows of {len} runs, and not of {}. If so, these indices are \
         wrong: try `--design {}`, or give the runs' inputs with `-X`.",
        runs.layout.arrangement.len,
        design.name()
    ))))
}

/// A bound on the indices of independent inputs that an `output` is shown to break.
fn impossibility(outcome: &Outcome, output: usize) -> Option<String> {
    let (result, shares) = (&outcome.result, outcome.analysis.output(output).ok()?);
    let own = &result.outputs[output];
    let (first, total) = (own.lists.get(Index::FirstOrder)?, own.lists.get(Index::Total)?);
    if result.dependent || result.n < FEWEST_ROWS {
        return None;
    }
    let is_shown = |excess: f64, se: f64| excess > LEAST_EXCESS.max(STANDARD_ERRORS * se);
    let all =
        (0..first.len()).fold(Contrast::default(), |sum, j| sum.plus(1.0, Index::FirstOrder, &[j]));
    let sum = shares.contrast(&all).ok()?;
    if is_shown(sum.value - 1.0, sum.se) {
        return Some(format!("the first-order indices sum to {:.2}, past 1", sum.value));
    }
    let unit = if result.scale == Scale::Share { 1.0 } else { own.variance.estimate };
    first.iter().zip(total).find_map(|(first, total)| {
        let name = list(&first.inputs);
        let [(s, s_se), (t, t_se)] =
            [first, total].map(|e| (e.value.estimate / unit, e.value.se / unit));
        let fault = match () {
            () if is_shown(s - t, s_se.hypot(t_se)) => "first-order index above its total",
            () if is_shown(-s, s_se) => "first-order index below 0",
            () if is_shown(t - 1.0, t_se) => "total index above 1",
            () => return None,
        };
        Some(format!("{name} has a {fault}"))
    })
}
