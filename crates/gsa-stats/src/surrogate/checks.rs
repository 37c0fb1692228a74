//! A chaos's indices hold for the stated distributions, so its runs must come from those.

use crate::chance::Chance;
use crate::{Distribution, Error, Inputs};

/// The most values of an input that are compared with its distribution.
const COMPARED_VALUES: usize = 4096;
/// A fair sample fails each comparison about once in e^this times.
const SURPRISE: f64 = 18.0;
/// How far a value may be off for having been printed with six digits.
const PRINTED: f64 = 1e-5;

pub(super) fn check_independence(inputs: &Inputs, key: &'static str) -> Result<(), Error> {
    if !inputs.has_correlation() {
        return Ok(());
    }
    let problem = "needs independent inputs, inside groups too, since only then are the indices of a \
                   polynomial chaos known; leave it out";
    Err(Error::option(key, problem))
}

/// Returns the number of points.
pub(super) fn check_columns(inputs: &Inputs, points: &[Vec<f64>]) -> Result<usize, Error> {
    let (inputs, runs) = (inputs.as_slice().len(), points.first().map_or(0, Vec::len));
    let is_sound = |column: &Vec<f64>| column.len() == runs && column.iter().all(|x| x.is_finite());
    if points.len() == inputs && points.iter().all(is_sound) {
        return Ok(runs);
    }
    Err(Error::Mismatch(format!(
        "the points must be {inputs} equally long columns of finite numbers, one for each input"
    )))
}

/// Refuses points that are plainly not from the inputs' distributions. Those `stride` apart are
/// taken to be independent.
pub(super) fn check_drawn(
    inputs: &Inputs,
    points: &[Vec<f64>],
    stride: usize,
) -> Result<(), Error> {
    let varying = inputs.as_slice().iter().zip(points);
    for (input, column) in varying.filter(|(input, _)| input.distribution.as_constant().is_none()) {
        let rows = column.len().div_ceil(stride);
        let mut values: Vec<f64> = match rows > COMPARED_VALUES {
            true => {
                let mut chance = Chance::keyed(0);
                (0..COMPARED_VALUES)
                    .map(|_| column[(chance.score() * rows as f64) as usize * stride])
                    .collect()
            }
            false => column.iter().step_by(stride).copied().collect(),
        };
        values.sort_by(f64::total_cmp);
        if let Some((least, most)) = values.first().zip(values.last())
            && !could_be_from(&input.distribution, &values)
        {
            return Err(Error::Mismatch(format!(
                "the values of `{}`, from {least} to {most}, do not follow its stated distribution, \
                 which a polynomial chaos relies on; state the one that they were drawn from",
                input.name
            )));
        }
    }
    Ok(())
}

/// Refuses points in which two of the `chosen` inputs plainly rise or fall together. A fit to them
/// could validate well, and yet give the effect of one to the other.
pub(super) fn check_uncorrelated(
    inputs: &Inputs,
    points: &[Vec<f64>],
    chosen: &[usize],
) -> Result<(), Error> {
    let inputs = inputs.as_slice();
    let centred_scores = |&input: &usize| -> Vec<f64> {
        let scores = inputs[input].distribution.cdfs(&points[input]);
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        scores.iter().map(|score| score - mean).collect()
    };
    let scores: Vec<Vec<f64>> = chosen.iter().map(centred_scores).collect();
    let surprise = SURPRISE + 2.0 * (chosen.len() as f64).ln();
    for (j, right) in scores.iter().enumerate() {
        // A uniform score has a variance of 1/12.
        let is_tied = |left: &Vec<f64>| {
            let sum: f64 = left.iter().zip(right).map(|(a, b)| 12.0 * a * b).sum();
            sum * sum > 2.0 * surprise * right.len() as f64
        };
        if let Some(i) = scores[..j].iter().position(is_tied) {
            let [a, b] = [i, j].map(|k| &inputs[chosen[k]].name);
            return Err(Error::Mismatch(format!(
                "the values of `{a}` and `{b}` are correlated, but a polynomial chaos needs runs \
                 whose inputs were drawn independently"
            )));
        }
    }
    Ok(())
}

/// Kolmogorov's test of some `sorted` values, and a test of how far they reach into each tail.
fn could_be_from(distribution: &Distribution, sorted: &[f64]) -> bool {
    let n = sorted.len() as f64;
    let shifted = |by: f64| -> Vec<f64> {
        sorted.iter().map(|x| x + by * (x.abs() + f64::MIN_POSITIVE)).collect()
    };
    let [below, up_to] = [-PRINTED, PRINTED].map(|by| distribution.cdfs(&shifted(by)));
    let gap = |k: usize| f64::max(below[k] - k as f64 / n, (k + 1) as f64 / n - up_to[k]);
    let last = sorted.len() - 1;
    let is_inside = up_to[0] > 0.0 && below[last] < 1.0;
    let reaches_tails = n * below[0].max(1.0 - up_to[last]) < SURPRISE;
    is_inside && reaches_tails && (0..=last).all(|k| gap(k) <= (SURPRISE / 2.0 / n).sqrt())
}
