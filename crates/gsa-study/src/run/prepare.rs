//! All that can be decided, and refused, before a run is paid for.

use gsa_stats::Plan;

use super::screen::kept_factors;
use crate::decision::{Decision, decide};
use crate::method::{self, Origin, Request};
use crate::{Choice, Error, RunOptions, Study};

/// Chooses the design, and refuses what its method could not do for these `outputs`.
pub(crate) fn prepare(
    study: &Study,
    default_budget: u64,
    outputs: &[String],
    options: &RunOptions,
) -> Result<Decision, Error> {
    let decision = decide(study, default_budget)?;
    let plan = provisional_plan(study, &decision.choice)?;
    let request = Request::new(study, plan.inputs(), outputs, options);
    method::check(&request, decision.choice.design, Origin::Planned(&plan))?;
    Ok(decision)
}

/// The plan of the last stage. If screening has yet to rank the factors, all count as equal.
pub(super) fn provisional_plan(study: &Study, choice: &Choice) -> Result<Plan, Error> {
    let kept = kept_factors(study, &vec![0.0; study.inputs.factor_count()])?;
    Choice { kept, ..choice.clone() }.plan(study)
}
