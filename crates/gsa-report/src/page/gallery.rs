//! The figures of a page, in their frames.

use maud::{Markup, html};

use crate::figures::Chart;
use crate::svg::Canvas;

/// Numbers the figures of a page.
#[derive(Default)]
pub(super) struct Gallery {
    shown: u64,
}

impl Gallery {
    /// Each chart, and the picture that stands in for it on a narrow screen if it is wide.
    pub(super) fn show(
        &mut self,
        charts: impl IntoIterator<Item = (Chart, Option<Canvas>)>,
    ) -> Markup {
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
