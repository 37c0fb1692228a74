//! Minimisation by L-BFGS (Nocedal 1980), with a backtracking line search.

use std::collections::VecDeque;

use crate::algebra::dot;

const MEMORY: usize = 16;
/// The parameters are logarithms, and none moves further in one step.
const LONGEST_STEP: f64 = 2.0;
/// Armijo's condition: a step must gain this part of what the slope promises.
const SUFFICIENT_GAIN: f64 = 1e-4;
const MAX_BACKTRACKS: usize = 6;

/// A function's value and gradient at a point.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) gradient: Vec<f64>,
}

/// Descends from `start` for at most so many `steps`, or until three in a row gain less than
/// `tolerance` together. The `function` gives `None` where it is not defined.
pub(crate) fn minimise(
    mut function: impl FnMut(Vec<f64>) -> Option<Probe>,
    start: Vec<f64>,
    steps: usize,
    tolerance: f64,
) -> Option<Probe> {
    let mut best = function(start)?;
    let (mut history, mut values) = (VecDeque::new(), vec![best.value]);
    for _ in 0..steps {
        let direction = direction(&best.gradient, &history);
        let Some(next) = search(&mut function, &best, &direction) else { break };
        let moved = difference(&next.point, &best.point);
        let turned = difference(&next.gradient, &best.gradient);
        if dot(&moved, &turned) > 0.0 {
            history.push_front((moved, turned));
            history.truncate(MEMORY);
        }
        best = next;
        values.push(best.value);
        if values.iter().nth_back(3).is_some_and(|earlier| earlier - best.value < tolerance) {
            break;
        }
    }
    Some(best)
}

/// The two-loop recursion, over the changes of the point and of the gradient, newest first.
fn direction(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let add = |sum: &mut [f64], times: f64, vector: &[f64]| {
        sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += times * value);
    };
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut parts = Vec::new();
    for (moved, turned) in history {
        let part = dot(moved, &direction) / dot(moved, turned);
        add(&mut direction, -part, turned);
        parts.push(part);
    }
    let scale = history.front().map_or(1.0, |(s, y)| dot(s, y) / dot(y, y));
    direction.iter_mut().for_each(|entry| *entry *= scale);
    for ((moved, turned), part) in history.iter().zip(parts).rev() {
        let excess = dot(turned, &direction) / dot(moved, turned);
        add(&mut direction, part - excess, moved);
    }
    direction
}

fn search(
    function: &mut impl FnMut(Vec<f64>) -> Option<Probe>,
    from: &Probe,
    direction: &[f64],
) -> Option<Probe> {
    let slope = Some(dot(&from.gradient, direction)).filter(|&slope| slope < 0.0)?;
    let longest = direction.iter().fold(0.0, |longest, entry| entry.abs().max(longest));
    let lengths = std::iter::successors(Some((LONGEST_STEP / longest).min(1.0)), |t| Some(t / 3.0));
    lengths.take(MAX_BACKTRACKS).find_map(|length| {
        let point = from.point.iter().zip(direction).map(|(x, step)| x + length * step).collect();
        function(point).filter(|next| next.value <= from.value + SUFFICIENT_GAIN * length * slope)
    })
}

fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(left, right)| left - right).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_bottom_of_rosenbrocks_valley() {
        let valley = |point: Vec<f64>| {
            let (x, rise) = (point[0], point[1] - point[0] * point[0]);
            let gradient = vec![-400.0 * x * rise - 2.0 * (1.0 - x), 200.0 * rise];
            Some(Probe { value: 100.0 * rise * rise + (1.0 - x).powi(2), gradient, point })
        };
        let best = minimise(valley, vec![0.0, 1.0], 100, 1e-14).unwrap();
        assert!(best.point.iter().all(|x| (x - 1.0).abs() < 1e-5), "{best:?}");
    }
}
