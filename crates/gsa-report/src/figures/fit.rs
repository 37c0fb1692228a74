//! What a surrogate shows of the model: effect curves, a pair's surface, and its own predictions.

use std::mem::take;

use gsa_result::{Effect, OutputResult, StudyResult};

use super::chart::Chart;
use crate::digits::{self, significant};
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, Plot, Point, widest};
use crate::view::{View, ranked};
use crate::words::counted;

const MAX_EFFECTS: usize = 6;
const SHADES: usize = 32;

/// An input's axis, which is logarithmic if its values crowd at the low end of a wide range.
struct InputAxis {
    axis: Axis,
    is_logarithmic: bool,
    has_categories: bool,
}

impl InputAxis {
    /// The axis of an `input`, with its words if it has categories.
    fn of(result: &StudyResult, input: &str, quantiles: &[f64], runs: &[f64]) -> Self {
        let words = categories(result, input);
        if words.is_empty() {
            return Self::new(quantiles, runs);
        }
        let room = (0.75 * Canvas::COLUMN / words.len() as f64 - 8.0).max(30.0);
        let ticks = (0..).map(f64::from).zip(words.iter().map(|w| Label::among(w, words, room)));
        let axis = Axis::with_ticks(-0.5, words.len() as f64 - 0.5, ticks.collect());
        Self { axis, is_logarithmic: false, has_categories: true }
    }

    /// Holds the input's `quantiles`, and the values of some `runs`.
    fn new(quantiles: &[f64], runs: &[f64]) -> Self {
        let values = || quantiles.iter().chain(runs).copied().filter(|x| x.is_finite());
        let [low, high] = [f64::min, f64::max].map(|end| values().reduce(end).unwrap_or(f64::NAN));
        let median = quantiles.get(quantiles.len() / 2).copied().unwrap_or(f64::NAN);
        if !(low > 0.0 && high > 100.0 * low && median < 0.1 * high) {
            return Self {
                axis: Axis::covering(values()),
                is_logarithmic: false,
                has_categories: false,
            };
        }
        let (low, high) = (low.log10(), high.log10());
        let tick = |k: i32| (f64::from(k), significant(10f64.powi(k), 1).replace('-', "−").into());
        let ticks = (low.ceil() as i32..=high.floor() as i32).map(tick).collect();
        Self {
            axis: Axis::with_ticks(low, high, ticks),
            is_logarithmic: true,
            has_categories: false,
        }
    }

    fn onto(self, from: f64, to: f64) -> Self {
        Self { axis: self.axis.onto(from, to), ..self }
    }

    fn at(&self, value: f64) -> f64 {
        self.axis.at(if self.is_logarithmic { value.log10() } else { value })
    }
}

fn categories<'a>(result: &'a StudyResult, input: &str) -> &'a [String] {
    let summary = result.distributions.iter().find(|summary| summary.name == input);
    summary.map_or(&[], |summary| &summary.categories)
}

/// Dots that are the smaller the more there are.
fn draw_runs(canvas: &mut Canvas, runs: impl Iterator<Item = Point>, ink: Ink) {
    let runs = Vec::from_iter(runs);
    canvas.dots(&runs, (20.0 / (runs.len() as f64).sqrt()).clamp(1.0, 2.2), ink);
}

/// An effect's line and band. Categories have no order, so each gets a level stretch of its own.
fn draw_effect(canvas: &mut Canvas, effect: &Effect, x: &InputAxis, y: &Axis) {
    let stretches = |values: &[f64]| -> Vec<Vec<Point>> {
        let at = |place: f64, value: f64| (x.at(place), y.at(value));
        let points = effect.x.iter().zip(values);
        match x.has_categories {
            true => points.map(|(k, &mean)| vec![at(k - 0.3, mean), at(k + 0.3, mean)]).collect(),
            false => vec![points.map(|(&place, &mean)| at(place, mean)).collect()],
        }
    };
    let edges = stretches(&effect.low).into_iter().zip(stretches(&effect.high));
    let outlines = edges.map(|(low, high)| low.into_iter().chain(high.into_iter().rev()));
    canvas.tint(outlines.fold(Path::default(), Path::line), Ink::ORANGE, 0.3);
    let line = stretches(&effect.mean).into_iter().fold(Path::default(), Path::line);
    canvas.stroke(line, Ink::DEEP, 1.7);
}

