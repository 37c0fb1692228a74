//! Totals that all stand on one floor, as they do for a noisy model whose runs have no repeats.
//!
//! Noise passes for an interaction of all the inputs together. It adds the same share to every total
//! and to the total interaction of every pair, which a real model's interactions seldom do.

use gsa_stats::{Contrast, Estimates, Index};

use crate::words::{list, percent};
use crate::{Outcome, Warning};

/// A lower floor hardly misleads.
const LEAST_FLOOR: f64 = 0.01;
/// The part of the weakest input's interactions that all other inputs must have a share in. If it
/// interacts with them one at a time, that part is a half at most.
const LEAST_COMMON: f64 = 0.7;

pub(super) fn warning(outcome: &Outcome) -> Option<Warning> {
    let result = &outcome.result;
    // Draws that are not independent bias the indices, and can make a floor of their own.
    let is_bias = |w: &Warning| ["correlated-draws", "dependent-inputs"].contains(&&*w.code);
    if result.dependent || result.warnings.iter().any(is_bias) {
        return None;
    }
    let floors = result.outputs.iter().enumerate().filter_map(|(output, own)| {
        let shares = outcome.analysis.output(output).ok().filter(|_| own.noise.is_none())?;
        Some(format!("{} of {}", percent(floor(&shares)?), own.name))
    });
    let floors = list(floors);
    let message = format!(
        "Every total stands on one floor: {floors}. That is an interaction of all the inputs, or \
         the model's own noise, which these runs cannot tell apart. Run a point twice to see. If it \
         is noise, the totals and interactions are too high by that much: repeat the rows and add \
         them, or make the runs that `gsa sample` writes with `--noisy`."
    );
    (!floors.is_empty()).then(|| Warning::new("possible-noise", message))
}

/// The share that the input with the least total is shown to have in common with all the others.
fn floor(shares: &Estimates<'_>) -> Option<f64> {
    let totals = shares.values(Index::Total).ok()?;
    let weakest = (0..totals.len()).min_by(|&a, &b| totals[a].total_cmp(&totals[b]))?;
    let alone = shares.values(Index::FirstOrder).ok()?[weakest].max(0.0);
    let (weight, others) =
        (1.0 / (totals.len() - 1) as f64, (0..totals.len()).filter(|&j| j != weakest));
    let pair = |sum: Contrast, other| sum.plus(weight, Index::TotalInteraction, &[weakest, other]);
    let common = shares.contrast(&others.fold(Contrast::default(), pair)).ok()?;
    let least = match totals.len() {
        // Any interaction of two inputs is one of all, so it must be nearly all that one does.
        2 => totals[weakest],
        _ => totals[weakest] - alone,
    };
    let is_floor = common.low > LEAST_FLOOR && common.value >= LEAST_COMMON * least;
    is_floor.then_some(common.value.min(totals[weakest]))
}
