//! Which way each leading input acts, read from its effect curve.

use crate::method::request::Request;
use crate::words::list;
use crate::{Effect, Finding, Index, OutputResult};

const MAX_INPUTS: usize = 6;
/// A curve still counts as monotone if it turns back by less than this part of its rise or fall.
const SLIGHT_TURN: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Rising,
    Falling,
    Peak,
    Trough,
    Wavy,
}

const WORDING: [(Shape, &str, &str); 5] = [
    (Shape::Rising, "increasing", "rises with"),
    (Shape::Falling, "decreasing", "falls with"),
    (Shape::Peak, "turning", "first rises and then falls with"),
    (Shape::Trough, "turning", "first falls and then rises with"),
    (Shape::Wavy, "turning", "rises and falls by turns with"),
];

/// One finding for each shape that the curves of the leading inputs are shown to have.
pub(super) fn directions(request: &Request, result: &OutputResult) -> Vec<Finding> {
    let alone = result.lists.get(Index::FirstOrder).or(result.lists.get(Index::Shapley));
    let mut leading = Vec::from_iter(alone.unwrap_or_default());
    leading.retain(|entry| entry.value.estimate >= request.settings.threshold);
    leading.sort_by(|a, b| b.value.estimate.total_cmp(&a.value.estimate));
    let effects = leading.iter().take(MAX_INPUTS).filter_map(|entry| {
        result.effects.iter().find(|effect| entry.inputs.contains(&effect.input))
    });
    let (of_numbers, of_words): (Vec<_>, Vec<_>) =
        effects.partition(|effect| request.categories.of(&effect.input).is_empty());
    let curves = of_numbers.iter().filter_map(|effect| Some((&effect.input, shape(effect)?)));
    let curves: Vec<_> = curves.collect();
    let finding = |(shape, kind, verb): (Shape, &str, &str)| {
        let alike = curves.iter().filter(|curve| curve.1 == shape);
        let inputs: Vec<String> = alike.map(|curve| curve.0.clone()).collect();
        let message = format!("On average, {} {verb} {}.", result.name, list(&inputs));
        (!inputs.is_empty()).then(|| Finding::new(kind, inputs, message))
    };
    let extremes = of_words.iter().filter_map(|effect| extremes(request, &result.name, effect));
    WORDING.into_iter().filter_map(finding).chain(extremes).collect()
}

/// The categories with the highest mean and the lowest, if those are shown to differ.
fn extremes(request: &Request, output: &str, effect: &Effect) -> Option<Finding> {
    let by_mean = |&a: &usize, &b: &usize| effect.mean[a].total_cmp(&effect.mean[b]);
    let places = || 0..effect.mean.len();
    let (top, bottom) = (places().max_by(by_mean)?, places().min_by(by_mean)?);
    let input = &effect.input;
    let [highest, lowest] = [top, bottom].map(|k| request.categories.show(input, effect.x[k]));
    let message = format!(
        "On average, {output} is highest with {input} = {highest}, and lowest with {lowest}."
    );
    (effect.low[top] > effect.high[bottom])
        .then(|| Finding::new("categories", vec![input.clone()], message))
}

fn shape(Effect { mean, low, high, .. }: &Effect) -> Option<Shape> {
    let (rise, fall) = (largest_rise(mean.iter().copied()), largest_rise(mean.iter().map(|y| -y)));
    match shown_moves(low, high)[..] {
        [] => None,
        _ if fall < SLIGHT_TURN * rise => Some(Shape::Rising),
        _ if rise < SLIGHT_TURN * fall => Some(Shape::Falling),
        // It may turn, but the band leaves that open.
        [_] => None,
        [true, false] => Some(Shape::Peak),
        [false, true] => Some(Shape::Trough),
        _ => Some(Shape::Wavy),
    }
}

/// The most by which a value exceeds an earlier one.
fn largest_rise(values: impl Iterator<Item = f64>) -> f64 {
    let step = |(least, rise): (f64, f64), value: f64| (least.min(value), rise.max(value - least));
    values.fold((f64::INFINITY, 0.0), step).1
}

/// The moves that every curve within the band must make, in order: true for a rise.
fn shown_moves(low: &[f64], high: &[f64]) -> Vec<bool> {
    // Since its last turn, the curve has been at least as high as `floor` and as low as `ceiling`.
    let (mut moves, mut floor, mut ceiling) = (Vec::new(), f64::NEG_INFINITY, f64::INFINITY);
    for (&low, &high) in low.iter().zip(high) {
        if low > ceiling || high < floor {
            moves.push(low > ceiling);
            (floor, ceiling) = if low > ceiling { (low, low) } else { (high, high) };
        }
        (floor, ceiling) = (floor.max(low), ceiling.min(high));
    }
    moves.dedup();
    moves
}

#[cfg(test)]
mod tests {
    use super::shown_moves;

    #[test]
    fn a_move_counts_only_if_it_leaves_the_band() {
        let moves = |means: &[f64]| {
            let end = |side: f64| Vec::from_iter(means.iter().map(|mean| mean + side));
            shown_moves(&end(-1.0), &end(1.0))
        };
        assert_eq!(moves(&[0.0, 1.9, 0.0, 1.9]), [false; 0]);
        assert_eq!(moves(&[0.0, 1.5, 3.0, 4.5, 3.0, 9.0]), [true]);
        assert_eq!(moves(&[0.0, 5.0, 4.0, 2.5]), [true, false]);
        assert_eq!(moves(&[5.0, 0.0, 5.0, 0.0]), [false, true, false]);
    }
}
