//! The pictures of a result. Each is drawn only where the result has what it shows.

mod bars;
mod chart;
mod columns;
mod curves;
mod fit;
mod graph;
mod heat_map;
mod morris;
mod series;

use std::collections::HashSet;

pub(crate) use chart::Chart;
use chart::file_stem;
use gsa_result::{OutputResult, StudyResult};
pub(crate) use series::draw as series;

use crate::series::{Curve, without_series};
use crate::svg::Canvas;
use crate::view::{FEW_OUTPUTS, View, printable};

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

/// Every picture of the result: those of the whole study, those of each single output, and one for
/// each series.
pub fn figures(result: &StudyResult) -> Vec<Figure> {
    let (mut stems, single) = (HashSet::from(["all".to_owned()]), &*without_series(result));
    let mut stem_of = |name: &str| {
        let position = stems.len();
        let mut stem = file_stem(name).unwrap_or_else(|| format!("output_{position}"));
        while !stems.insert(stem.clone()) {
            stem += &format!("_{position}");
        }
        stem
    };
    let mut figures = Vec::from_iter(
        of_study(single, View::aggregated(single), Canvas::TWO_COLUMNS)
            .into_iter()
            .map(|chart| chart.file("all")),
    );
    for output in &single.outputs {
        let stem = stem_of(&output.name);
        figures.extend(of_output(single, output).map(|chart| chart.file(&stem)));
    }
    for curve in Curve::all(result) {
        figures.push(series(&curve, Canvas::TWO_COLUMNS).file(&stem_of(&curve.whole.name)));
    }
    figures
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

/// The pictures that belong to no single output. Those of many outputs take all the `room`. The
/// outputs are put on one scale only if there is a `pooled` view of them.
pub(crate) fn of_study(result: &StudyResult, pooled: Option<View<'_>>, room: f64) -> Vec<Chart> {
    let many = pooled.filter(|_| result.outputs.len() > FEW_OUTPUTS);
    let charts = [
        heat_map::draw(result, room),
        many.and_then(|view| curves::shares_along_outputs(view, room)),
        pooled.and_then(bars::indices),
        many.map(|_| curves::spread_along_outputs(result)),
        bars::screening(result),
    ];
    charts.into_iter().flatten().collect()
}

/// An output's pictures, the most telling first. Each is drawn when it is asked for.
pub(crate) fn of_output<'a>(
    result: &'a StudyResult,
    output: &'a OutputResult,
) -> impl Iterator<Item = Chart> {
    let charts: [fn(View<'_>, &OutputResult) -> Option<Chart>; 13] = [
        |view, _| morris::draw(view),
        |view, _| bars::indices(view),
        fit::effects,
        fit::surface,
        fit::predictions,
        |view, _| curves::all_inputs(view),
        |view, _| columns::terms(view),
        graph::draw,
        |view, _| bars::pairs(view),
        |view, _| columns::orders(view),
        curves::sorted_totals,
        |_, output| columns::histogram(output),
        curves::convergence,
    ];
    let view = View::of(result, output);
    let measures = (0..view.measures().len()).map(move |position| bars::measure(view, position));
    charts.into_iter().filter_map(move |draw| draw(view, output)).chain(measures)
}
