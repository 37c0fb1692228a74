//! The result for a terminal: findings first, then ranked tables.

mod check;
mod layout;
mod tables;

pub use check::check_text;
use gsa_study::{Interval, OutputResult, Scale, StudyResult};
use layout::Page;
use tables::Tables;

use crate::digits::{self, count};

/// With more outputs than this, each gets a line and not a section.
const MAX_SECTIONS: usize = 12;

/// The result as text, without its warnings, which belong on standard error.
pub fn text(result: &StudyResult) -> String {
    let mut page = Page::default();
    page.paragraph(&headline(result));
    if result.outputs.len() <= MAX_SECTIONS {
        result.outputs.iter().for_each(|output| section(&mut page, result, output));
    } else {
        overview(&mut page, result);
    }
    page.paragraph(&legend(result));
    page.bullets(&result.notes);
    page.finish()
}

fn is_exact(result: &StudyResult) -> bool {
    result.runs == 0
}

fn headline(result: &StudyResult) -> String {
    if is_exact(result) {
        return format!("Exact indices of {} inputs (`{}`).", result.inputs.len(), result.design);
    }
    let sampling = result.sampler.as_ref().zip(result.seed);
    let sampling = sampling
        .map_or(String::new(), |(sampler, seed)| format!(", sampler `{sampler}`, seed {seed}"));
    format!(
        "Design `{}`: {} rows, {} runs{sampling}.",
        result.design,
        count(result.n),
        count(result.runs)
    )
}

fn with_interval(value: Interval) -> String {
    let [estimate, low, high] = digits::interval(value);
    if value.se == 0.0 { estimate } else { format!("{estimate} [{low}, {high}]") }
}

fn section(page: &mut Page, result: &StudyResult, output: &OutputResult) {
    let OutputResult { name, mean, variance, .. } = output;
    if variance.estimate == 0.0 && output.lists == Default::default() {
        return page
            .paragraph(&format!("Output {name}: no variance; it is {}.", with_interval(*mean)));
    }
    let mean = if mean.estimate.is_nan() {
        String::new()
    } else {
        format!("mean {}, ", with_interval(*mean))
    };
    page.paragraph(&format!("Output {name}: {mean}variance {}", with_interval(*variance)));
    page.bullets(output.findings.iter().map(|finding| &finding.message));
    let variance = (result.scale == Scale::Variance).then_some(variance.estimate);
    let mut tables = Tables::new(page, result, &output.lists, variance);
    tables.inputs();
    tables.interactions();
    tables.orders(output.mean_dimension);
    tables.all_sets();
    tables.tests(&output.tests, "");
}

fn overview(page: &mut Page, result: &StudyResult) {
    if let Some(lists) = &result.aggregated {
        page.paragraph(&format!(
            "All {} outputs together, weighted by their variances:",
            result.outputs.len()
        ));
        Tables::new(page, result, lists, None).inputs();
    }
    let lines = result.outputs.iter().map(|output| {
        let leading = output.findings.iter().find(|finding| finding.kind == "leading");
        let leading = leading.map_or(String::new(), |finding| {
            finding.inputs[..finding.inputs.len().min(4)].join(", ")
        });
        vec![
            output.name.clone(),
            with_interval(output.mean),
            with_interval(output.variance),
            leading,
        ]
    });
    page.table(
        ["Output", "Mean", "Variance", "Leading inputs"].map(String::from).into(),
        lines,
        40,
    );
    for output in &result.outputs {
        let variance = (result.scale == Scale::Variance).then_some(output.variance.estimate);
        Tables::new(page, result, &output.lists, variance)
            .tests(&output.tests, &format!(" of {}", output.name));
    }
}

fn legend(result: &StudyResult) -> String {
    let has = |list: fn(&OutputResult) -> bool| result.outputs.iter().any(list);
    let mut legend = String::from(if result.scale == Scale::Variance {
        "Indices are in units of the variance"
    } else {
        "Indices are shares of the variance"
    });
    if !is_exact(result) {
        let jointly = if result.simultaneous { "simultaneous " } else { "" };
        legend += &format!(
            ", with [{jointly}{} intervals]; ~ is not distinguishable from 0",
            digits::level(result)
        );
    }
    let meanings = [
        (
            has(|o| o.lists.first_order.is_some()) && !result.dependent,
            " First order (█): the input alone.",
        ),
        (has(|o| o.lists.shapley.is_some()), " Shapley: its fair part; these sum to the whole."),
        (
            has(|o| o.lists.total.is_some()) && !result.dependent,
            " Total (█░): alone and with others.",
        ),
        (
            has(|o| o.lists.sobol.iter().flatten().any(|term| term.inputs.len() > 1)),
            " Sobol term: exactly these inputs together.",
        ),
        (
            has(|o| o.lists.total_interaction.is_some()),
            " Total interaction: every term that holds the pair.",
        ),
    ];
    legend
        + "."
        + &meanings
            .iter()
            .filter(|(is_shown, _)| *is_shown)
            .map(|(_, meaning)| *meaning)
            .collect::<String>()
}