/// The curves of the leading inputs, in up to two columns that share the output's axis.
pub(super) fn effects(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    const PITCH: f64 = 156.0;
    const HEIGHT: f64 = 104.0;
    const GUTTER: f64 = 22.0;
    let ranking = view.ranked_inputs();
    let rank = |effect: &&Effect| {
        let input = view.result.distributions.iter().find(|input| input.name == effect.input);
        let factor = input.and_then(|input| input.group.as_ref()).unwrap_or(&effect.input);
        ranking
            .iter()
            .find(|entry| entry.inputs.contains(factor))
            .map_or(f64::NAN, |e| e.value.estimate)
    };
    let mut effects = ranked(&output.effects, rank);
    effects.truncate(MAX_EFFECTS);
    let actual = output.held_out.as_ref().map_or(&[][..], |runs| &runs.actual);
    let means = || effects.iter().flat_map(|effect| &effect.mean);
    // An axis may leave out a number that has no room, but every word is needed.
    let is_crowded = effects.iter().any(|effect| {
        let words = Vec::from_iter(
            categories(view.result, &effect.input).iter().map(|w| Label::from(w.as_str())),
        );
        words.len() as f64 * (widest(&words) + 8.0) > 0.35 * Canvas::COLUMN
    });
    let columns =
        Some(effects.len().min(if is_crowded { 1 } else { 2 })).filter(|&columns| columns > 0)?;

    let lines = effects.len().div_ceil(columns);
    let mut canvas = Canvas::new(Canvas::COLUMN, PITCH * lines as f64 + 8.0);
    for (line, effects) in effects.chunks(columns).enumerate() {
        let top = Plot::TOP + PITCH * line as f64;
        let y = Axis::covering(means().chain(actual).copied()).onto(top + HEIGHT, top);
        let (left, right) = (y.left_room(), canvas.width - 2.0 * Canvas::MARGIN);
        let width = (right - left + GUTTER) / columns as f64;
        let end = |column: usize| left + width * (column + 1) as f64 - GUTTER;
        let title = Label::fit(&output.name, HEIGHT).shown;
        y.draw_beside(&mut canvas, (left, end(effects.len() - 1)), left, &title);
        for (column, effect) in effects.iter().enumerate() {
            let scatter = view.result.scatter.iter().find(|runs| runs.input == effect.input);
            let runs = scatter.map_or(&[][..], |runs| &runs.x);
            let x = InputAxis::of(view.result, &effect.input, &effect.x, runs)
                .onto(left + width * column as f64, end(column));
            let name = Label::among(&effect.input, &view.result.inputs, width - GUTTER).shown;
            x.axis.draw_below(&mut canvas, top + HEIGHT, top + HEIGHT, &name);
            let at = |(&place, &value): (&f64, &f64)| (x.at(place), y.at(value));
            draw_runs(&mut canvas, runs.iter().zip(actual).map(at), Ink::PALE);
            draw_effect(&mut canvas, effect, &x, &y);
        }
    }
    Some(Chart {
        kind: "effects".into(),
        title: format!("Effect of each leading input on {}", output.name),
        explanation: format!(
            "A line is the output's mean at each value of one input, over all values of the others. \
             {}Dots are {}, which scatter as the other inputs vary.",
            view.explain_intervals("Bands"),
            counted(actual.iter().filter(|y| y.is_finite()).count() as u64, "run")
        ),
        canvas,
    })
}

