//! A series on the page: one figure, its aggregated indices, and a folded table along its axis.

use gsa_result::Kind;
use maud::{Markup, html};

use super::gallery::Gallery;
use super::tables::{self, typeset};
use crate::figures;
use crate::series::Curve;
use crate::svg::Canvas;
use crate::table::Table;
use crate::words::{counted, place};

const MAX_POINTS: usize = 101;
const MAX_INPUTS: usize = 6;

pub(super) fn section(curves: &[Curve<'_>], gallery: &mut Gallery) -> Option<Markup> {
    (!curves.is_empty()).then(|| html! { @for curve in curves { (one_series(curve, gallery)) } })
}

fn one_series(curve: &Curve<'_>, gallery: &mut Gallery) -> Markup {
    let [wide, narrow] = [Canvas::TWO_COLUMNS, Canvas::COLUMN].map(|w| figures::series(curve, w));
    let (view, summaries) = (curve.view(), curve.summaries());
    html! {
        h3 { bdi { (curve.whole.name) } span.muted { ", " (curve.extent()) } }
        @if !summaries.is_empty() {
            dl.moments { @for (name, range) in &summaries { div { dt { (name) } dd { (typeset(range)) } } } }
        }
        (gallery.show([(wide, Some(narrow.canvas))]))
        @if let Some((kind, inputs)) = curve.leading_inputs(MAX_INPUTS) {
            p {
                @if curve.has_moments() {
                    "Over the whole series, an index is the sum of its parts of the points' variances, \
                     as a share of the sum of those variances."
                } @else { "Over the whole series, the size of an effect is its root mean square." }
            }
            (tables::indices(curve.result, &Table::inputs(view), "input"))
            (tables::indices(curve.result, &Table::measures(view), "input"))
            (along(curve, kind, &inputs))
        } @else { p { "It was the same in every run, so it has no indices." } }
    }
}

fn along(curve: &Curve<'_>, kind: Kind<'_>, inputs: &[&str]) -> Markup {
    let points = curve.thinned(MAX_POINTS);
    html! {
        details.rest {
            summary { "The " (kind.phrase()) " at " (counted(points.len() as u64, "point")) }
            div.scroll { table.indices {
                caption { "† Not distinguishable from 0." }
                thead { tr {
                    th { bdi { (curve.axis()) } }
                    @for head in curve.heads(inputs) { th { bdi { (head) } } }
                } }
                tbody { @for (at, point) in points { tr {
                    th { (typeset(&place(at))) }
                    @for cell in curve.cells(point, kind, inputs) { td { (cell) } }
                } } }
            } }
        }
    }
}
