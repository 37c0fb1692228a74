//! Running a study: choose a design, screen if asked, and hand the runs to the design's method.

mod alignment;
mod check;
mod earlier_morris;
mod first_runs;
mod formats;
mod prepare;
mod records;
mod screen;
mod shard;

pub(crate) use alignment::{Alignment, named_series, provisional_outputs};
pub(crate) use check::check;
use first_runs::FirstRuns;
pub use first_runs::is_wiring_fault;
pub(crate) use prepare::prepare;
pub use shard::Shard;

use gsa_runner::CommandModel;

use crate::design::DesignName;
use crate::method::{self, Evidence, Origin, Request, Rows};
use crate::noise::repeats_to_check;
use crate::{Engine, Error, LocalEngine, Outcome, RunOptions, Study};

/// Runs the study's own model on this machine.
pub(crate) fn locally(study: &Study, options: &RunOptions) -> Result<Outcome, Error> {
    // Before the engine, so that a refusal leaves no empty run store behind.
    let outputs = provisional_outputs(study, study.model()?);
    let choice = prepare(study, study.default_budget(), &outputs, options)?.choice;
    let (repeats, runs) = (repeats_to_check(study, &choice), choice.cost(study)?);
    let mut engine = LocalEngine::adjusted(study, options, |command| {
        command.checking_repeats(repeats, runs as usize)
    })?;
    let Some(command) = engine.command.clone() else { return on_engine(study, &engine, options) };

    let plan = choice.screening_stage(study).unwrap_or(choice).plan(study)?;
    let coarse_fields = formats::check(study, &command, &plan)?;
    let mut first = FirstRuns::new(study, &command, &plan, options).in_a_wave(plan.run_count());
    // Otherwise the first failure ends the study, and is looked into then.
    if study.has_series() || first.expects_failures {
        engine = engine.aligned(study, &first.success()?)?;
    }
    let mut outcome = on_engine(study, &engine, options).map_err(|error| first.diagnose(error))?;
    outcome.runs_reused = command.runs_reused().saturating_sub(first.asked);
    outcome.notices = notices(study, &command);
    outcome.result.notes.extend(engine.alignment.iter().flat_map(Alignment::notes));
    outcome.result.warnings.extend(engine.unused_inputs_notice().into_iter().chain(coarse_fields));
    Ok(outcome)
}

/// What the runs that a `command` has just made give reason to say.
fn notices(study: &Study, command: &CommandModel) -> Vec<String> {
    let mut notices = command.observed().notices;
    notices.dedup();
    notices.extend(study.kept_runs_notice());
    notices
}

/// The engine of the study's own model, with the points of any series among its outputs.
pub(crate) fn engine(study: &Study, options: &RunOptions) -> Result<LocalEngine, Error> {
    let engine = LocalEngine::of(study, options)?;
    let Some(command) = engine.command.as_ref().filter(|_| study.has_series()) else {
        return Ok(engine);
    };
    let plan = study.first_choice(study.default_budget())?.plan(study)?;
    engine.aligned(study, &FirstRuns::new(study, command, &plan, options).success()?)
}

pub(crate) fn on_engine(
    study: &Study,
    engine: &dyn Engine,
    options: &RunOptions,
) -> Result<Outcome, Error> {
    let outputs = engine.output_names();
    let mut decision = prepare(study, engine.default_budget(), &outputs, options)?;
    let screening = screen::first_stage(study, engine, &mut decision, options)?;

    let stored = match decision.choice.design {
        DesignName::Surrogate => earlier_morris::find(study, engine, options)?,
        _ => None,
    };

    let plan = decision.choice.plan(study)?;
    let mut source = engine.source(&plan, &decision.choice)?;
    let rows = Rows {
        design: decision.choice.design,
        origin: Origin::Planned(&plan),
        source: &mut options.watch.over(&mut *source),
        earlier_runs: screening.as_ref().map_or(0, |screening| screening.runs),
        stored: stored.as_ref(),
        budget: decision.budget,
        tries_surrogate: decision.tries_surrogate,
    };
    let series = engine.series();
    let request =
        Request { series: &series, ..Request::new(study, plan.inputs(), &outputs, options) };
    let mut outcome = method::analyse(&request, Evidence::Rows(rows), decision.remarks)?;
    outcome.result.screening = screening;
    Ok(outcome)
}
