//! A look at a study before its runs are paid for.

use std::time::Instant;

use gsa_stats::{Evaluator, Failure, Source};

use super::prepare::{prepare, provisional_plan};
use crate::decision::Decision;
use crate::method::Request;
use crate::remarks::Remarks;
use crate::{Check, Error, LocalEngine, RunOptions, Study};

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
    if study.model.is_none() {
        return Ok(check);
    }

    let plan = provisional_plan(study, &choice)?;
    let engine = LocalEngine::of(study, &RunOptions { store: None, ..options.clone() })?;
    let request = Request::new(study, plan.inputs(), &outputs, options);
    let mut source = Evaluator::new(&plan, &*engine.model)?;
    let (mut values, start) = (vec![f64::NAN; outputs.len()], Instant::now());
    source
        .outputs(0..1, &mut values.chunks_mut(1).collect::<Vec<_>>())
        .map_err(|error| request.explain(error))?;
    check.trial_seconds = engine.command.as_ref().map(|_| start.elapsed().as_secs_f64());
    if let Some(output) = values.iter().copied().enumerate().find(|(_, y)| !y.is_finite()) {
        return Err(request.explain(Failure::of(&source, vec![0], Some(output), None)));
    }
    check.warnings.extend(engine.unused_inputs_notice());
    check.trial = outputs.iter().cloned().zip(values).collect();
    Ok(check)
}
