//! Which outputs are tuned for, and which borrow their members.
//!
//! Tuning is nearly all of a fit's cost, and the points of a curve need much the same kernels. So
//! of many outputs only some *leaders* are tuned for. Every output still gets coefficients and
//! held-out residuals of its own.

use gsa_stats::Error;
use rayon::prelude::*;

use crate::algebra::dot;
use crate::basis::Bases;
use crate::blend::Candidates;
use crate::folds::Folds;
use crate::progress::Progress;
use crate::runs::Runs;

/// Up to so many outputs each lead themselves. It is also the usual number of leaders of more.
const LEADERS: usize = 8;
/// The held-out error that is good enough, for the usual leaders and after them.
const TOLERANCES: [f64; 2] = [1e-5, 0.02];
/// An output that is this well correlated with a leader can hope for about the leader's error.
const LIKENESS: f64 = 0.9;

/// Some outputs, and the members that they share.
pub(crate) type Group = (Vec<usize>, Candidates);

/// Groups the outputs of the `runs`, and reports this `part` of the work.
pub(crate) fn group(
    bases: &Bases,
    (runs, folds): (&Runs, &Folds),
    progress: &Progress<'_>,
    part: f64,
) -> Result<Vec<Group>, Error> {
    let count = runs.outputs.ncols();
    let tune = |leader, part| Candidates::tune(bases, (runs, folds), leader, progress, part);
    if count <= LEADERS {
        let alone = |output: usize| Ok((vec![output], tune(output, part / count as f64)?));
        return (0..count).into_par_iter().map(alone).collect();
    }

    let outputs = Vec::from_iter(0..count);
    let correlation = |a: usize, b: usize| {
        dot(runs.outputs.col_as_slice(a), runs.outputs.col_as_slice(b)) / runs.len() as f64
    };
    // For each output: its least error so far, the group that gives it, and what it can hope for.
    let (mut errors, mut places) = (vec![f64::INFINITY; count], vec![0; count]);
    let mut hopes = vec![0.0; count];
    let (mut groups, mut next, mut part_left) = (Vec::<Group>::new(), Some(count / 2), part);
    while let Some(leader) = next {
        let step = part_left / LEADERS.saturating_sub(groups.len()).max(4) as f64;
        let candidates = tune(leader, step)?;
        let trial = candidates.trial((runs, folds), &outputs, progress)?;
        for output in 0..count {
            if trial.error(output) < errors[output] {
                (errors[output], places[output]) = (trial.error(output), groups.len());
            }
            if correlation(output, leader).abs() >= LIKENESS {
                hopes[output] = f64::max(hopes[output], 2.0 * trial.error(leader));
            }
        }
        hopes[leader] = f64::INFINITY;
        groups.push((Vec::new(), candidates));
        part_left -= step;
        let tolerance = TOLERANCES[usize::from(groups.len() >= LEADERS)];
        let ill_served = (0..count).filter(|&output| errors[output] > hopes[output] + tolerance);
        next = ill_served.max_by(|&a, &b| errors[a].total_cmp(&errors[b]));
    }
    progress.advance(part_left)?;
    places.iter().enumerate().for_each(|(output, &place)| groups[place].0.push(output));
    groups.retain(|(outputs, _)| !outputs.is_empty());
    Ok(groups)
}