pub(super) fn surface(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    const TOP: f64 = 62.0;
    const BOTTOM: f64 = 262.0;
    let surface =
        output.surface.as_ref().filter(|grid| !grid.x.is_empty() && !grid.y.is_empty())?;
    let finite = || surface.mean.iter().copied().filter(|mean| mean.is_finite());
    let (least, most) = (finite().reduce(f64::min)?, finite().reduce(f64::max)?);
    let mut canvas = Canvas::new(Canvas::COLUMN, BOTTOM + 46.0);
    let [across, up] = &surface.inputs;
    let y = InputAxis::of(view.result, up, &surface.y, &[]).onto(BOTTOM, TOP);
    let (left, right) = (y.axis.left_room(), canvas.width - 2.0 * Canvas::MARGIN);
    let x = InputAxis::of(view.result, across, &surface.x, &[]).onto(left, right);
    y.axis.draw_beside(&mut canvas, (left, left), left, &Label::fit(up, BOTTOM - TOP).shown);
    x.axis.draw_below(&mut canvas, BOTTOM, BOTTOM, across);

    // Each value's cell reaches half way to its neighbours, and the outer ones to the frame.
    let edges = |axis: &InputAxis, values: &[f64], [from, to]: [f64; 2]| -> Vec<f64> {
        let between = values.windows(2).map(|pair| axis.at(pair[0]).midpoint(axis.at(pair[1])));
        [from].into_iter().chain(between).chain([to]).collect()
    };
    let (xs, ys) = (edges(&x, &surface.x, [left, right]), edges(&y, &surface.y, [BOTTOM, TOP]));
    let cells =
        xs.windows(2).flat_map(|x| ys.windows(2).map(move |y| [(x[0], y[0]), (x[1], y[1])]));
    let mut shades: Vec<Path> = (0..SHADES).map(|_| Path::default()).collect();
    for ([corner, opposite], mean) in cells.zip(&surface.mean).filter(|(_, y)| y.is_finite()) {
        let shade = (((mean - least) / (most - least) * SHADES as f64) as usize).min(SHADES - 1);
        shades[shade] = take(&mut shades[shade]).rectangle(corner, opposite);
    }
    let key = |shade: usize| right - 200.0 * (1.0 - shade as f64 / SHADES as f64);
    for (shade, path) in shades.into_iter().enumerate() {
        let path = path.rectangle((key(shade), 14.0), (key(shade + 1), 26.0));
        canvas.flat_tint(path, Ink::DEEP, 0.04 + 0.96 * shade as f64 / (SHADES - 1) as f64);
    }
    Axis::between(least, most).onto(key(0), right).draw_below(&mut canvas, 26.0, 26.0, "");
    let name = Label::fit(&output.name, key(0) - 10.0 - Canvas::MARGIN);
    canvas.text(&name, (key(0) - 10.0, 20.0), Anchor::End, Ink::TEXT);
    Some(Chart {
        kind: "surface".into(),
        title: format!("Mean of {} over {across} and {up}", output.name),
        explanation: "Over all values of the other inputs. The pair is the one shown to interact \
                      most, or else the two leading inputs."
            .into(),
        canvas,
    })
}

pub(super) fn predictions(_: View<'_>, output: &OutputResult) -> Option<Chart> {
    let runs = output.held_out.as_ref().filter(|runs| !runs.actual.is_empty())?;
    let axis = || Axis::covering(runs.actual.iter().chain(&runs.predicted).copied());
    let mut plot = Plot::new(Canvas::COLUMN, (axis(), "Actual"), (axis(), "Predicted"), 0.0);
    let diagonal = [f64::MIN, f64::MAX].map(|end| plot.at(end, end));
    plot.canvas.dashed(Path::default().line(diagonal), Ink::MUTED);
    let dots =
        Vec::from_iter(runs.actual.iter().zip(&runs.predicted).map(|(&x, &y)| plot.at(x, y)));
    draw_runs(&mut plot.canvas, dots.into_iter(), Ink::BLUE);
    let r_squared =
        output.surrogate.map(|fit| format!(" R² is {}.", digits::r_squared(fit.r_squared)));
    Some(Chart {
        kind: "predicted".into(),
        title: format!("Predicted against actual {}", output.name),
        explanation: format!(
            "Each run is predicted by a fit that did not see it. A perfect surrogate would put \
             every dot on the dashed line.{}",
            r_squared.unwrap_or_default()
        ),
        canvas: plot.canvas,
    })
}
