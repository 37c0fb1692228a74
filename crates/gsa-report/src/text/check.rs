//! What `gsa check` shows.

use gsa_result::Check;

use super::layout::Page;
use crate::digits::significant;
use crate::words::count;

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
    let outputs: Vec<String> = check
        .trial
        .iter()
        .take(12)
        .map(|(name, y)| format!("{name} = {}", significant(*y, 6)))
        .collect();
    let time = check.trial_seconds.map_or(String::new(), |seconds| {
        format!(" It took {} s, start-up included.", significant(seconds, 2))
    });
    page.paragraph(&match outputs[..] {
        [] => "The study is valid. It has no model, so no run was tried.".into(),
        _ => format!("The study is valid. Its first run gives {}.{time}", outputs.join(", ")),
    });
    page.finish()
}
