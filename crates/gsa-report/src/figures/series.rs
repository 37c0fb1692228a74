//! A series along its own axis: its mean and spread, and under them the leading inputs' shares.

use gsa_result::Kind;

use super::chart::Chart;
use super::curves::{SHARE, Step, draw_band, draw_line, draw_named, room_for_names, share_axis};
use crate::series::Curve;
use crate::svg::{Axis, Ink, Plot};
use crate::words::{count, percent};

/// The most points of a line that the eye can use.
const MAX_POINTS: usize = 600;

pub(crate) fn draw(curve: &Curve<'_>, width: f64) -> Chart {
    let (name, is_logarithmic) = (&curve.whole.name, curve.is_logarithmic());
    let scale = if is_logarithmic { f64::log10 } else { |x| x };
    let points = Vec::from_iter(curve.thinned(MAX_POINTS).into_iter().map(|(x, y)| (scale(x), y)));
    let (first, last) = (points[0].0, points[points.len() - 1].0);
    let x = || match is_logarithmic {
        true => Axis::of_powers(first, last),
        false if first < last => Axis::between(first, last),
        false => Axis::covering([first]),
    };
    let title = curve.whole.axis.as_deref().unwrap_or_default();

    let spread = Vec::from_iter(points.iter().map(|&(x, point)| {
        let (mean, sd) = (point.mean.estimate, point.variance.estimate.sqrt());
        (x, [mean - sd, mean, mean + sd])
    }));
    let leading = curve.leading_inputs(Ink::SERIES.len());
    let lines = leading.iter().flat_map(|(kind, inputs)| {
        inputs.iter().map(|&input| {
            let step = |&(x, point)| -> Step {
                let share = curve.value(point, *kind, input);
                (x, share.map_or([f64::NAN; 3], |share| curve.view().extent(share)))
            };
            (input, points.iter().map(step).collect())
        })
    });
    let lines: Vec<(&str, Vec<Step>)> = lines.collect();

    let values = Axis::covering(spread.iter().flat_map(|(_, values)| *values));
    let steps = lines.iter().flat_map(|(_, steps)| steps);
    let (shares, units) = match leading {
        Some((kind @ Kind::Measure(_), _)) => {
            (Axis::from_zero(steps.flat_map(|(_, x)| *x)), kind.title())
        }
        _ => (share_axis(steps), SHARE),
    };
    let left = values.left_room().max(shares.left_room());
    let (upper_title, spare) =
        (if lines.is_empty() { title } else { "" }, room_for_names(width, &lines));
    let mut upper =
        Plot::new(width, (x(), upper_title), (values.with_left_room(left), name), spare);
    draw_band(&mut upper, &spread, Ink::MUTED);
    draw_line(&mut upper, &spread, Ink::TEXT);

    let (mut canvas, mut explanation) =
        (upper.canvas, "Its mean, with a band of one standard deviation on each side. ".to_owned());
    if let Some((kind, inputs)) = &leading {
        let lower = draw_named(width, (x(), title), (shares.with_left_room(left), units), &lines);
        let (kind, bands) = (kind.phrase(), curve.view().explain_intervals("Bands"));
        if curve.has_moments() {
            canvas.add_below(&lower, Plot::BOTTOM + 22.0);
            explanation += &format!(
                "Below it, each input's {kind}. {bands}Where the spread is narrow, even a large share \
                 is a small effect. "
            );
        } else {
            (canvas, explanation) = (lower, format!("Each input's {kind}. {bands}"));
        }
        let of = if curve.has_moments() { "" } else { " of the largest" };
        let (all, threshold) = (curve.result.inputs.len(), percent(curve.result.threshold));
        if inputs.len() == Ink::SERIES.len() && all > inputs.len() {
            let all = count(all as u64);
            explanation +=
                &format!("These are the inputs, of {all}, that reach the largest values.");
        } else if all > inputs.len() {
            explanation += &format!("The other inputs' estimates stay under {threshold}{of}.");
        }
    }
    let along = curve.whole.axis.as_deref().unwrap_or("its axis");
    Chart { kind: "series".into(), title: format!("{name} along {along}"), explanation, canvas }
}
