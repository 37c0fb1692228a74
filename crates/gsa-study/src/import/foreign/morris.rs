//! Morris's trajectories, which look like the chains of `permutation`.
//!
//! A chain ends at a draw of its own. A trajectory ends one fixed step from its start in every
//! input, and that step is fixed in probability. So the steps are compared in ranks too, which no
//! distribution changes. With the usual step of half the levels, each is exactly half of all ranks.

use gsa_stats::Ranks;

use super::hypothesis::Observed;
use crate::Error;
use crate::import::layout::Arrangement;
use crate::import::points::is_whole;

/// The standard deviation of steps in probability below which they count as one size. Between
/// independent draws it is 0.24.
const STEADY: f64 = 0.08;
/// With fewer rows, independent draws can look steady in one input.
const FEWEST_ROWS: usize = 10;

/// The rows that are looked at.
const MAX_ROWS: u64 = 1024;
/// The runs that are searched for a broken trajectory.
const MAX_RUNS: usize = 1 << 14;

/// Whether each of so many `rows` ends a fixed step from its start.
pub(super) fn has_fixed_steps(
    observed: &Observed,
    arrangement: Arrangement,
    rows: u64,
) -> Result<bool, Error> {
    let (width, values) =
        (observed.x.width(), observed.x.read(arrangement.ends(0..rows.min(MAX_ROWS)))?);
    let lines = Vec::from_iter(values.chunks_exact(2 * width).filter(|line| is_whole(line)));
    // The outer levels of an input without bounds are infinite, which their ranks do not mind.
    let columns =
        Vec::from_iter((0..2 * width).map(|k| lines.iter().map(|line| line[k]).collect()));
    Ok(are_steps(&columns[..width], &columns[width..]))
}

/// Whether the columns of the rows' `ends` are a fixed step from those of their `starts`.
fn are_steps(starts: &[Vec<f64>], ends: &[Vec<f64>]) -> bool {
    let (rows, width) = (starts[0].len(), starts.len());
    let spreads = Vec::from_iter(starts.iter().zip(ends).map(|(a, b)| step_spread(a, b)));
    let within = |most: f64| spreads.iter().filter(|&&spread| spread <= most).count();
    // The steps of inputs that were rounded to a few values may be of any size, or none.
    let (exact, half) = (within(1e-4), width.div_ceil(2));
    rows >= 2 && rows * exact >= 6 && (exact == width || rows > 2 && exact >= half)
        || rows >= FEWEST_ROWS && within(STEADY) >= half
}

/// How much one input's steps differ in size: in probability, or in value if that is next to
/// nothing.
fn step_spread(starts: &[f64], ends: &[f64]) -> f64 {
    let moments = |starts: &[f64], ends: &[f64]| {
        let steps = || starts.iter().zip(ends).map(|(a, b)| (a - b).abs());
        let mean = steps().sum::<f64>() / starts.len() as f64;
        (
            mean,
            (steps().map(|step| (step - mean).powi(2)).sum::<f64>() / starts.len() as f64).sqrt(),
        )
    };
    if starts.iter().zip(ends).any(|(a, b)| a == b) {
        return f64::INFINITY;
    }
    let (mean, spread) = moments(starts, ends);
    if spread < 1e-4 * mean {
        return 0.0;
    }
    let ranks = Ranks::of(&[starts, ends].concat());
    let (starts, ends) = ranks.as_slice().split_at(starts.len());
    // The ranks have length 1, and n probabilities about √(n/12).
    moments(starts, ends).1 * (ranks.as_slice().len() as f64 / 12.0).sqrt()
}

/// If the runs are mostly trajectories of one input a step, the first run of one that is not whole.
pub(super) fn first_broken(observed: &Observed) -> Result<Option<u64>, Error> {
    let (width, runs) = (observed.x.width(), Vec::from_iter(observed.x.runs().take(MAX_RUNS)));
    let values = observed.x.read(runs.iter().copied())?;
    // A stretch goes on for as long as each step moves one input that has not moved in it.
    let (mut stretches, mut moved) = (vec![(0, 1)], Vec::new());
    for (line, (before, after)) in
        (1..).zip(values.chunks(width).zip(values[width..].chunks(width)))
    {
        match (
            Vec::from_iter((0..width).filter(|&k| before[k] != after[k])).as_slice(),
            stretches.last_mut(),
        ) {
            (&[input], Some((_, len))) if !moved.contains(&input) => {
                moved.push(input);
                *len += 1;
            }
            _ => {
                moved.clear();
                stretches.push((line, 1));
            }
        }
    }
    let whole = stretches.iter().filter(|&&(_, len)| len == width + 1).count();
    let broken = stretches[..stretches.len() - 1].iter().find(|&&(_, len)| len != width + 1);
    let are_trajectories = width > 2 && whole > 2 && 3 * whole * (width + 1) > 2 * runs.len();
    Ok(broken.filter(|_| are_trajectories).map(|&(line, _)| runs[line]))
}
