//! The result for a terminal: findings first, then ranked tables.

mod check;
mod layout;
mod series;
mod tables;

pub use check::check_text;
use gsa_result::measures::MU_STAR;
use gsa_result::{Index, Kind, Method, OutputResult, Scale, StudyResult};
use layout::{Page, aligned};

use crate::cell::Cell;
use crate::series::{Curve, without_series};
use crate::view::{FEW_OUTPUTS, View, intervals};
use crate::words::{count, counted, list};

/// The most lines of the table that stands in for the outputs' sections.
const MAX_OUTPUT_LINES: usize = 25;
const MAX_LEADERS: usize = 3;

/// The result as text, without its warnings, which belong on standard error.
pub fn text(result: &StudyResult) -> String {
    let mut page = Page::default();
    page.paragraph(&headline(result));
    let single = &*without_series(result);
    if single.outputs.len() <= FEW_OUTPUTS {
        single.outputs.iter().for_each(|output| section(&mut page, single, output));
    } else {
        overview(&mut page, single);
    }
    Curve::all(result).iter().for_each(|curve| page.series(curve));
    if result.outputs.iter().any(|output| output.lists != Default::default()) {
        page.paragraph(&legend(result, single));
    }
    page.bullets(&result.notes);
    page.finish()
}

fn headline(result: &StudyResult) -> String {
    let StudyResult { design, n, runs, .. } = result;
    if result.method() == Method::Exact {
        let inputs = counted(result.inputs.len() as u64, "input");
        return format!("Exact indices of {inputs} (`{design}`).");
    }
    let sampling = result.sampler.as_ref().zip(result.seed);
    let sampling = sampling
        .map_or(String::new(), |(sampler, seed)| format!(", sampler `{sampler}`, seed {seed}"));
    let (rows, all_runs) = (counted(*n, "row"), counted(*runs, "run"));
    match result.method() {
        Method::Surrogate if n == runs && result.dropped_rows > 0 => {
            let failed = count(result.dropped_rows);
            format!("A surrogate fitted to {all_runs}, less {failed} that failed{sampling}.")
        }
        Method::Surrogate if n == runs || design == "surrogate" => {
            format!("A surrogate fitted to {all_runs}{sampling}.")
        }
        Method::Surrogate => {
            format!("A surrogate fitted to the design `{design}`: {rows}, {all_runs}{sampling}.")
        }
        Method::Screening if design == "morris" => {
            let seed = result.seed.map_or(String::new(), |seed| format!(", seed {seed}"));
            format!("Morris's method: {} trajectories, {all_runs}{seed}.", count(*n))
        }
        _ => format!("Design `{design}`: {rows}, {all_runs}{sampling}."),
    }
}

fn section(page: &mut Page, result: &StudyResult, output: &OutputResult) {
    let (name, view) = (&output.name, View::of(result, output));
    if output.variance.estimate == 0.0 {
        let value = Cell::new(output.mean, None);
        return page.paragraph(&format!("Output {name}: no variance; it is {value}."));
    }
    let moments = Cell::moments(output).into_iter();
    let moments = moments.map(|(name, cell)| format!("{} {cell}", name.to_lowercase()));
    page.paragraph(format!("Output {name}: {}", Vec::from_iter(moments).join(", ")).trim_end());
    page.bullets(output.findings.iter().map(|finding| &finding.message));
    page.inputs(view);
    page.measures(view);
    page.interactions(view);
    page.orders(view);
    let summaries = Cell::summaries(output);
    page.bullets(summaries.iter().map(|(name, cell)| format!("{name}: {cell}.")));
    page.sets(view);
    page.tests(view, output);
}

