//! The numbers behind the pictures.

use gsa_result::{OutputResult, StudyResult, TestResult};
use maud::{Markup, Render, html};

use crate::cell::Cell;
use crate::digits;
use crate::series::Curve;
use crate::table::Table;
use crate::view::{Line, View, is_shown, shown_share};
use crate::words::counted;

const MAX_OPEN_LINES: usize = 20;
/// The most folded lines that the tables of one kind may have, over all outputs.
const MAX_LINES: usize = 20_000;

/// A number with a true minus sign.
pub(super) fn typeset(number: &str) -> String {
    number.replace('-', "−")
}

impl Render for Cell {
    fn render(&self) -> Markup {
        html! {
            @if self.may_be_zero { i.muted { (typeset(&self.value)) } } @else { (typeset(&self.value)) }
            // A terminal's ~ would pass for a minus sign in small print.
            sup { @if self.may_be_zero { "†" } } " " span.aside { (typeset(&self.aside)) }
        }
    }
}

fn lines(table: &Table<'_>, lines: &[Line<'_>]) -> Markup {
    let cells = Vec::from_iter(lines.iter().map(|line| table.cells(line)));
    // Intervals of one width leave the estimates under each other. Their punctuation is narrow.
    let widest = cells.iter().flatten().map(|cell| cell.aside.len().saturating_sub(2)).max();
    html! {
        div.scroll { table.indices style={ "--aside:" (widest.unwrap_or(0)) "ch" } {
            @if cells.iter().flatten().any(|cell| cell.may_be_zero) {
                caption { "† Not distinguishable from 0." }
            }
            thead { tr {
                th { (table.corner) } @for kind in &table.kinds { th { (kind.title()) } }
            } }
            tbody { @for (line, cells) in lines.iter().zip(&cells) { tr {
                th { @for (k, name) in line.members.iter().enumerate() {
                    @if k > 0 { " × " } bdi { (name) }
                } }
                @for cell in cells { td { (cell) } }
            } } }
        } }
    }
}

/// A table whose later lines, each about one `thing`, are folded.
pub(super) fn indices(result: &StudyResult, table: &Table<'_>, thing: &str) -> Markup {
    let (open, rest) = table.lines.split_at(table.lines.len().min(MAX_OPEN_LINES));
    let others = counted(rest.len() as u64, &format!("other {thing}"));
    html! {
        @if !open.is_empty() { (lines(table, open)) }
        @if rest.len().saturating_mul(result.outputs.len()) > MAX_LINES {
            p.muted { "The JSON and CSV results list the " (others) "." }
        } @else if !rest.is_empty() {
            details.rest { summary { (others) } (lines(table, rest)) }
        }
    }
}

/// An output's mean and variance, and what else is one number.
pub(super) fn moments(output: &OutputResult) -> Markup {
    if output.variance.estimate == 0.0 {
        let value = typeset(&Cell::new(output.mean, None).value);
        return html! { p { "This output was " (value) " in every run, so it has no indices." } };
    }
    let cells = Cell::moments(output).into_iter().chain(Cell::summaries(output));
    html! {
        dl.moments { @for (name, cell) in cells {
            div { dt { (name) } dd { (cell) } }
        } }
    }
}

pub(super) fn tests(result: &StudyResult, curves: &[Curve<'_>]) -> Option<Markup> {
    let outputs = Vec::from_iter(result.outputs.iter().filter(|output| !output.tests.is_empty()));
    let line = |output: &OutputResult, test: &TestResult| {
        let is_shown = is_shown(result, test);
        let decimals = View::of(result, output).decimals([test.value]);
        html! { tr {
            td.verdict.shown[is_shown] { @if is_shown { "Shown" } @else { "Not shown" } }
            td.statement {
                @if result.outputs.len() + curves.len() > 1 { "For " bdi { (output.name) } ": " }
                (test.statement) "."
                @if let Some(most) = shown_share(test) { " " span.muted { (most) } }
            }
            td { (Cell::new(test.value, decimals)) }
            td { (typeset(&digits::significant(test.statistic, 3))) }
            td { (typeset(&digits::p_value(test.p_value))) }
            td { (typeset(&digits::p_value(test.p_adjusted))) }
        } }
    };
    let table = html! {
        div.scroll { table.statements {
            thead { tr {
                th { "Verdict" } th.statement { "Statement" } th { "Estimate" } th { "t" } th { "p" }
                th { "Adjusted p" }
            } }
            tbody { @for output in &outputs { @for test in &output.tests { (line(output, test)) } } }
        } }
    };
    let tests: usize = outputs.iter().map(|output| output.tests.len()).sum();
    let verdicts = curves
        .iter()
        .flat_map(|curve| curve.verdicts().into_iter().map(|verdict| (&curve.whole.name, verdict)));
    let verdicts = Vec::from_iter(verdicts);
    (tests + verdicts.len() > 0).then(|| html! {
        @if tests > MAX_OPEN_LINES { details { summary { (counted(tests as u64, "test")) } (table) } }
        @else if tests > 0 { (table) }
        @if !verdicts.is_empty() {
            ul { @for (name, verdict) in &verdicts { li { b { bdi { (name) } } ". " (verdict) } } }
        }
    })
}
