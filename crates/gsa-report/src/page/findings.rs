//! The warnings, and what the indices say in plain words.

use std::collections::BTreeMap;

use gsa_study::{OutputResult, StudyResult};
use maud::{Markup, html};

use super::{MAX_OPEN_OUTPUTS, counted, prose};
use crate::view::{View, names, percent, ranked};

/// The most inputs named in a sentence about all outputs.
const MAX_NAMED: usize = 5;

pub(super) fn section(result: &StudyResult) -> Option<Markup> {
    let is_each_listed = result.outputs.len() <= MAX_OPEN_OUTPUTS;
    let overall = [aggregated(result), leaders(result).filter(|_| !is_each_listed)];
    let findings = html! {
        @for warning in &result.warnings {
            p.warning { b { "Warning" } " " (prose(&warning.message)) }
        }
        @if overall.iter().any(Option::is_some) {
            ul { @for sentence in overall.iter().flatten() { li { (sentence) } } }
        }
        @for output in result.outputs.iter().filter(|o| is_each_listed && !o.findings.is_empty()) {
            @if result.outputs.len() > 1 { h3 { (output.name) } }
            (list(output))
        }
    };
    (!findings.0.is_empty()).then_some(findings)
}

pub(super) fn list(output: &OutputResult) -> Markup {
    html! {
        @if !output.findings.is_empty() {
            ul { @for finding in &output.findings { li { (finding.message) } } }
        }
    }
}

fn aggregated(result: &StudyResult) -> Option<String> {
    let view = View::aggregated(result)?;
    let index = view.ranking()?;
    let leading = ranked(view.list(index), |entry| entry.value.estimate).into_iter().take(3);
    let leading = leading
        .map(|entry| format!("{} {}", entry.inputs.join(", "), percent(entry.value.estimate)));
    Some(format!(
        "Over all outputs, weighted by their variances, the largest estimates of the {} are: {}.",
        names(index).1,
        Vec::from_iter(leading).join("; ")
    ))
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
