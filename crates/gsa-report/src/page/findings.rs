//! The warnings, and what the indices say in plain words.

use std::collections::BTreeMap;

use gsa_result::{Finding, Kind, OutputResult, StudyResult, Warning};
use maud::{Markup, html};

use super::prose::prose;
use crate::series::Curve;
use crate::view::{MAX_OPEN_OUTPUTS, View, ranked};
use crate::words::{counted, percent};

/// The most inputs named in a sentence about all outputs.
const MAX_NAMED: usize = 5;

pub(super) fn section(result: &StudyResult, curves: &[Curve<'_>]) -> Option<Markup> {
    let is_each_listed = result.outputs.len() <= MAX_OPEN_OUTPUTS;
    let overall = if is_each_listed { [None, None] } else { [aggregated(result), leaders(result)] };
    let has_headings = result.outputs.len() + curves.len() > 1;
    let findings = html! {
        (warnings(&result.warnings))
        @if overall.iter().any(Option::is_some) {
            ul { @for sentence in overall.iter().flatten() { li { (sentence) } } }
        }
        @for output in result.outputs.iter().filter(|_| is_each_listed) {
            @let list = list(result, output);
            @if has_headings && !list.0.is_empty() { h3 { (output.name) } }
            (list)
        }
        @for curve in curves {
            @let list = bullets(&curve.whole.findings, curve.view());
            @if has_headings && !list.0.is_empty() { h3 { (curve.whole.name) } }
            (list)
        }
    };
    (!findings.0.is_empty()).then_some(findings)
}

/// Those on the form of the files can be many, so they share one box after the others.
fn warnings(all: &[Warning]) -> Markup {
    let (of_files, others): (Vec<_>, Vec<_>) = all.iter().partition(|w| w.code == "file-form");
    html! {
        @for warning in others {
            p.warning { b { "Warning" } " " (prose(&warning.message)) }
        }
        @if !of_files.is_empty() {
            div.reading {
                b { "How the files were read" }
                ul { @for warning in of_files { li { (prose(&warning.message)) } } }
            }
        }
    }
}

/// An output's findings or, if it has none, its largest estimates.
pub(super) fn list(result: &StudyResult, output: &OutputResult) -> Markup {
    bullets(&output.findings, View::of(result, output))
}

fn bullets(findings: &[Finding], view: View<'_>) -> Markup {
    html! {
        @if !findings.is_empty() {
            ul { @for finding in findings { li { (finding.message) } } }
        } @else if let Some(largest) = largest(view) {
            ul { li { "The " (largest) } }
        }
    }
}

fn aggregated(result: &StudyResult) -> Option<String> {
    let largest = largest(View::of_like_outputs(result)?)?;
    Some(format!("Over all outputs, weighted by their variances, the {largest}"))
}

fn largest(view: View<'_>) -> Option<String> {
    let index = Kind::from(view.ranking()?).phrase();
    let leading = view.ranked_inputs().into_iter().take(3).map(|entry| {
        format!("{} {}", entry.inputs.join(", "), percent(view.share(entry.value.estimate)))
    });
    Some(format!("largest estimates of the {index} are: {}.", Vec::from_iter(leading).join("; ")))
}

/// How many outputs each input is shown to lead.
fn leaders(result: &StudyResult) -> Option<String> {
    let mut led = BTreeMap::<&str, u64>::new();
    for finding in result.outputs.iter().flat_map(|output| &output.findings) {
        if let ("leading", [only]) = (&*finding.kind, &finding.inputs[..]) {
            *led.entry(only).or_default() += 1;
        }
    }
    let undecided = (result.outputs.len() as u64).saturating_sub(led.values().sum());
    let led = ranked(led, |&(_, outputs)| outputs as f64);
    let (named, others) = led.split_at(led.len().min(MAX_NAMED));
    let others = others.iter().map(|(_, outputs)| outputs).sum();
    let parts =
        named.iter().copied().chain([("another input", others), ("no single input", undecided)]);
    let parts = parts.filter(|&(_, outputs)| outputs > 0);
    let parts = parts.map(|(name, outputs)| format!("{name} in {}", counted(outputs, "output")));
    (!led.is_empty())
        .then(|| format!("Shown to matter most: {}.", Vec::from_iter(parts).join("; ")))
}
