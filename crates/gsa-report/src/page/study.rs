//! How the result was made: enough to repeat it.

use gsa_result::{InputSummary, StudyResult};
use maud::{Markup, html};
use serde_json::Value as Json;

use super::prose::prose;
use super::tables::typeset;
use crate::digits::significant;
use crate::words::{count, counted};

const MAX_OPEN_INPUTS: usize = 30;
const MAX_OPEN_FILE_LINES: usize = 50;

pub(super) fn section(result: &StudyResult) -> Markup {
    let positive = |number: u64| (number > 0).then(|| count(number));
    let settings = [
        ("Design", Some(result.design.clone())),
        ("Rows", positive(result.n)),
        ("Dropped rows", positive(result.dropped_rows)),
        ("Runs", positive(result.runs)),
        ("Batches", positive(result.batches as u64)),
        ("Sampler", result.sampler.clone()),
        ("Estimator", result.estimator.clone()),
        ("Seed", result.seed.map(|seed| seed.to_string())),
        ("Version", Some(format!("gsa {}", result.version)).filter(|_| !result.version.is_empty())),
    ];
    let (inputs, file) = (&result.distributions, study_file(&result.study));
    html! {
        dl.moments { @for (name, value) in settings {
            @if let Some(value) = value { div { dt { (name) } dd { (value) } } }
        } }
        @if !result.notes.is_empty() { ul { @for note in &result.notes { li { (prose(note)) } } } }
        @if inputs.len() > MAX_OPEN_INPUTS {
            details.rest {
                summary { "The distributions of " (counted(inputs.len() as u64, "input")) }
                (distributions(inputs))
            }
        } @else if !inputs.is_empty() { (distributions(inputs)) }
        @if !file.is_empty() {
            details open[file.lines().count() <= MAX_OPEN_FILE_LINES] {
                summary { "The study file, with any flags written in" }
                pre { (file) }
            }
        }
    }
}

fn distributions(inputs: &[InputSummary]) -> Markup {
    html! {
        div.scroll { table.statements {
            thead { tr {
                th { "Input" } th.statement { "Distribution" }
                th { "Mean" } th { "2.5%" } th { "Median" } th { "97.5%" }
            } }
            tbody { @for input in inputs { tr {
                th {
                    bdi { (input.name) }
                    @if let Some(group) = &input.group { span.muted { " in " bdi { (group) } } }
                }
                td.statement { (input.distribution) }
                @for value in [input.mean, input.low, input.median, input.high] {
                    td { (typeset(&significant(value, 4))) }
                }
            } } }
        } }
    }
}

/// The study as TOML, laid out as one would write it: a table a section, and an input a line.
fn study_file(study: &Json) -> String {
    let section = |header: String, table: &Json| {
        header + "\n" + &entries(table).map(|entry| entry + "\n").collect::<String>()
    };
    let sections = study.as_object().into_iter().flatten().flat_map(|(name, value)| match value {
        Json::Array(tables) => {
            tables.iter().map(|t| section(format!("[[{}]]", key(name)), t)).collect()
        }
        table => vec![section(format!("[{}]", key(name)), table)],
    });
    Vec::from_iter(sections).join("\n")
}

fn entries(table: &Json) -> impl Iterator<Item = String> {
    let entries = table.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    entries.map(|(name, item)| format!("{} = {}", key(name), value(item)))
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare && !name.is_empty() { name.into() } else { Json::from(name).to_string() }
}

/// JSON's numbers, booleans and quoted strings are also TOML's.
fn value(item: &Json) -> String {
    let is_plain =
        |text: &str| !text.contains("''") && !text.contains(|c: char| c.is_control() && c != '\n');
    match item {
        Json::String(text) if text.contains('\n') && is_plain(text) => format!("'''\n{text}'''"),
        Json::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(value)).join(", ")),
        Json::Object(_) => format!("{{ {} }}", Vec::from_iter(entries(item)).join(", ")),
        _ => item.to_string(),
    }
}