/// A line for each output, or for evenly spaced ones.
fn overview(page: &mut Page, result: &StudyResult) {
    let outputs = counted(result.outputs.len() as u64, "output");
    if let Some(view) = View::of_like_outputs(result) {
        page.paragraph(&format!("All {outputs} together, weighted by their variances:"));
        page.inputs(view);
        page.measures(view);
    }
    let stride = result.outputs.len().div_ceil(MAX_OUTPUT_LINES);
    if stride > 1 {
        page.paragraph(&format!("One output in every {}:", count(stride as u64)));
    }
    let shown = Vec::from_iter(result.outputs.iter().step_by(stride));
    let fits = Vec::from_iter(shown.iter().filter_map(|output| output.surrogate.as_ref()));
    let has_noise = shown.iter().any(|output| output.noise.is_some());
    let moments = |output: &&OutputResult| {
        let noise = has_noise.then(|| Cell::new(output.noise.unwrap_or_default(), Some(3)));
        let moments = [output.mean, output.variance].map(|value| Cell::new(value, None));
        moments.into_iter().chain(noise).collect()
    };
    let lines = shown.iter().zip(aligned(shown.iter().map(moments).collect()));
    let lines = lines.map(|(output, moments)| {
        let fit = Vec::from_iter(Cell::surrogate(output).into_iter().map(|(_, cell)| cell.value));
        [output.name.clone()]
            .into_iter()
            .chain(moments)
            .chain([leaders(output), fit.join(", ")])
            .collect()
    });
    let has_gain = fits.iter().any(|fit| fit.gain.is_some_and(f64::is_finite));
    let fit = (!fits.is_empty()).then_some(if has_gain { "R², gain" } else { "R²" });
    let header = ["Output", "Mean", "Variance"].into_iter().chain(has_noise.then_some("Noise"));
    let header = header.chain(["Leading inputs"]).chain(fit);
    page.table(header, lines, result.outputs.len() - shown.len());
    result.outputs.iter().for_each(|output| page.tests(View::of(result, output), output));
}

fn leaders(output: &OutputResult) -> String {
    let leading = output.findings.iter().filter(|finding| finding.kind == "leading");
    let mut names = Vec::from_iter(leading.flat_map(|finding| &finding.inputs).map(String::as_str));
    if names.len() > MAX_LEADERS {
        names.splice(MAX_LEADERS.., ["…"]);
    }
    names.join(", ")
}

/// `single` is the `result` without its series.
fn legend(result: &StudyResult, single: &StudyResult) -> String {
    let views = || result.outputs.iter().map(|output| View::of(result, output));
    let has = |index: Index| views().any(|view| !view.list(index).is_empty());
    let (is_independent, has_sections) =
        (!result.dependent, (1..=FEW_OUTPUTS).contains(&single.outputs.len()));
    let sections = || single.outputs.iter().map(|output| View::of(single, output));
    let units = if result.scale == Scale::Variance && has_sections { "in units" } else { "shares" };
    let intervals = intervals(result)
        .map_or(String::new(), |what| format!(", with [{what}]; ~ is not distinguishable from 0"));
    let has_noise = result.outputs.iter().any(|output| output.noise.is_some());
    let shapley = match has_noise {
        true => " Shapley: its fair part; these and the noise sum to the whole.",
        false => " Shapley: its fair part; these sum to the whole.",
    };
    let is_mixed = result.scale == Scale::Variance && has_sections && !result.series.is_empty();
    let meanings = [
        (is_mixed, " Those of a series are shares of it."),
        (has_noise, " They are those of the mean response, and noise is the rest."),
        (
            views().any(|view| !view.list(Kind::Measure(MU_STAR)).is_empty()),
            " An effect is the change of the output over an input's range, at the slope of one step. \
             μ* is their mean size, μ their mean, and σ their standard deviation.",
        ),
        (has(Index::FirstOrder) && is_independent, " First order (█): the input alone."),
        (has(Index::Shapley), shapley),
        (has(Index::Total) && is_independent, " Total (whole bar): alone and with others."),
        (
            has_sections && sections().any(|view| !view.terms().is_empty()),
            " Sobol term: exactly these inputs together.",
        ),
        (
            has_sections && sections().any(|view| !view.pairs().is_empty()),
            " Total interaction: every term that holds the pair.",
        ),
    ];
    let meanings = meanings.into_iter().filter_map(|(is_used, meaning)| is_used.then_some(meaning));
    let has_indices = Index::ALL.iter().copied().any(has);
    let measures = views().map(|view| view.measures()).find(|kinds| !kinds.is_empty());
    let measures = list(measures.into_iter().flatten().map(Kind::title));
    let subject = match (has_indices, measures.is_empty()) {
        (_, true) => format!("Indices are {units} of the variance"),
        (true, false) => format!("Indices are {units} of the variance, unlike {measures}"),
        (false, false) => format!("The values of {measures} are in their own units"),
    };
    format!("{subject}{intervals}.{}", String::from_iter(meanings))
}
