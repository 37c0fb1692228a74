//! Lines with bands: along the rows, the outputs, the ranked inputs, and the sorted sets.

use gsa_result::{Index, Kind, Method, OutputResult, StudyResult};

use super::bars::MAX_INPUTS;
use super::chart::Chart;
use super::heat_map::{Field, output_axis};
use crate::digits::{finite, significant};
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, Plot, widest};
use crate::view::{View, ranked};
use crate::words::{count, counted, percent};

pub(super) const SHARE: &str = "Share of the variance";
/// The most points of a line that the eye can use.
const MAX_POINTS: usize = 1000;

/// A place along the level axis, and the low end, the value and the high end there.
pub(super) type Step = (f64, [f64; 3]);

/// Shares lie in [0, 1], so a wild interval of a few rows does not stretch the axis.
pub(super) fn share_axis<'a>(steps: impl IntoIterator<Item = &'a Step>) -> Axis {
    let bounded = |end: f64| finite(end).clamp(-0.05, 1.0);
    Axis::from_zero(
        steps.into_iter().flat_map(|&(_, [low, y, high])| [bounded(low), y, bounded(high)]),
    )
}

pub(super) fn draw_band(plot: &mut Plot, steps: &[Step], ink: Ink) {
    let stretches = steps.split(|(_, values)| values.iter().any(|value| !value.is_finite()));
    let band = stretches.fold(Path::default(), |band, stretch| {
        let lows = stretch.iter().map(|&(x, [low, ..])| plot.at(x, low));
        band.line(lows.chain(stretch.iter().rev().map(|&(x, [.., high])| plot.at(x, high))))
    });
    plot.canvas.tint(band, ink, 0.2);
}

pub(super) fn draw_line(plot: &mut Plot, steps: &[Step], ink: Ink) {
    let points = Vec::from_iter(steps.iter().map(|&(x, [_, y, _])| plot.at(x, y)));
    if points.len() <= 32 {
        plot.canvas.dots(&points, 2.4, ink);
    }
    plot.canvas.stroke(Path::default().line(points), ink, 1.7);
}

fn end_labels(width: f64, lines: &[(&str, Vec<Step>)]) -> Vec<Label> {
    let names = Vec::from_iter(lines.iter().map(|line| line.0));
    Label::each(&names, &names, width * 0.28)
}

/// What the names of some `lines` take on the right of a plot.
pub(super) fn room_for_names(width: f64, lines: &[(&str, Vec<Step>)]) -> f64 {
    widest(&end_labels(width, lines)) + 22.0
}

fn draw_shares(width: f64, x: (Axis, &str), lines: &[(&str, Vec<Step>)]) -> Canvas {
    draw_named(width, x, (share_axis(lines.iter().flat_map(|(_, steps)| steps)), SHARE), lines)
}

/// Several lines with their bands, each named at its end.
pub(super) fn draw_named(
    width: f64,
    x: (Axis, &str),
    y: (Axis, &str),
    lines: &[(&str, Vec<Step>)],
) -> Canvas {
    const LINE: f64 = 16.0;
    let (labels, spare) = (end_labels(width, lines), room_for_names(width, lines));
    let mut plot = Plot::new(width, x, y, spare);
    let inked = || lines.iter().map(|(_, steps)| steps).zip(Ink::SERIES);
    inked().for_each(|(steps, ink)| draw_band(&mut plot, steps, ink));
    inked().for_each(|(steps, ink)| draw_line(&mut plot, steps, ink));

    let end = |steps: &[Step]| {
        steps
            .iter()
            .map(|&(_, [_, y, _])| plot.y.at(y))
            .rfind(|y| y.is_finite())
            .unwrap_or(Plot::BOTTOM)
    };
    let ends = inked().zip(&labels).map(|((steps, ink), label)| (end(steps), ink, label));
    let ends = ranked(ends, |&(y, ..)| y);
    // From the bottom up, each label is as near to its line as leaves room for all the others.
    let (left, mut floor) = (width - 2.0 * Canvas::MARGIN - spare, Plot::BOTTOM - 2.0);
    for (below, &(end, ink, label)) in ends.iter().enumerate() {
        let y = end.min(floor).max(Plot::TOP + LINE * (ends.len() - 1 - below) as f64);
        // Drawn in the line's own ink and width, the leader would pass for more data.
        plot.canvas.stroke(
            Path::default().line([(left + 4.0, end), (left + 14.0, y)]),
            Ink::MUTED,
            0.5,
        );
        plot.canvas
            .fill(Path::default().rectangle((left + 16.0, y - 4.0), (left + 24.0, y + 4.0)), ink);
        plot.canvas.text(label, (left + 28.0, y), Anchor::Start, Ink::TEXT);
        floor = y - LINE;
    }
    plot.canvas
}

