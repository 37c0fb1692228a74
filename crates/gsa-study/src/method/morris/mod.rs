//! Morris's method: the statistics of each factor's elementary effects.
//!
//! `gsa-screening` has the trajectories, the formulas and the papers. This module gathers the runs,
//! and writes the document.

mod checks;
mod findings;
mod trajectories;

pub(super) use checks::check;
use gsa_result::measures::{MU, MU_STAR, SIGMA};
use gsa_screening::ElementaryEffects;
use gsa_stats::Estimate;
use rayon::prelude::*;
pub(crate) use trajectories::{Mover, Trajectories};

use super::evidence::{Origin, Rows, failed_runs};
use super::request::Request;
use super::series::{self, Weighted};
use super::wording::no_variance;
use crate::file::Named;
use crate::words::{about, count, counted, list};
use crate::{Entry, Error, Interval, Lists, Method, Outcome, OutputResult, Warning};

/// With fewer effects, a factor's intervals are only a guide.
const FEW_EFFECTS: usize = 8;

/// The study's own trajectories.
pub(super) fn analyse_rows(request: &Request, rows: Rows) -> Result<Outcome, Error> {
    let Origin::Planned(plan) = rows.origin else {
        unreachable!("another tool's trajectories are read whole");
    };
    let mut outcome = analyse(request, &Trajectories::make(request, plan, rows.source)?)?;
    let options = plan.schedule().options();
    outcome.result.sampler = Some(options.sampler.name().into());
    outcome.result.seed = Some(options.seed);
    Ok(outcome)
}

pub(super) fn analyse(request: &Request, trajectories: &Trajectories) -> Result<Outcome, Error> {
    check(request)?;
    let mut result = request.document(Method::Screening, "morris");
    result.simultaneous = request.settings.options.simultaneous;
    (result.n, result.runs) =
        (trajectories.steps.len() as u64, trajectories.outputs[0].len() as u64);
    let summaries = (0..request.outputs.len()).into_par_iter().map(|output| {
        let effects = trajectories.effects(output);
        let fewest = effects.iter().map(ElementaryEffects::count).min().unwrap_or(0);
        (summarise(request, trajectories, output, &effects), fewest)
    });
    let (outputs, fewest): (Vec<_>, Vec<_>) = summaries.unzip();
    result.outputs = outputs;
    series::describe(request, &mut result, |points| Ok(of_series(request, trajectories, points)))?;

    let constant = result.outputs.iter().filter(|output| output.variance.estimate == 0.0);
    result.warnings.extend(no_variance(request, &Vec::from_iter(constant.map(|y| &y.name))));
    result.warnings.extend(failures(trajectories));
    result.warnings.extend(few_effects(fewest.into_iter().min().unwrap_or(0)));
    result.notes.extend(findings::over_all_outputs(&result.outputs));
    result.notes.extend(noise_floors(request, trajectories));
    result.notes.push(
        "Morris's measures rank the inputs, and are no shares of the variance. They see each input at \
         a few levels only, so an effect that lies between those is missed. For indices, fix the inputs \
         that can be set aside, and use `--surrogate`."
            .into(),
    );
    Outcome::without_sums(result)
}

/// The level of each interval.
fn level(request: &Request) -> f64 {
    request.level_of_each(request.factors.len())
}

/// An entry for each factor, which has no number unless there is a `value`.
fn entries(request: &Request, value: impl Fn(usize) -> Option<Estimate>) -> Vec<Entry> {
    let entry = |(factor, name): (usize, &String)| {
        Entry::new(vec![name.clone()], value(factor).map_or(Interval::bare(f64::NAN), Into::into))
    };
    request.factors.iter().enumerate().map(entry).collect()
}

fn summarise(
    request: &Request,
    trajectories: &Trajectories,
    output: usize,
    effects: &[ElementaryEffects],
) -> OutputResult {
    let (name, level, movers) = (&request.outputs[output], level(request), &trajectories.movers);
    let mut finite = trajectories.outputs[output].iter().filter(|y| y.is_finite());
    if let Some(&first) = finite.next().filter(|&first| finite.all(|y| y == first)) {
        return OutputResult::constant(name, first);
    }
    // The levels are no sample of the inputs, so the runs' moments are not the output's.
    let unknown = Interval::bare(f64::NAN);
    let mut result = OutputResult::new(name, unknown, unknown);
    let lists = [
        (MU, entries(request, |j| (movers[j] != Mover::Categories).then(|| effects[j].mu(level)))),
        (MU_STAR, entries(request, |j| Some(effects[j].mu_star(level)))),
        (
            SIGMA,
            entries(request, |j| (movers[j] == Mover::Number).then(|| effects[j].sigma(level))),
        ),
    ];
    result.lists.measures = lists.map(|(name, list)| (name.into(), list)).into();
    let noise = trajectories.noise(output);
    result.findings = findings::of(request, &result.lists, effects, noise.as_ref());
    result
}

/// μ* of a whole series, for which the size of an effect is its root mean square over the `points`.
fn of_series(request: &Request, trajectories: &Trajectories, points: &[Weighted]) -> Lists {
    let (effects, mut lists) = (trajectories.effects_on_series(points), Lists::default());
    let sizes = entries(request, |factor| Some(effects[factor].mu_star(level(request))));
    if sizes.iter().any(|entry| entry.value.estimate > 0.0) {
        lists.measures.insert(MU_STAR.into(), sizes);
    }
    lists
}

fn failures(trajectories: &Trajectories) -> Option<Warning> {
    let (outputs, runs) = (&trajectories.outputs, trajectories.outputs[0].len());
    let failed = failed_runs(outputs, runs).count();
    let message = format!(
        "{} of {} runs failed, and the effects beside each were left out. Unless failures strike at \
         random, the measures are biased, and an input that causes them may seem to do nothing.",
        count(failed as u64),
        count(runs as u64)
    );
    (failed > 0).then(|| Warning::new("dropped-runs", message))
}

fn few_effects(fewest: usize) -> Option<Warning> {
    let message = format!(
        "With only {} of an input, the intervals are rough, and an input that acts only in some \
         corner can be missed; use {FEW_EFFECTS} trajectories or more.",
        counted(fewest as u64, "effect")
    );
    (fewest < FEW_EFFECTS).then(|| Warning::new("few-rows", message))
}

/// Says what μ* noise alone gives.
fn noise_floors(request: &Request, trajectories: &Trajectories) -> Option<String> {
    let floors = request.outputs.iter().enumerate().filter_map(|(output, name)| {
        Some((name, trajectories.noise(output)?.mu_star(level(request)).value))
    });
    let floors = request.gather(floors, |&floor| floor);
    let floors = list(floors.iter().map(|(name, floor)| format!("{} for {name}", about(*floor))));
    (!floors.is_empty()).then(|| {
        format!("The repeats show that noise alone gives any input a μ* of about {floors}.")
    })
}
