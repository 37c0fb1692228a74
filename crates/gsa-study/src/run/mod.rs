//! Running a study: choose a design, screen if asked, and hand the runs to the design's method.

mod check;
mod prepare;
mod screen;
mod shard;

pub(crate) use check::check;
pub(crate) use prepare::prepare;
pub use shard::Shard;

use crate::method::{self, Evidence, Origin, Request, Rows};
use crate::noise::repeats_to_check;
use crate::{Engine, Error, LocalEngine, Outcome, RunOptions, Study};

/// Runs the study's own model on this machine.
pub(crate) fn locally(study: &Study, options: &RunOptions) -> Result<Outcome, Error> {
    // Before the engine, so that a refusal leaves no empty run store behind.
    let outputs = &study.model()?.output_names;
    let choice = prepare(study, study.default_budget(), outputs, options)?.choice;
    let (repeats, runs) = (repeats_to_check(study, &choice), choice.cost(study)? as usize);
    let engine =
        LocalEngine::adjusted(study, options, |command| command.checking_repeats(repeats, runs))?;
    let mut outcome = on_engine(study, &engine, options)?;
    outcome.runs_reused = engine.command.as_ref().map_or(0, |command| command.runs_reused());
    outcome.result.warnings.extend(engine.unused_inputs_notice());
    Ok(outcome)
}

pub(crate) fn on_engine(
    study: &Study,
    engine: &dyn Engine,
    options: &RunOptions,
) -> Result<Outcome, Error> {
    let outputs = engine.output_names();
    let mut decision = prepare(study, engine.default_budget(), &outputs, options)?;
    let screening = screen::first_stage(study, engine, &mut decision, options)?;

    let plan = decision.choice.plan(study)?;
    let mut source = engine.source(&plan, &decision.choice)?;
    let rows = Rows {
        design: decision.choice.design,
        origin: Origin::Planned(&plan),
        source: &mut options.watch.over(&mut *source),
        earlier_runs: screening.as_ref().map_or(0, |screening| screening.runs),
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
