//! The pictures of a result. Each is drawn only where the result has what it shows.

mod bars;
mod columns;
mod curves;
mod graph;
mod heat_map;

use std::collections::HashSet;

use gsa_study::{Interval, OutputResult, StudyResult};

use crate::svg::Canvas;
use crate::view::{FEW_OUTPUTS, View, has_intervals, intervals, printable};

/// The opacity of a bar that counts for less.
const FAINT: f64 = 0.35;
const EXPLAIN_FAINT: &str = "Faint bars are not distinguishable from 0. ";

/// A picture of the report, as a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// A name such as `cost-indices.svg`, of lower-case ASCII letters, digits, `_` and `-` before
    /// its extension. No other figure of the result has it.
    pub file_name: String,
    /// The SVG document, on a white ground. Its `desc` element holds the caption.
    pub svg: String,
}

/// Every picture of the result: those of the whole study, then those of each output.
pub fn figures(result: &StudyResult) -> Vec<Figure> {
    let mut stems = HashSet::from(["all".to_owned()]);
    let mut figures = Vec::from_iter(
        of_study(result, Canvas::TWO_COLUMNS).into_iter().map(|chart| chart.file("all")),
    );
    for (output, position) in result.outputs.iter().zip(1..) {
        let mut stem = file_stem(&output.name).unwrap_or_else(|| format!("output_{position}"));
        while !stems.insert(stem.clone()) {
            stem += &format!("_{position}");
        }
        figures.extend(of_output(result, output).map(|chart| chart.file(&stem)));
    }
    figures
}

/// What any file system takes of a name. It has no `-`, which parts it from a figure's kind.
fn file_stem(name: &str) -> Option<String> {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = Vec::from_iter(words).join("_").to_ascii_lowercase();
    stem.truncate(48);
    (!stem.is_empty()).then_some(stem)
}

/// A picture and its words.
pub(crate) struct Chart {
    /// The end of its file's name.
    pub(crate) kind: &'static str,
    pub(crate) title: String,
    /// What follows the title in the caption.
    pub(crate) explanation: String,
    pub(crate) canvas: Canvas,
}

impl Chart {
    fn file(self, stem: &str) -> Figure {
        let caption = format!("{}. {}", self.title, self.explanation);
        Figure {
            file_name: format!("{stem}-{}.svg", self.kind),
            svg: printable(&self.canvas.finish(&self.title, Some(caption.trim_end())).0) + "\n",
        }
    }
}

/// The pictures that belong to no single output. Those of many outputs take all the `room`.
pub(crate) fn of_study(result: &StudyResult, room: f64) -> Vec<Chart> {
    let aggregated = View::aggregated(result);
    let is_series = result.outputs.len() > FEW_OUTPUTS;
    let charts = [
        heat_map::draw(result, room),
        aggregated.filter(|_| is_series).and_then(|view| curves::shares_along_outputs(view, room)),
        aggregated.and_then(bars::indices),
        is_series.then(|| curves::spread_along_outputs(result)),
        bars::screening(result),
    ];
    charts.into_iter().flatten().collect()
}

/// An output's pictures, the most telling first. Each is drawn when it is asked for.
pub(crate) fn of_output<'a>(
    result: &'a StudyResult,
    output: &'a OutputResult,
) -> impl Iterator<Item = Chart> {
    let charts: [fn(View<'_>, &OutputResult) -> Option<Chart>; 9] = [
        |view, _| bars::indices(view),
        |view, _| curves::all_inputs(view),
        |view, _| columns::terms(view),
        graph::draw,
        |view, _| bars::pairs(view),
        |view, _| columns::orders(view),
        curves::sorted_totals,
        |_, output| columns::histogram(output),
        curves::convergence,
    ];
    charts.into_iter().filter_map(move |draw| draw(View::of(result, output), output))
}

impl View<'_> {
    /// What the indices measure, for an axis.
    fn units(&self) -> &'static str {
        if self.variance.is_some() { "Variance" } else { "Share of the variance" }
    }

    /// The ends of a value's interval, which are the value itself where there is none to draw.
    fn ends(&self, value: Interval) -> [f64; 2] {
        if has_intervals(self.result) { [value.low, value.high] } else { [value.estimate; 2] }
    }

    /// All that an axis must hold of a value.
    fn extent(&self, value: Interval) -> [f64; 3] {
        let [low, high] = self.ends(value);
        [low, value.estimate, high]
    }

    /// "Whiskers are 95% intervals. ", where there are intervals.
    fn explain_intervals(&self, marks: &str) -> String {
        intervals(self.result).map_or(String::new(), |what| format!("{marks} are {what}. "))
    }
}
