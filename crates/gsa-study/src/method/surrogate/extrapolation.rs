//! Whether inputs that were taken from a table's columns describe its runs.
//!
//! If they do, the surrogate's mean and variance over them are those of the runs. If they reach
//! into a corner that holds no run, as a copula does where runs failed, the surrogate can only
//! guess there, and held-out runs do not show it.

use crate::method::evidence::RunTable;
use crate::method::request::Request;
use crate::words::{about, list};
use crate::{OutputResult, Warning};

/// A difference counts from so many standard errors of the runs' own moments, if it is also this
/// part of the variance, or half that of the standard deviation.
const STANDARD_ERRORS: f64 = 4.0;
const NOTABLE: f64 = 0.3;

pub(super) fn warning(
    request: &Request,
    table: &RunTable,
    outputs: &[OutputResult],
) -> Option<Warning> {
    let named = outputs
        .iter()
        .zip(&table.outputs)
        .filter_map(|(output, values)| Some((&output.name, difference(output, values)?)));
    let named =
        list(request.gather(named, |_| 0.0).iter().map(|(name, how)| format!("{name} ({how})")));
    let message = format!(
        "Over the inputs' fitted distribution, the surrogate differs from the runs themselves in \
         {named}. So that distribution reaches where no run lies, and these indices may be less sure \
         than their intervals say. Keep to ranges in which runs succeed, or add runs."
    );
    (!named.is_empty()).then(|| Warning::new("extrapolation", message))
}

fn difference(output: &OutputResult, values: &[f64]) -> Option<String> {
    // A constant output has no surrogate.
    output.surrogate?;
    let kept = Vec::from_iter(values.iter().copied().filter(|y| y.is_finite()));
    let n = kept.len() as f64;
    let mean = kept.iter().sum::<f64>() / n;
    let sd = (kept.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / n).sqrt();
    let kurtosis = kept.iter().map(|y| ((y - mean) / sd).powi(4)).sum::<f64>() / n;
    let (ratio, shift) = (output.variance.estimate / (sd * sd), (output.mean.estimate - mean) / sd);
    if (ratio - 1.0).abs() > NOTABLE.max(STANDARD_ERRORS * ((kurtosis - 1.0) / n).sqrt()) {
        return Some(format!("{} times their variance", about(ratio)));
    }
    (shift.abs() > (NOTABLE / 2.0).max(STANDARD_ERRORS / n.sqrt()))
        .then(|| format!("{} standard deviations from their mean", about(shift.abs())))
}
