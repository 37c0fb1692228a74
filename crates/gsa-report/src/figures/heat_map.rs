//! Inputs against outputs.

use std::collections::HashMap;

use gsa_result::{Index, Kind, StudyResult};

use super::chart::Chart;
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, widest};
use crate::view::{View, ranked};
use crate::words::count;

const MAX_INPUTS: usize = 30;
const SHADES: usize = 40;
/// The width of a cell that can hold its number.
const NUMBERED: f64 = 32.0;

/// The shares of the leading inputs in every output.
pub(super) struct Field<'a> {
    pub(super) index: Index,
    /// An input, and the low end, estimate and high end of its share in each output.
    pub(super) lines: Vec<(&'a str, Vec<[f64; 3]>)>,
}

impl<'a> Field<'a> {
    /// The `most` inputs whose share is largest in some output, so one that leads only briefly stays.
    pub(super) fn of(result: &'a StudyResult, most: usize) -> Option<Self> {
        let views = || result.outputs.iter().map(|output| View::of(result, output));
        let index = views().find_map(|view| view.ranking())?;
        let missing = vec![[f64::NAN; 3]; result.outputs.len()];
        let mut lines = Vec::from_iter(result.inputs.iter().map(|name| (&**name, missing.clone())));
        let line_of: HashMap<&String, usize> = result.inputs.iter().zip(0..).collect();
        for (output, view) in views().enumerate() {
            for entry in view.list(index) {
                if let Some(&line) = entry.inputs.first().and_then(|name| line_of.get(name)) {
                    lines[line].1[output] = view.extent(entry.value).map(|x| view.share(x));
                }
            }
        }
        let peaks = lines.into_iter().map(|line| (peak(&line.1), line));
        let lines = ranked(peaks, |&(peak, _)| peak).into_iter().take(most).map(|(_, line)| line);
        Some(Self { index, lines: lines.collect() })
    }
}

fn peak(shares: &[[f64; 3]]) -> f64 {
    shares.iter().map(|[_, estimate, _]| *estimate).fold(0.0, f64::max)
}

/// The outputs at 0, 1, 2 and so on, with `margin` beyond each end, and names at round positions.
pub(super) fn output_axis(result: &StudyResult, margin: f64) -> Axis {
    let outputs = result.outputs.len();
    let strides = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let stride = { strides }.find(|stride| outputs / stride <= 24).unwrap_or(outputs);
    let named = Vec::from_iter(result.outputs.iter().step_by(stride).map(|output| &output.name));
    let places = (0..).map(|k| (k * stride) as f64);
    let ticks = places.zip(Label::each(&named, &named, 110.0)).collect();
    Axis::with_ticks(-margin, outputs as f64 - 1.0 + margin, ticks)
}

/// A canvas with the outputs' names under a map that ends at `bottom`.
fn with_output_names(
    result: &StudyResult,
    width: f64,
    (left, right): (f64, f64),
    bottom: f64,
) -> Canvas {
    let names = Vec::from_iter(result.outputs.iter().map(|output| &output.name));
    let cell = (right - left) / names.len() as f64;
    // Outputs that are too many to name are most likely a series, for which some names will do.
    if cell < 16.0 {
        let mut canvas = Canvas::new(width, bottom + 46.0);
        output_axis(result, 0.5).onto(left, right).draw_below(
            &mut canvas,
            bottom,
            bottom,
            "Output",
        );
        return canvas;
    }
    let centres = (0..).map(|k| left + cell * (f64::from(k) + 0.5));
    let upright = Label::each(&names, &names, 140.0);
    if cell < 90.0 && widest(&upright) > cell - 6.0 {
        let mut canvas = Canvas::new(width, bottom + widest(&upright) + 14.0);
        for (label, x) in upright.iter().zip(centres) {
            canvas.upright_text(label, (x, bottom + 6.0), Anchor::End);
        }
        return canvas;
    }
    let level = Vec::from_iter(names.iter().map(|name| Label::wrap(name, &names, cell - 6.0)));
    let height = Canvas::LINE * level.iter().map(Vec::len).max().unwrap_or(1) as f64 + 14.0;
    let mut canvas = Canvas::new(width, bottom + height);
    for (lines, x) in level.iter().zip(centres) {
        canvas.lines(lines, (x, bottom + height / 2.0), Anchor::Middle);
    }
    canvas
}

