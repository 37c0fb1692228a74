//! The account of the failed runs that a surrogate leaves out.

use std::fmt::Write;

use crate::Warning;
use crate::method::evidence::RunTable;
use crate::method::request::Request;
use crate::method::wording::failure_pattern;
use crate::words::{count, list};

/// The most runs that are compared, of the failed ones and of all.
const COMPARED_RUNS: usize = 1024;
/// The most sets of outputs that get an account of their own.
const MAX_ACCOUNTS: usize = 3;

/// Says how many runs failed, in which outputs, and which inputs go with failure.
pub(super) fn account(request: &Request, table: &RunTable) -> Option<Warning> {
    // Each set of failed runs, with the outputs that failed in just those.
    let mut sets: Vec<(Vec<usize>, Vec<&String>)> = Vec::new();
    for (name, values) in request.outputs.iter().zip(&table.outputs) {
        let failed = Vec::from_iter((0..values.len()).filter(|&run| !values[run].is_finite()));
        match sets.iter_mut().find(|(runs, _)| *runs == failed) {
            Some((_, names)) => names.push(name),
            None if failed.is_empty() => {}
            None => sets.push((failed, vec![name])),
        }
    }
    let all = count(table.run_count());
    let describe = |failed: &[usize], what: &str| {
        let pattern = pattern(request, table, failed);
        format!("{} of {all} runs failed {what}.{pattern}", count(failed.len() as u64))
    };
    let is_shared = sets.first().is_some_and(|(_, names)| names.len() == request.outputs.len());
    let mut message = match &sets[..] {
        [] => return None,
        [(failed, _)] if is_shared => describe(failed, "and were left out"),
        _ if sets.len() > MAX_ACCOUNTS => describe(
            &Vec::from_iter(table.failed_runs()),
            "in some output, and were left out where they failed",
        ),
        _ => {
            let of_set = |(failed, names): &(Vec<usize>, Vec<&String>)| {
                describe(failed, &format!("in {}, and were left out there", list(names)))
            };
            Vec::from_iter(sets.iter().map(of_set)).join(" ")
        }
    };
    message += match table.has_stated_inputs || !is_shared {
        true => " Nothing checks the surrogate where the model fails.",
        false => " The indices are those of the runs that did not fail.",
    };
    if let Some(cause) = &table.first_failure {
        let _ = write!(message, " {cause}");
    }
    Some(Warning::new("dropped-rows", message))
}

fn pattern(request: &Request, table: &RunTable, failed: &[usize]) -> String {
    let points = |runs: &[usize]| {
        let point = |&run: &usize| table.dataset.input_columns().iter().map(|x| x[run]).collect();
        Vec::from_iter(runs.iter().step_by(runs.len().div_ceil(COMPARED_RUNS)).map(point))
    };
    // All runs, the failed ones too, are a fair sample of the inputs.
    let all = Vec::from_iter(0..table.dataset.run_count());
    failure_pattern(request, &points(failed), &points(&all))
}
