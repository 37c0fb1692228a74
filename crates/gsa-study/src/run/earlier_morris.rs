//! The stored runs of an earlier Morris study, which a surrogate can be fitted to as well.

use std::collections::HashSet;

use gsa_stats::{OnFailure, Source};

use crate::design::DesignName;
use crate::method::{Request, StoredRuns};
use crate::{Choice, Engine, Error, RunOptions, Study, logarithm};

/// Past so many runs a fit hardly gains, and its time keeps growing.
const MAX_RUNS: u64 = 8192;

/// The first trajectories of the study that the `engine` has whole, if there are any. No run is made.
pub(super) fn find(
    study: &Study,
    engine: &dyn Engine,
    options: &RunOptions,
) -> Result<Option<StoredRuns>, Error> {
    let settings = &study.settings;
    // A noisy model's repeats would no longer be a fair sample of its runs.
    if !settings.reuse_morris || settings.noisy {
        return Ok(None);
    }
    let choice = Choice::new(study, DesignName::Morris, MAX_RUNS);
    let Ok(plan) = choice.plan(study) else { return Ok(None) };
    let runs_per_row = plan.schedule().run_count(1);
    let accepts = |has_succeeded| has_succeeded || settings.options.on_failure == OnFailure::Drop;
    let (mut runs, mut seen) = (0, HashSet::new());
    for end in (1..=MAX_RUNS / runs_per_row).map(|rows| rows * runs_per_row) {
        let columns = plan.points(end - runs_per_row..end);
        let point = |run: usize| Vec::from_iter(columns.iter().map(|column| column[run]));
        if !(0..runs_per_row as usize).all(|run| engine.stored(&point(run)).is_some_and(accepts)) {
            break;
        }
        // Few inputs have few points, so the store also holds trajectories that nobody asked for.
        for run in 0..runs_per_row as usize {
            if seen.insert(Vec::from_iter(point(run).into_iter().map(f64::to_bits))) {
                runs = end;
            }
        }
    }
    if runs == 0 {
        return Ok(None);
    }

    let names = engine.output_names();
    let mut outputs = vec![vec![f64::NAN; runs as usize]; names.len()];
    let mut source = engine.source(&plan, &choice)?;
    let mut watched = options.watch.over(&mut *source);
    options.watch.plan(runs);
    logarithm::of_source(&mut watched, &names, settings.logarithm)
        .outputs(0..runs, &mut Vec::from_iter(outputs.iter_mut().map(Vec::as_mut_slice)))
        .map_err(|error| Request::new(study, plan.inputs(), &names, options).explain(error))?;
    Ok(Some(StoredRuns {
        points: plan.points(0..runs),
        outputs,
        runs_per_row: runs_per_row as usize,
    }))
}
