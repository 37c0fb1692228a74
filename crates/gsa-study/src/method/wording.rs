//! Sentences that several methods need.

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

/// "12 terms explain 97% of the variance".
pub(super) fn chaos_fit(terms: usize, r_squared: f64) -> String {
    let subject = if terms == 1 { "term explains" } else { "terms explain" };
    format!("{terms} {subject} {} of the variance", explained(r_squared))
}

/// The warning for `constant` outputs, if there are any.
pub(super) fn no_variance(constant: &[&String]) -> Option<Warning> {
    let message =
        format!("No variance was seen in {}, so there are no shares to give.", list(constant));
    (!constant.is_empty()).then(|| Warning::new("no-variance", message))
}
