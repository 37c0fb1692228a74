//! Morris's plot: each input's μ* against its σ.

use gsa_result::Kind;
use gsa_result::measures::{MU_STAR, SIGMA};

use super::chart::Chart;
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, Plot};
use crate::view::{View, by_set, ranked};
use crate::words::counted;

/// The most inputs that get a name and whiskers.
const MAX_NAMED: usize = 10;

pub(super) fn draw(view: View<'_>) -> Option<Chart> {
    let (sizes, spreads) =
        (view.list(Kind::Measure(MU_STAR)), by_set(view.list(Kind::Measure(SIGMA))));
    let inputs = sizes.iter().filter_map(|entry| Some((entry, *spreads.get(&entry.inputs[..])?)));
    let inputs =
        inputs.filter(|(size, spread)| (size.value.estimate + spread.estimate).is_finite());
    let inputs = ranked(inputs, |(size, _)| size.value.estimate);
    let named = &inputs[..inputs.len().min(MAX_NAMED)];
    let largest = named.first()?.0.value.estimate;
    // The intervals of few trajectories can be far longer than the cloud of points.
    let widest = inputs.iter().map(|(_, spread)| spread.estimate).fold(0.25 * largest, f64::max);
    let (x, y) = (Axis::from_zero([1.3 * largest]), Axis::from_zero([1.3 * widest]));
    let mut plot = Plot::new(
        Canvas::COLUMN,
        (x, "μ*, the mean size of its effects"),
        (y, "σ, their spread"),
        0.0,
    );

    let end = 1.3 * largest.min(widest);
    plot.canvas.dashed(Path::default().line([plot.at(0.0, 0.0), plot.at(end, end)]), Ink::MUTED);
    let whiskers = named.iter().fold(Path::default(), |whiskers, &(size, spread)| {
        let across = view.ends(size.value).map(|x| plot.at(x, spread.estimate));
        let up = view.ends(spread).map(|y| plot.at(size.value.estimate, y));
        whiskers.line(across).line(up)
    });
    plot.canvas.stroke(whiskers, Ink::PALE, 1.0);
    let places =
        Vec::from_iter(inputs.iter().map(|(size, y)| plot.at(size.value.estimate, y.estimate)));
    plot.canvas.dots(&places, 3.0, Ink::BLUE);

    // From the largest down, each name takes the first free corner of its point.
    let (left, right) = (plot.x.at(0.0), Canvas::COLUMN - Canvas::MARGIN);
    let mut taken: Vec<(f64, f64, f64)> = Vec::new();
    for ((entry, _), &(x, y)) in named.iter().zip(&places) {
        let label = Label::among(&entry.inputs.join(", "), &view.result.inputs, 130.0);
        let width = label.width();
        let corners = [(5.0, -9.0), (-5.0 - width, -9.0), (5.0, 9.0), (-5.0 - width, 9.0)];
        let is_free = |&(from, y): &(f64, f64)| {
            let is_apart = |&(a, b, other): &(f64, f64, f64)| {
                from > b + 4.0 || from + width < a - 4.0 || (y - other).abs() > 15.0
            };
            from > left
                && from + width < right
                && (8.0..Plot::BOTTOM - 6.0).contains(&y)
                && taken.iter().all(is_apart)
        };
        if let Some((from, y)) = corners.map(|(dx, dy)| (x + dx, y + dy)).into_iter().find(is_free)
        {
            plot.canvas.text(&label, (from, y), Anchor::Start, Ink::TEXT);
            taken.push((from, from + width, y));
        }
    }

    let absent = match sizes.len() - inputs.len() {
        0 => String::new(),
        absent => format!("There is no σ for {}, as for a group.", counted(absent as u64, "input")),
    };
    Some(Chart {
        kind: "morris".into(),
        title: format!("Morris's plot for {}", view.subject),
        explanation: format!(
            "Inputs near the origin hardly matter. Those near the level axis act linearly and alone, \
             and those near or above the dashed line, where σ = μ*, do not. {}{absent}",
            view.explain_intervals("The leading inputs' crosses")
        ),
        canvas: plot.canvas,
    })
}
