//! A look at a study before its runs are paid for.

use std::time::Instant;

use gsa_result::OutputSource;
use gsa_runner::RepeatCheck;
use gsa_stats::{Failure, Plan};

use super::prepare::{prepare, provisional_plan};
use super::{Alignment, FirstRuns, formats, notices};
use crate::decision::Decision;
use crate::method::Request;
use crate::remarks::Remarks;
use crate::words::count;
use crate::{Check, Engine, Error, LocalEngine, RunOptions, Study, logarithm};

/// A program that takes longer for a run gets only the fewest runs that can show noise.
const QUICK_SECONDS: f64 = 0.1;

/// What the study would do, and the outputs of its first run.
pub(crate) fn check(study: &Study, options: &RunOptions) -> Result<Check, Error> {
    let outputs = study.expected_outputs();
    let mut decision = prepare(study, study.default_budget(), &outputs, options)?;
    decision.remarks.notes.extend(decision.advice(study));
    let Decision { choice, remarks, .. } = decision;
    let mut check = Check::default();
    check.distributions = study.input_summaries();
    check.design = choice.design.name().into();
    (check.n, check.runs) = (choice.n, choice.cost(study)?);
    Remarks { notes: check.notes, warnings: check.warnings } = study.remarks().then(remarks);
    let screening = choice.screening_stage(study).map(|stage| stage.plan(study)).transpose()?;
    check.notes.extend(screening.iter().map(|plan| {
        format!(
            "{} of the runs are those of `radial`, which screens the inputs first.",
            count(plan.run_count())
        )
    }));
    if study.model.is_none() {
        return Ok(check);
    }

    let plan = screening.map_or_else(|| provisional_plan(study, &choice), Ok)?;
    let options = &RunOptions { store: None, ..options.clone() };
    let mut engine = LocalEngine::of(study, options)?;
    if let Some(command) = engine.command.clone() {
        check.warnings.extend(formats::check(study, &command, &plan)?);
        let (mut first, start) = (FirstRuns::new(study, &command, &plan, options), Instant::now());
        first.expects_failures = false;
        let record = first.success()?;
        check.trial_seconds = Some(start.elapsed().as_secs_f64());
        engine = engine.aligned(study, &record)?;
        // Only now are the points of a series known, which tests may name.
        prepare(study, study.default_budget(), &engine.output_names(), options)?;
    }
    let outputs = engine.output_names();
    let request = Request::new(study, plan.inputs(), &outputs, options);
    let mut source = engine.source(&plan, &choice)?;
    let mut values = vec![f64::NAN; outputs.len()];
    source
        .outputs(0..1, &mut values.chunks_mut(1).collect::<Vec<_>>())
        .map_err(|error| request.explain(error))?;
    if let Some(output) = values.iter().copied().enumerate().find(|(_, y)| !y.is_finite()) {
        return Err(request.explain(Failure::of(&*source, vec![0], Some(output), None)));
    }
    for (&y, name) in values.iter().zip(&outputs).filter(|_| study.settings.logarithm) {
        logarithm::take(&mut [y], name, |_| 0)?;
    }
    let is_checked = study.settings.check_repeats && !study.settings.noisy;
    if let Some(seconds) = check.trial_seconds.filter(|_| is_checked) {
        let runs = if seconds < QUICK_SECONDS { check.runs as usize } else { 0 };
        check_repeats(study, &plan, runs, options)?;
    }
    check.warnings.extend(engine.unused_inputs_notice());
    check.trial = outputs.iter().cloned().zip(values).collect();
    check.sources = sources(&engine, &check.trial);
    check.notes.extend(engine.alignment.iter().flat_map(Alignment::notes));
    check.notes.extend(engine.command.iter().flat_map(|command| notices(study, command)));
    Ok(check)
}

/// What a command's first run gave for each of its outputs, and from where. `trial` has its values.
fn sources(engine: &LocalEngine, trial: &[(String, f64)]) -> Vec<OutputSource> {
    let Some(command) = &engine.command else { return Vec::new() };
    let (series, mut values) = (engine.series(), trial.iter().map(|&(_, y)| y));
    let source = |(name, source): (&String, String)| {
        let points = series.iter().find(|series| &series.name == name).map(|series| &series.points);
        let axis = Vec::from_iter(points.into_iter().flatten().map(|&(_, at)| at));
        let values = values.by_ref().take(axis.len().max(1)).collect();
        OutputSource { name: name.clone(), source, values, axis }
    };
    command.spec().outputs.iter().zip(command.observed().sources).map(source).collect()
}

/// Makes the repeat check of a study of so many `runs`. It takes the last run of each row, as those
/// show the outputs' spread in the fewest runs.
fn check_repeats(
    study: &Study,
    plan: &Plan,
    runs: usize,
    options: &RunOptions,
) -> Result<(), Error> {
    let engine = LocalEngine::adjusted(study, options, |command| {
        command.stop_on_failure(false).checking_repeats(RepeatCheck::REPEATS, runs)
    })?;
    let jobs = engine.command.as_ref().map_or(1, |command| command.jobs());
    let rows = 0..RepeatCheck::first_runs(runs, jobs) as u64;
    let points = Vec::from_iter(rows.map(|row| plan.point(plan.schedule().run_count(row + 1) - 1)));
    let column = |input: usize| Vec::from_iter(points.iter().map(|point| point[input]));
    let inputs = Vec::from_iter((0..engine.model.input_count()).map(column));
    let mut values = vec![f64::NAN; points.len() * engine.model.output_count()];
    let made = engine.model.evaluate(
        &Vec::from_iter(inputs.iter().map(Vec::as_slice)),
        &mut Vec::from_iter(values.chunks_mut(points.len())),
    );
    Ok(made.map_err(gsa_stats::Error::from)?)
}