/// A part that describes the rows' own estimates, unless the result lists a surrogate's instead.
fn of_rows<T>(view: View<'_>, part: T) -> Option<T> {
    (view.result.method() != Method::Surrogate).then_some(part)
}

pub(super) fn convergence(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    let convergence =
        of_rows(view, &output.convergence)?.as_ref().filter(|trace| trace.rows.len() > 1)?;
    let index = Kind::from(Index::from_name(&convergence.index)?).phrase();
    let places = Vec::from_iter(convergence.rows.iter().map(|&rows| (rows.max(1) as f64).log2()));
    let lines = convergence.traces.iter().take(Ink::SERIES.len()).map(|trace| {
        let extents = trace.shares.iter().map(|&share| view.extent(share));
        (&*trace.input, places.iter().copied().zip(extents).collect())
    });
    // The last step can be short, and its tick would crowd out the others.
    let doublings = convergence
        .rows
        .iter()
        .zip(&places)
        .filter(|(_, x)| (**x - places[0] + 1e-6).fract() < 1e-3);
    let ticks = doublings.map(|(&rows, &x)| (x, count(rows).into()));
    let x = Axis::with_ticks(places[0], *places.last()?, ticks.collect());
    Some(Chart {
        kind: "convergence".into(),
        title: format!("Convergence for {}", output.name),
        explanation: format!(
            "The {index} of the leading inputs as rows were added. {}",
            view.explain_intervals("Bands")
        ),
        canvas: draw_shares(Canvas::COLUMN, (x, "Rows"), &Vec::from_iter(lines)),
    })
}

pub(super) fn shares_along_outputs(view: View<'_>, width: f64) -> Option<Chart> {
    let field = Field::of(view.result, Ink::SERIES.len())?;
    let lines = field.lines.iter().map(|(name, extents)| {
        (*name, (0..).map(f64::from).zip(extents.iter().copied()).collect())
    });
    let x = (output_axis(view.result, 0.0), "Output");
    Some(Chart {
        kind: "series".into(),
        title: "Leading inputs along the outputs".into(),
        explanation: format!(
            "The {} of each, with the outputs in the study's order. {}",
            Kind::from(field.index).phrase(),
            view.explain_intervals("Bands")
        ),
        canvas: draw_shares(width, x, &Vec::from_iter(lines)),
    })
}

pub(super) fn spread_along_outputs(result: &StudyResult) -> Chart {
    let steps = Vec::from_iter((0..).map(f64::from).zip(result.outputs.iter().map(|output| {
        let (mean, sd) = (output.mean.estimate, output.variance.estimate.sqrt());
        [mean - sd, mean, mean + sd]
    })));
    let y = Axis::covering(steps.iter().flat_map(|(_, values)| *values));
    let mut plot =
        Plot::new(Canvas::COLUMN, (output_axis(result, 0.0), "Output"), (y, "Value"), 0.0);
    draw_band(&mut plot, &steps, Ink::BLUE);
    draw_line(&mut plot, &steps, Ink::BLUE);
    Chart {
        kind: "spread".into(),
        title: "Mean and spread of the outputs".into(),
        explanation: "The band is one standard deviation on each side. Where it is narrow, even a \
                      large share is a small effect."
            .into(),
        canvas: plot.canvas,
    }
}