pub(super) fn draw(result: &StudyResult, room: f64) -> Option<Chart> {
    let outputs = Some(result.outputs.len()).filter(|&outputs| outputs > 1)?;
    let Field { index, lines } = Field::of(result, MAX_INPUTS)?;
    let labels =
        Vec::from_iter(lines.iter().map(|line| Label::among(line.0, &result.inputs, 160.0)));
    let left = Canvas::MARGIN + widest(&labels) + 8.0;
    let is_narrow = left + NUMBERED * (outputs + 1) as f64 <= Canvas::COLUMN;
    let width = if is_narrow { Canvas::COLUMN } else { room };
    let right = width - 2.0 * Canvas::MARGIN;
    let cell = (right - left) / outputs as f64;
    let (top, pitch) = (62.0, (200.0 / lines.len() as f64).clamp(18.0, 28.0).floor());
    let (x, y) = (|k: usize| left + cell * k as f64, |line: usize| top + pitch * line as f64);
    let bottom = y(lines.len());

    let mut canvas = with_output_names(result, width, (left, right), bottom);

    let largest = lines.iter().map(|(_, shares)| peak(shares)).fold(0.01, f64::max);
    let shade =
        |share: f64| (!share.is_nan()).then(|| (share / largest * SHADES as f64).round() as usize);
    let mut cells: Vec<Path> = (0..=SHADES).map(|_| Path::default()).collect();
    let (mut missing, inset) = (Path::default(), (cell / 2.0 - 6.0).max(0.0));
    for (line, (_, shares)) in lines.iter().enumerate() {
        let mut start = 0;
        for alike in shares.chunk_by(|a, b| shade(a[1]) == shade(b[1])) {
            let (from, to, middle) = (x(start), x(start + alike.len()), y(line) + pitch / 2.0);
            match shade(alike[0][1]) {
                None => missing = missing.line([(from + inset, middle), (to - inset, middle)]),
                Some(shade) => {
                    let path = std::mem::take(&mut cells[shade]);
                    cells[shade] = path.rectangle((from, y(line) + 0.5), (to, y(line + 1) - 0.5));
                }
            }
            start += alike.len();
        }
        canvas.text(&labels[line], (left - 8.0, y(line) + pitch / 2.0), Anchor::End, Ink::TEXT);
    }
    let key = Axis::between(0.0, largest).onto(right - 200.0, right);
    for (shade, path) in cells.into_iter().enumerate() {
        let part = shade as f64 / SHADES as f64;
        let [from, to] = [-0.5, 0.5].map(|half| key.at((part + half / SHADES as f64) * largest));
        canvas.flat_tint(path.rectangle((from, 14.0), (to, 26.0)), Ink::DEEP, 0.04 + 0.96 * part);
    }
    canvas.stroke(missing, Ink::MUTED, 1.0);
    key.draw_below(&mut canvas, 26.0, 26.0, "");
    canvas.text(&Kind::from(index).title().into(), (right - 210.0, 20.0), Anchor::End, Ink::TEXT);

    for (line, (_, shares)) in lines.iter().enumerate().filter(|_| cell >= NUMBERED) {
        let numbered =
            shares.iter().enumerate().filter(|(_, [_, share, _])| (0.005..10.0).contains(share));
        for (output, &[_, share, _]) in numbered {
            let ink = if share > 0.65 * largest { Ink::PAPER } else { Ink::TEXT };
            let at = (x(output) + cell / 2.0, y(line) + pitch / 2.0);
            canvas.text(&format!("{share:.2}").into(), at, Anchor::Middle, ink);
        }
    }

    let mut explanation = format!(
        "Each input's {}, as a share of each output's variance. ",
        Kind::from(index).phrase()
    );
    if result.inputs.len() > lines.len() {
        let all = count(result.inputs.len() as u64);
        explanation += &format!("The {MAX_INPUTS} of {all} inputs that reach the largest shares. ");
    }
    if lines.iter().flat_map(|(_, shares)| shares).any(|[_, share, _]| share.is_nan()) {
        explanation += "A dash marks an output with no shares.";
    }
    Some(Chart {
        kind: "heat-map".into(),
        title: "Inputs against outputs".into(),
        explanation,
        canvas,
    })
}
