//! What a surrogate cannot give, or memory cannot hold.

use gsa_stats::{Index, Inputs};
use gsa_surrogate::Surrogate;

use crate::Error;
use crate::design::MAX_SURROGATE_FACTORS;
use crate::diagnostic::Diagnostic;
use crate::file::{Test, TestKind};
use crate::method::evidence::{Origin, RunTable};
use crate::method::request::Request;
use crate::method::runs;
use crate::words::{count, counted};

/// Each set costs a pass over all pairs of runs, so all sets are listed only for so many factors.
const MAX_FACTORS_FOR_ALL_SETS: usize = 12;
/// With fewer runs, some folds would be empty.
pub(crate) const FEWEST_RUNS: usize = 5;

/// Refuses, before any run, what could not be answered from the rows of the `surrogate` design.
pub(in crate::method) fn check_rows(request: &Request, origin: Origin) -> Result<(), Error> {
    runs::check_memory(request, origin, "a surrogate", request.input_names.len())?;
    match origin {
        Origin::Planned(plan) => check(request, plan.inputs()),
        Origin::Foreign { .. } => Ok(()),
    }
}

pub(super) fn check(request: &Request, inputs: &Inputs) -> Result<(), Error> {
    let (settings, factors) = (request.settings, request.factors.len());
    if factors > MAX_SURROGATE_FACTORS {
        let message = format!(
            "a surrogate is limited to {MAX_SURROGATE_FACTORS} inputs or groups, but there are {}; \
             fix some, or use the `radial` design",
            count(factors as u64)
        );
        return Err(settings.refuse("design", message));
    }
    if request.options.all_sets && (factors > MAX_FACTORS_FOR_ALL_SETS || inputs.has_correlation())
    {
        return Err(Error::Input(format!(
            "with a surrogate, `--all-sets` is limited to {MAX_FACTORS_FOR_ALL_SETS} independent \
             inputs or groups; leave it out, or use the `full` design"
        )));
    }
    for test in &settings.tests {
        check_test(request, inputs, test).map_err(|diagnostic| settings.error(diagnostic))?;
    }
    Ok(())
}

fn check_test(request: &Request, inputs: &Inputs, test: &Test) -> Result<(), Diagnostic> {
    request.check_test(test)?;
    test.hypothesis(request.factors)?;
    let (index, sets) = match &test.kind {
        TestKind::Zero { index, inputs } => (*index, vec![inputs]),
        TestKind::Greater { index, inputs, than } => (*index, vec![inputs, than]),
        TestKind::Interaction { .. } => (Index::Total, Vec::new()),
        TestKind::Contribution { terms, .. } => (Index::Sobol, terms.iter().collect()),
    };
    let size = match index {
        Index::FirstOrder | Index::Total | Index::Shapley => Some(1),
        Index::TotalInteraction => Some(2),
        _ => None,
    };
    let name = index.name();
    let message = match size {
        _ if !Surrogate::would_give(inputs, index) => format!(
            "with these correlated inputs a surrogate gives no `{name}`, which this test needs; \
             remove the test, or set `design = \"full\"`"
        ),
        Some(size) if sets.iter().any(|set| set.len() != size) => {
            format!(
                "`{name}` belongs to {}; check the test's inputs",
                counted(size as u64, "input")
            )
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::at(&test.span, message))
}

pub(super) fn check_run_count(request: &Request, table: &RunTable) -> Result<(), Error> {
    let all = table.run_count();
    if all < FEWEST_RUNS as u64 {
        return Err(Error::Input(format!(
            "a surrogate needs at least {FEWEST_RUNS} runs, but there are {all}"
        )));
    }
    let kept = table.outputs.iter().map(|values| values.iter().filter(|y| y.is_finite()).count());
    match kept.zip(request.outputs).find(|&(kept, _)| kept < FEWEST_RUNS) {
        None => Ok(()),
        Some((kept, name)) => Err(Error::Run(format!(
            "only {kept} of {} runs did not fail in `{name}`, and a surrogate needs at least \
             {FEWEST_RUNS}",
            count(all)
        ))),
    }
}
