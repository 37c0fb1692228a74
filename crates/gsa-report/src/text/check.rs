//! What `gsa check` shows.

use gsa_result::{Check, OutputSource};

use super::layout::Page;
use crate::digits::significant;
use crate::words::{count, number};

/// The most outputs that one sentence lists.
const MOST_OUTPUTS: usize = 12;
const MOST_SOURCES: usize = 40;

/// A study's inputs, its design and cost, and its trial run, for a terminal.
pub fn check_text(check: &Check) -> String {
    let mut page = Page::default();
    let lines = check.distributions.iter().map(|input| {
        let name = input
            .group
            .as_ref()
            .map_or(input.name.clone(), |group| format!("{} ({group})", input.name));
        let numbers =
            [input.mean, input.low, input.median, input.high].map(|value| significant(value, 4));
        [name].into_iter().chain(numbers).chain([input.distribution.clone()]).collect()
    });
    page.table(["Input", "Mean", "2.5%", "Median", "97.5%", "Distribution"], lines, 0);
    page.paragraph(&format!(
        "Design `{}`: {} rows, {} runs.",
        check.design,
        count(check.n),
        count(check.runs)
    ));
    page.bullets(&check.notes);
    let time = check.trial_seconds.map_or(String::new(), |seconds| {
        format!(" It took {} s, start-up included.", significant(seconds, 2))
    });
    if check.trial.is_empty() {
        page.paragraph("The study is valid. It has no model, so no run was tried.");
        return page.finish();
    }
    let outputs = match check.sources.is_empty() {
        true => Vec::from_iter(check.trial.iter().map(|(name, y)| setting(name, *y))),
        false => Vec::from_iter(check.sources.iter().map(in_brief)),
    };
    let outputs = outputs[..outputs.len().min(MOST_OUTPUTS)].join(", ");
    page.paragraph(&format!("The study is valid. Its first run gives {outputs}.{time}"));
    let rest = check.sources.len().checked_sub(MOST_SOURCES).filter(|&rest| rest > 0);
    let rest = rest.map(|rest| format!("… and {} more.", count(rest as u64)));
    page.bullets(check.sources.iter().take(MOST_SOURCES).map(in_full).chain(rest));
    page.finish()
}

fn setting(name: &str, value: f64) -> String {
    format!("{name} = {}", significant(value, 6))
}

fn in_brief(output: &OutputSource) -> String {
    match output.values[..] {
        [value] => setting(&output.name, value),
        _ => format!("{} at {} points", output.name, count(output.values.len() as u64)),
    }
}

/// "gain = 47 from standard output, …", or the same with the ends of a series.
fn in_full(OutputSource { name, source, values, axis }: &OutputSource) -> String {
    let point = |k: usize| format!("{} at {}", significant(values[k], 6), number(axis[k]));
    match values[..] {
        [value] => format!("{} is from {source}.", setting(name, value)),
        _ => format!(
            "{name} is from {source}. It goes from {} to {}.",
            point(0),
            point(values.len() - 1)
        ),
    }
}