/// Every input, where the bars show only the leading ones. Both axes are logarithmic, which gives
/// room to the few inputs that matter and still shows how fast the others fall off.
pub(super) fn all_inputs(view: View<'_>) -> Option<Chart> {
    const LEAST: f64 = 1e-8;
    let index = view.ranking().filter(|&index| view.list(index).len() > MAX_INPUTS)?;
    let inputs = view.ranked_inputs();
    let shares = inputs.iter().map(|entry| view.extent(entry.value).map(|x| view.share(x)));
    let shares = Vec::from_iter(shares.take_while(|&[_, share, _]| share >= LEAST));
    let floor = shares.last()?[1].log10().floor().min(-3.0);
    let is_drawn =
        |rank: &usize| *rank <= MAX_POINTS || rank.is_multiple_of(10) || *rank == shares.len();
    let steps = Vec::from_iter((1..=shares.len()).filter(is_drawn).map(|rank| {
        ((rank as f64).ln(), shares[rank - 1].map(|share| share.clamp(LEAST, f64::MAX).log10()))
    }));

    let ranks = (0..8).flat_map(|power| [1, 3].map(|digit| digit * 10_u64.pow(power)));
    let ticks = ranks.filter(|&rank| rank <= inputs.len() as u64);
    let ticks = ticks.map(|rank| ((rank as f64).ln(), count(rank).into())).collect();
    let last = (inputs.len() as f64).ln();
    let x = (Axis::with_ticks(0.0, last, ticks), "Rank of the input");
    let power = |k: i32| (f64::from(k), significant(10f64.powi(k), 1).replace('-', "−").into());
    let y =
        Axis::with_ticks(floor, steps[0].1[1].max(0.1), (floor as i32..=0).map(power).collect());
    let mut plot = Plot::new(Canvas::COLUMN, x, (y, SHARE), 0.0);
    draw_band(&mut plot, &steps, Ink::BLUE);
    draw_line(&mut plot, &steps, Ink::BLUE);

    let mut explanation =
        format!("By {}. {}", Kind::from(index).phrase(), view.explain_intervals("Bands"));
    let threshold = view.result.threshold;
    if (floor..0.0).contains(&threshold.log10()) {
        let line = Path::default().line([0.0, last].map(|x| plot.at(x, threshold.log10())));
        plot.canvas.dashed(line, Ink::TEXT);
        explanation += &format!("The dashed line is the threshold, {}. ", percent(threshold));
    }
    if shares.len() < inputs.len() {
        let rest = counted((inputs.len() - shares.len()) as u64, "estimate");
        explanation += &format!("The scale has no place for {rest} below {LEAST:e}.");
    }
    let title = format!("All {} inputs of {}", count(inputs.len() as u64), view.subject);
    Some(Chart { kind: "all-inputs".into(), title, explanation, canvas: plot.canvas })
}

/// Mazo & Tournier's figure, whose plateaus are the sets that hold the same leading inputs.
pub(super) fn sorted_totals(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    let totals = of_rows(view, &output.sorted_totals).filter(|totals| totals.len() > 1)?;
    let sets = (2f64.powi(view.result.inputs.len().min(60) as i32) - 1.0).max(totals.len() as f64);
    let x = (Axis::counting(sets), "Sets of inputs, in rising order");
    let y = (Axis::from_zero(totals.iter().copied()), SHARE);
    let mut plot = Plot::new(Canvas::COLUMN, x, y, 0.0);
    let rank = |k: usize| 1.0 + (sets - 1.0) * k as f64 / (totals.len() - 1) as f64;
    let points = Vec::from_iter(totals.iter().enumerate().map(|(k, &y)| plot.at(rank(k), y)));
    let radius = (24.0 / (totals.len() as f64).sqrt()).clamp(1.3, 3.5);
    plot.canvas.dots(&points, radius, Ink::BLUE);
    Some(Chart {
        kind: "sorted-totals".into(),
        title: format!("Total index of every set for {}", output.name),
        explanation: "Sets that hold the same influential inputs form a plateau, so a few long \
                      plateaus mean that a few inputs decide."
            .into(),
        canvas: plot.canvas,
    })
}
