//! The step Δ of another tool's trajectories, as a part of each input's probability.
//!
//! It only scales the measures, but theirs are the numbers that users compare with.

use gsa_screening::Morris;

use super::foreign::ForeignTrajectories;
use super::points::{Points, is_whole};
use crate::Study;

/// Steps that agree this closely are of one size, but for rounding.
const ROUNDING: f64 = 2e-3;

/// From the study's distributions, or else from the ranges of evenly spaced inputs, or else from the
/// number of levels that the `rows` show.
pub(super) fn infer(
    found: &ForeignTrajectories,
    rows: &[&[f64]],
    x: &Points,
    study: Option<&Study>,
) -> f64 {
    let width = found.columns.len();
    let ends_of = |k: usize| {
        let whole = rows.iter().filter(|row| is_whole(row));
        Vec::from_iter(whole.map(|row| [row[k], row[row.len() - width + k]]))
    };
    let ends = Vec::from_iter((0..width).map(ends_of));
    let in_probability = study.and_then(|study| {
        let steps = ends.iter().zip(&found.columns).filter_map(|(ends, &column)| {
            let law = &study.inputs.as_slice()[x.inputs[column]].distribution;
            common_step(ends.iter().map(|pair| pair.map(|x| law.cdf(x))))
        });
        median(steps)
    });
    let levels = Vec::from_iter(ends.iter().map(|ends| levels(ends)));
    let in_ranges =
        ends.iter().zip(&levels).filter_map(|(ends, levels)| on_even_grid(ends, levels));
    let usual = |levels: usize| Morris::step_size(levels.max(2).next_multiple_of(2));
    match in_probability.or_else(|| median(in_ranges)) {
        Some(step) => (1..=50)
            .map(|k| usual(2 * k))
            .find(|x| (x / step - 1.0).abs() < ROUNDING / 2.0)
            .unwrap_or(step),
        None => usual(levels.iter().map(Vec::len).max().unwrap_or(0)),
    }
}

/// A few inputs may have been rounded, or misstated.
fn median(steps: impl Iterator<Item = f64>) -> Option<f64> {
    let mut steps = Vec::from_iter(steps);
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied()
}

/// The step of an input whose `levels` are evenly spaced. Its range is taken to be as wide as the usual
/// step implies, unless more of it was seen.
fn on_even_grid(ends: &[[f64; 2]], levels: &[f64]) -> Option<f64> {
    let step = common_step(ends.iter().copied()).filter(|_| levels.len() > 2)?;
    let spacing = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let is_on_grid = |level: &f64| {
        let place = (level - levels[0]) / spacing;
        (place - place.round()).abs() < 0.01
    };
    let range = f64::max(levels[levels.len() - 1] - levels[0], 2.0 * step - spacing);
    levels.iter().all(is_on_grid).then_some(step / range)
}

/// The size of the steps between some `ends`, if they all have one.
fn common_step(ends: impl Iterator<Item = [f64; 2]>) -> Option<f64> {
    let steps = Vec::from_iter(ends.map(|[start, end]| (end - start).abs()));
    let mean = steps.iter().sum::<f64>() / steps.len() as f64;
    (mean.is_normal() && steps.iter().all(|step| (step / mean - 1.0).abs() < ROUNDING))
        .then_some(mean)
}

/// The distinct values among some `ends`, from the lowest up.
fn levels(ends: &[[f64; 2]]) -> Vec<f64> {
    let mut levels = ends.concat();
    levels.sort_by(f64::total_cmp);
    // One level can be reached by two sums that differ in their last digits.
    let spread =
        levels.iter().filter(|x| x.is_finite()).fold(0.0, |most: f64, x| most.max(x.abs()));
    levels.dedup_by(|a, b| a == b || (*a - *b).abs() < 1e-12 * spread);
    levels
}
