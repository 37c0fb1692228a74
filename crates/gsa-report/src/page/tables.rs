//! The numbers behind the pictures.

use gsa_study::{Entry, Index, Interval, OutputResult, StudyResult};
use maud::{Markup, html};

use super::counted;
use crate::digits;
use crate::view::{Line, View, by_set, finite, has_intervals, names, percent};

const MAX_OPEN_LINES: usize = 20;
const MAX_INTERACTIONS: usize = 8;
/// The most lines that the tables of all outputs' inputs may have between them.
const MAX_LINES: usize = 20_000;

/// A number as typeset, or a dash for what is none.
pub(super) fn number(value: f64, text: impl FnOnce(f64) -> String) -> String {
    if value.is_finite() { text(value).replace('-', "−") } else { "–".into() }
}

/// An estimate and its interval, with so many `decimals` if it is a share.
fn estimate(result: &StudyResult, mut value: Interval, decimals: Option<usize>) -> Markup {
    let has_width = value.low.is_finite() && value.high.is_finite() && value.low < value.high;
    let has_interval = has_width && has_intervals(result);
    if !has_interval {
        (value.low, value.high) = (value.estimate, value.estimate);
    }
    let texts = match decimals {
        _ if !value.estimate.is_finite() => return html! { "–" },
        Some(decimals) => digits::share(value, decimals),
        None => digits::interval(value),
    };
    let [estimate, low, high] = texts.map(|text| text.replace('-', "−"));
    html! { (estimate) @if has_interval { " " span.interval { "[" (low) ", " (high) "]" } } }
}

/// The decimals that suit these values, if they are shares.
fn decimals(view: View<'_>, values: impl Iterator<Item = Interval>) -> Option<usize> {
    let values = values.filter(|value| (value.high - value.low).is_finite());
    let decimals = if has_intervals(view.result) { digits::share_decimals(values) } else { 4 };
    view.variance.is_none().then_some(decimals)
}

fn table(view: View<'_>, corner: &str, indices: &[Index], lines: &[Line<'_>]) -> Markup {
    let decimals = decimals(view, lines.iter().flat_map(|line| &line.values).flatten().copied());
    html! {
        div.scroll { table {
            thead { tr { th { (corner) } @for &index in indices { th { (names(index).0) } } } }
            tbody { @for line in lines { tr {
                th { @for (k, name) in line.members.iter().enumerate() {
                    @if k > 0 { " × " } bdi { (name) }
                } }
                @for value in &line.values { td { @if let Some(value) = *value {
                    @if view.may_be_zero(value) { "~" }
                    (estimate(view.result, value, decimals))
                } } }
            } } }
        } }
    }
}

pub(super) fn inputs(view: View<'_>) -> Markup {
    let (lines, indices) = (view.inputs(), view.per_input());
    let (open, rest) = lines.split_at(lines.len().min(MAX_OPEN_LINES));
    let others = counted(rest.len() as u64, "other input");
    html! {
        @if !open.is_empty() { (table(view, "Input", &indices, open)) }
        @if rest.len().saturating_mul(view.result.outputs.len()) > MAX_LINES {
            p.muted { "The JSON and CSV results list the " (others) "." }
        } @else if !rest.is_empty() {
            details { summary { (others) } (table(view, "Input", &indices, rest)) }
        }
    }
}

/// The leading terms of several inputs or, without those, the leading pairs.
pub(super) fn interactions(view: View<'_>) -> Markup {
    let mut sets: Vec<&Entry> = view.terms();
    sets.retain(|term| term.inputs.len() > 1);
    let mut indices = vec![Index::Sobol, Index::TotalInteraction];
    if sets.is_empty() {
        (sets, indices) = (view.pairs(), vec![Index::TotalInteraction]);
    }
    indices.retain(|&index| !view.list(index).is_empty());
    let lists = Vec::from_iter(indices.iter().map(|&index| by_set(view.list(index))));
    let lines = Vec::from_iter(sets.iter().take(MAX_INTERACTIONS).map(|set| Line {
        members: &set.inputs,
        values: lists.iter().map(|list| list.get(&set.inputs[..]).copied()).collect(),
    }));
    let corner = if view.result.dependent { "Leading sets" } else { "Leading interactions" };
    html! { @if !lines.is_empty() { (table(view, corner, &indices, &lines)) } }
}

/// An output's mean and variance, and what else is one number.
pub(super) fn moments(result: &StudyResult, output: &OutputResult) -> Markup {
    let moments = [
        ("Mean", Some(output.mean)),
        ("Variance", Some(output.variance)),
        ("Mean dimension", output.mean_dimension),
    ];
    let moments = moments.into_iter().filter_map(|(name, value)| Some((name, value?)));
    html! {
        dl.moments {
            @for (name, value) in moments.filter(|(_, value)| value.estimate.is_finite()) {
                div { dt { (name) } dd { (estimate(result, value, None)) } }
            }
            @if let Some(surrogate) = output.surrogate {
                div {
                    dt { "Surrogate's validated R²" }
                    dd {
                        // Rounded down, so that no fit passes for perfect.
                        (number((surrogate.r_squared * 1e4).floor() / 1e4, |r| format!("{r:.4}"))) " "
                        span.interval { "with " (counted(surrogate.terms as u64, "term")) }
                    }
                }
                @if let Some(gain) = surrogate.gain.filter(|gain| gain.is_finite()) {
                    div {
                        dt { "Control variate's gain" }
                        dd { (digits::significant(gain, 2)) "× " span.interval { "in standard error" } }
                    }
                }
            }
        }
        @if output.variance.estimate == 0.0 { p { "This output does not vary, so it has no indices." } }
    }
}

pub(super) fn tests(result: &StudyResult) -> Option<Markup> {
    let outputs = Vec::from_iter(result.outputs.iter().filter(|output| !output.tests.is_empty()));
    let p_value = |p: f64| number(p, digits::p_value);
    let line = |output: &OutputResult, test: &gsa_study::TestResult| {
        let is_shown = test.p_adjusted < 1.0 - result.level;
        let decimals = decimals(View::of(result, output), [test.value].into_iter());
        html! { tr {
            td.verdict.shown[is_shown] { @if is_shown { "Shown" } @else { "Not shown" } }
            td.statement {
                @if result.outputs.len() > 1 { "For " bdi { (output.name) } ": " }
                (test.statement) "."
                @if let Some(share) = test.shown_share.filter(|&share| finite(share) > 0.0) {
                    " " span.muted { "A share of up to " (percent((share * 100.0).floor() / 100.0)) " could be shown." }
                }
            }
            td { (estimate(result, test.value, decimals)) }
            td { (number(test.statistic, |t| digits::significant(t, 3))) }
            td { (p_value(test.p_value)) }
            td { (p_value(test.p_adjusted)) }
        } }
    };
    let table = html! {
        div.scroll { table.tests {
            thead { tr {
                th { "Verdict" } th.statement { "Statement" } th { "Estimate" } th { "t" } th { "p" }
                th { "Adjusted p" }
            } }
            tbody { @for output in &outputs { @for test in &output.tests { (line(output, test)) } } }
        } }
    };
    let tests: usize = outputs.iter().map(|output| output.tests.len()).sum();
    (tests > 0).then(|| html! {
        @if tests > MAX_OPEN_LINES { details { summary { (counted(tests as u64, "test")) } (table) } }
        @else { (table) }
    })
}
