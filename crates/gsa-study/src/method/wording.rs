//! Sentences that several methods need.

use gsa_stats::predicts_failure;

use super::request::Request;
use crate::Warning;
use crate::words::list;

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

/// The warning for `constant` outputs, if there are any.
pub(super) fn no_variance(constant: &[&String]) -> Option<Warning> {
    let message =
        format!("No variance was seen in {}, so there are no shares to give.", list(constant));
    (!constant.is_empty()).then(|| Warning::new("no-variance", message))
}

/// Which inputs set the `failed` points apart from a `fair` sample, as a sentence to append.
pub(super) fn failure_pattern(request: &Request, failed: &[Vec<f64>], fair: &[Vec<f64>]) -> String {
    let side = |(input, is_high): (usize, bool)| {
        format!("{} {}", if is_high { "high" } else { "low" }, request.input_names[input])
    };
    match predicts_failure(failed, fair) {
        found if found.is_empty() => " No single input is shown to predict failure.".into(),
        found => format!(" Failures go with {}.", list(found.into_iter().map(side))),
    }
}
