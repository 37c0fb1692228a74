//! Sentences that several methods need.

use std::collections::HashSet;

use gsa_stats::predicts_failure;

use super::request::Request;
use crate::words::{about, count, list, number, percent};
use crate::{Entry, Finding, Kind, OutputResult, Series, Warning};

/// Values that are this near, as a part of their size, may be equal but for rounding.
const ROUNDING: f64 = 1e-9;

/// An R² as a percentage, with the digits that tell it from 100%.
pub(super) fn explained(r_squared: f64) -> String {
    match 1.0 - r_squared {
        ..1e-8 => "over 99.999999%".into(),
        1.0.. => "none".into(),
        rest => {
            format!("{:.*}%", (-1.0 - rest.log10().floor()).max(0.0) as usize, 100.0 * r_squared)
        }
    }
}

/// The factor whose interval lies above those of all other `entries`, or else those that overlap with
/// it. The sentence has this `opening`.
pub(super) fn leading_by_intervals(
    kind: Kind<'_>,
    entries: &[Entry],
    opening: &str,
) -> Option<Finding> {
    let mut ranked = Vec::from_iter(entries.iter().filter(|entry| entry.value.high.is_finite()));
    ranked.sort_by(|a, b| b.value.estimate.total_cmp(&a.value.estimate));
    let top = ranked.first().filter(|_| ranked.len() == entries.len() && entries.len() > 1)?.value;
    ranked.retain(|entry| entry.value.high >= top.low * (1.0 - ROUNDING));
    let names = Vec::from_iter(ranked.iter().flat_map(|entry| entry.inputs.clone()));
    let value = if matches!(kind, Kind::Index(_)) { percent } else { about }(top.estimate);
    let kind = kind.phrase();
    let message = match &names[..] {
        [only] => format!("{opening}{only} matters most: its {kind} is {value}."),
        _ => format!(
            "{opening}{} lead, in an order that these runs do not settle; the largest {kind} is {value}.",
            list(&names)
        ),
    };
    Some(Finding::new("leading", names, message))
}

/// The warning for `constant` outputs, if there are any. It is usual for a series to have some such
/// points, as at its start.
pub(super) fn no_variance(request: &Request, constant: &[&String]) -> Option<Warning> {
    let is_constant = HashSet::<&String>::from_iter(constant.iter().copied());
    let varying =
        request.series.iter().filter(|s| s.output_names().any(|y| !is_constant.contains(y)));
    let usual = HashSet::<&String>::from_iter(varying.flat_map(Series::output_names));
    let names = request.list_outputs(constant.iter().copied().filter(|y| !usual.contains(y)));
    let message = format!("No variance was seen in {names}, so there are no shares to give.");
    (!names.is_empty()).then(|| Warning::new("no-variance", message))
}

/// The warning for a model that is said to be noisy, but whose repeats all agree.
pub(super) fn no_noise(request: &Request, outputs: &[OutputResult]) -> Option<Warning> {
    let shares = Vec::from_iter(outputs.iter().filter_map(|output| output.noise));
    let is_absent = !shares.is_empty() && shares.iter().all(|share| share.estimate == 0.0);
    let message = "Every repeat gave the same outputs as its run. If the model fixes a seed of its \
                   own, these are the indices of that one seed: give it each run's. If it has no \
                   noise, leave out `--noisy`, and spare the repeats.";
    (request.settings.noisy && is_absent).then(|| Warning::new("no-noise", message))
}

pub(super) fn precision_not_reached(budget: u64, half_width: f64, precision: f64) -> Warning {
    let message = format!(
        "The budget of {} runs ended with a half-width of {half_width:.2e}, above the precision of \
         {}; raise `max_runs`.",
        count(budget),
        number(precision)
    );
    Warning::new("precision-not-reached", message)
}

/// Which inputs set the `failed` points apart from a `fair` sample, as a sentence to append.
pub(super) fn failure_pattern(request: &Request, failed: &[Vec<f64>], fair: &[Vec<f64>]) -> String {
    // Categories have no order, so each is a column of its own, which is 1 or 0.
    let columns = (0..request.input_names.len()).flat_map(|input| {
        let places = 0..request.words_of(input).len();
        let number = places.is_empty().then_some((input, None));
        places.map(move |place| (input, Some(place as f64))).chain(number)
    });
    let columns = Vec::from_iter(columns);
    let spread = |points: &[Vec<f64>]| -> Vec<Vec<f64>> {
        // An absent run has no point.
        let known = points.iter().filter(|point| point.iter().all(|x| x.is_finite()));
        let value = |point: &[f64], (input, word): (usize, Option<f64>)| {
            word.map_or(point[input], |word| f64::from(point[input] == word))
        };
        known.map(|point| columns.iter().map(|&column| value(point, column)).collect()).collect()
    };
    let side = |(column, is_high): (usize, bool)| match columns[column] {
        (input, Some(word)) => is_high.then(|| request.setting(input, word)),
        (input, None) => {
            Some(format!("{} {}", if is_high { "high" } else { "low" }, request.input_names[input]))
        }
    };
    let failed = spread(failed);
    match list(predicts_failure(&failed, &spread(fair)).into_iter().filter_map(side)) {
        _ if failed.is_empty() => String::new(),
        found if found.is_empty() => " No single input is shown to predict failure.".into(),
        found => format!(" Failures go with {found}."),
    }
}
