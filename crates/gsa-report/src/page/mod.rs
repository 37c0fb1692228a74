//! The result as one HTML page: findings first, then pictures and tables, then how it was made.

mod findings;
mod gallery;
mod guide;
mod prose;
mod series;
mod study;
mod tables;

use gallery::Gallery;
use gsa_result::{Method, OutputResult, StudyResult};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use prose::prose;

use crate::figures;
use crate::series::{Curve, without_series};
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
    let (single, curves) = (&*without_series(result), &Curve::all(result));
    let names = single.outputs.iter().map(|output| &output.name);
    let title = match Vec::from_iter(names.chain(curves.iter().map(|x| &x.whole.name)))[..] {
        [only] => format!("Sensitivity analysis of {only}"),
        ref all => format!("Sensitivity analysis of {}", counted(all.len() as u64, "output")),
    };
    let mut gallery = Gallery::default();
    let sections = [
        ("findings", "Findings", findings::section(single, curves)),
        ("tests", "Tests", tables::tests(single, curves)),
        ("overview", "Overview", overview(single, &mut gallery)),
        ("series", "Series", series::section(curves, &mut gallery)),
        ("indices", "Indices", outputs(single, !curves.is_empty(), &mut gallery)),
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

/// What concerns all outputs, or the screening.
fn overview(result: &StudyResult, gallery: &mut Gallery) -> Option<Markup> {
    let pooled = View::of_like_outputs(result);
    let charts = figures::of_study(result, pooled, Canvas::TWO_COLUMNS);
    if charts.is_empty() {
        return None;
    }
    let narrow = figures::of_study(result, pooled, Canvas::COLUMN)
        .into_iter()
        .map(|chart| Some(chart.canvas));
    Some(html! {
        (gallery.show(charts.into_iter().zip(narrow)))
        @if let Some(view) = pooled {
            p {
                "Over all outputs, an index is the sum of its parts of their variances, as a share of \
                 the sum of those variances. An output in larger units therefore weighs more."
            }
            (tables::indices(result, &Table::inputs(view), "input"))
            (tables::indices(result, &Table::measures(view), "input"))
        }
    })
}

fn outputs(result: &StudyResult, has_series: bool, gallery: &mut Gallery) -> Option<Markup> {
    let outputs = &result.outputs;
    let widest = *ranked(0..outputs.len(), |&k| outputs[k].variance.estimate).first()?;
    if outputs.len() <= MAX_OPEN_OUTPUTS {
        return Some(html! {
            @for output in outputs {
                @if has_series || outputs.len() > 1 { h3 { (output.name) } }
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
