//! The result as one HTML page: findings first, then pictures and tables, then how it was made.

mod findings;
mod guide;
mod prose;
mod study;
mod tables;

use gsa_result::{Method, OutputResult, StudyResult};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use prose::prose;

use crate::figures::{self, Chart};
use crate::svg::{Canvas, Ink};
use crate::table::Table;
use crate::view::{MAX_OPEN_OUTPUTS, View, intervals, printable, ranked};
use crate::words::counted;

/// With more outputs than this, a folded section has only its first picture.
const MAX_DRAWN_OUTPUTS: usize = 40;

/// The result as one HTML page that needs no other file, no script and no network.
///
/// A result that was saved as JSON and read again gives the same page, byte for byte.
pub fn html(result: &StudyResult) -> String {
    let title = match &result.outputs[..] {
        [only] => format!("Sensitivity analysis of {}", only.name),
        outputs => format!("Sensitivity analysis of {}", counted(outputs.len() as u64, "output")),
    };
    let mut gallery = Gallery::default();
    let sections = [
        ("findings", "Findings", findings::section(result)),
        ("tests", "Tests", tables::tests(result)),
        ("overview", "Overview", overview(result, &mut gallery)),
        ("indices", "Indices", outputs(result, &mut gallery)),
        ("guide", "How to read this", guide::section(result)),
        ("study", "The study", Some(study::section(result))),
    ];
    let sections = sections.into_iter().filter_map(|(id, name, body)| Some((id, name, body?)));
    let sections = Vec::from_iter(sections);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                // Spares a browser the request for a site's icon.
                link rel="icon" href="data:,";
                title { (title) }
                style {
                    (PreEscaped(include_str!("style.css")))
                    "@media screen and (prefers-color-scheme: dark) {\n"
                    (PreEscaped(Ink::dark_rules()))
                    "}"
                }
            }
            body {
                header {
                    h1 { (title) }
                    p.muted { (headline(result)) }
                    nav { @for (id, name, _) in &sections { a href={ "#" (id) } { (name) } } }
                }
                main {
                    @for (id, name, body) in &sections { section id=(id) { h2 { (name) } (body) } }
                }
            }
        }
    };
    printable(&page.0) + "\n"
}

fn headline(result: &StudyResult) -> Markup {
    let dependent = if result.dependent { "dependent input" } else { "input" };
    html! {
        @if let Some(screening) = &result.screening {
            // One of the factors is the group of all that were not kept.
            @let kept = result.inputs.len().saturating_sub(1);
            (counted((kept + screening.grouped.len()) as u64, dependent)) ", screened to " (kept)
        } @else { (counted(result.inputs.len() as u64, dependent)) }
        @if result.method() == Method::Exact { " · exact indices" }
        @else if result.method() == Method::Surrogate {
            " · a surrogate fitted to " (counted(result.runs, "run"))
            @if result.n == result.runs && result.dropped_rows > 0 {
                ", less " (crate::words::count(result.dropped_rows)) " that failed"
            }
        } @else {
            " · design " code { (result.design) } " · " (counted(result.runs, "run"))
        }
        @if let Some(intervals) = intervals(result) { " · " (intervals) }
    }
}

/// Numbers the figures of a page.
#[derive(Default)]
struct Gallery {
    shown: u64,
}

impl Gallery {
    /// Each chart, and the picture that stands in for it on a narrow screen if it is wide.
    fn show(&mut self, charts: impl IntoIterator<Item = (Chart, Option<Canvas>)>) -> Markup {
        let mut figure = |chart: Chart, narrow: Option<Canvas>| {
            self.shown += 1;
            let narrow = narrow.filter(|narrow| narrow.width < chart.canvas.width);
            html! {
                figure.wide[narrow.is_some()] data-kind=(chart.kind) {
                    (chart.canvas.finish(&chart.title, None))
                    @if let Some(narrow) = narrow { (narrow.finish(&chart.title, None)) }
                    figcaption {
                        b { "Figure " (self.shown) ". " (chart.title) "." } " " (chart.explanation)
                    }
                }
            }
        };
        html! { div.figures { @for (chart, narrow) in charts { (figure(chart, narrow)) } } }
    }
}

/// What concerns all outputs, or the screening.
fn overview(result: &StudyResult, gallery: &mut Gallery) -> Option<Markup> {
    let charts = figures::of_study(result, Canvas::TWO_COLUMNS);
    if charts.is_empty() {
        return None;
    }
    let narrow =
        figures::of_study(result, Canvas::COLUMN).into_iter().map(|chart| Some(chart.canvas));
    Some(html! {
        (gallery.show(charts.into_iter().zip(narrow)))
        @if let Some(view) = View::aggregated(result) {
            p {
                "Over all outputs, an index is the sum of its parts of their variances, as a share of \
                 the sum of those variances. An output in larger units therefore weighs more."
            }
            (tables::indices(result, &Table::inputs(view), "input"))
            (tables::indices(result, &Table::measures(view), "input"))
        }
    })
}

fn outputs(result: &StudyResult, gallery: &mut Gallery) -> Option<Markup> {
    let outputs = &result.outputs;
    let widest = *ranked(0..outputs.len(), |&k| outputs[k].variance.estimate).first()?;
    if outputs.len() <= MAX_OPEN_OUTPUTS {
        return Some(html! {
            @for output in outputs {
                @if outputs.len() > 1 { h3 { (output.name) } }
                (one_output(result, output, usize::MAX, gallery))
            }
        });
    }
    let charts = if outputs.len() > MAX_DRAWN_OUTPUTS { 1 } else { usize::MAX };
    Some(html! {
        h3 { (outputs[widest].name) span.muted { ", the output with the largest variance" } }
        (findings::list(result, &outputs[widest]))
        (one_output(result, &outputs[widest], usize::MAX, gallery))
        div.folded {
            h3 { "The other outputs" }
            @if charts == 1 {
                p.muted { (prose("`gsa report RESULT.json --figures DIR` draws every picture of each.")) }
            }
            @for (_, output) in outputs.iter().enumerate().filter(|&(k, _)| k != widest) {
                details.output {
                    summary { (output.name) }
                    (findings::list(result, output))
                    (one_output(result, output, charts, gallery))
                }
            }
        }
    })
}

fn one_output(
    result: &StudyResult,
    output: &OutputResult,
    charts: usize,
    gallery: &mut Gallery,
) -> Markup {
    let view = View::of(result, output);
    html! {
        (tables::moments(output))
        (gallery.show(figures::of_output(result, output).take(charts).map(|chart| (chart, None))))
        (tables::indices(result, &Table::inputs(view), "input"))
        (tables::indices(result, &Table::measures(view), "input"))
        @if charts > 1 {
            (tables::indices(result, &Table::interactions(view), "set"))
            (tables::indices(result, &Table::sets(view), "set"))
        }
    }
}
