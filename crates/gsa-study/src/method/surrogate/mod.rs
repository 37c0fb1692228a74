//! The surrogate method: the indices of a model that is fitted to the runs.
//!
//! `gsa-surrogate` has the fit, its formulas and its papers. This module gathers the runs, adds more
//! until there are enough, and writes the document.

mod checks;
mod direction;
mod extrapolation;
mod failures;
mod lists;
mod output;
mod pictures;
mod warnings;

use std::ops::ControlFlow;

pub(crate) use checks::FEWEST_RUNS;
pub(super) use checks::check_rows;
use gsa_result::PER_INPUT;
use gsa_stats::{Index, Options};
use gsa_surrogate::{Fitter, Surrogate};
use pictures::Pictures;
use rayon::prelude::*;

use super::evidence::{Origin, Rows, RunTable};
use super::request::Request;
use super::wording::precision_not_reached;
use super::{runs, series, settling};
use crate::file::Named;
use crate::words::count;
use crate::{Error, Method, Outcome, StudyResult};

/// The rows of the `surrogate` design. `precision` adds a quarter more at a time.
pub(super) fn analyse_rows(request: &Request, rows: Rows) -> Result<Outcome, Error> {
    let Origin::Planned(plan) = rows.origin else {
        unreachable!("another tool's single runs are a table");
    };
    let options = plan.schedule().options();
    let per_row = plan.schedule().run_count(1);
    let (mut n, mut outputs) = (plan.run_count(), vec![Vec::new(); request.outputs.len()]);
    let (table, surrogate, shortfall) = loop {
        runs::extend(request, rows.source, &mut outputs, n)?;
        let mut table = RunTable::new(plan.inputs(), plan.points(0..n), outputs.clone(), 1)?
            .with_cause_from(rows.source);
        if let Some(stored) = rows.stored {
            table = table.followed_by(stored)?;
        }
        let surrogate = fit(request, &table)?;
        let Some(precision) = request.settings.precision else { break (table, surrogate, None) };
        let widest = widest_half_width(request, &surrogate);
        if widest < precision {
            break (table, surrogate, None);
        }
        let most =
            rows.budget.min(runs::most(request, request.input_names.len())).min(Options::MAX_ROWS);
        if n + per_row > most {
            break (table, surrogate, Some(precision_not_reached(most, widest, precision)));
        }
        n = (n + n.div_ceil(4)).next_multiple_of(per_row).min(most - most % per_row);
    };
    let mut outcome = summarise(request, &table, surrogate)?;
    outcome.result.n = n;
    outcome.result.notes.extend(rows.stored.map(|stored| {
        format!(
            "The fit also has the {} runs of Morris's trajectories that were in the store; \
             `reuse_morris = false` leaves them out.",
            count(stored.points[0].len() as u64)
        )
    }));
    outcome.result.sampler = Some(options.sampler.name().into());
    outcome.result.seed = Some(options.seed);
    outcome.result.warnings.extend(shortfall);
    Ok(outcome)
}

/// Runs that the study did not choose, and that may not be what its inputs describe.
pub(super) fn analyse_table(request: &Request, table: &RunTable) -> Result<Outcome, Error> {
    let mut outcome = fit_and_summarise(request, table)?;
    if table.has_stated_inputs {
        outcome.result.warnings.extend(warnings::of_sample(request, table));
    } else if !table.has_shared_draws {
        let warning = extrapolation::warning(request, table, &outcome.result.outputs);
        outcome.result.warnings.extend(warning);
    }
    Ok(outcome)
}

pub(super) fn fit_and_summarise(request: &Request, table: &RunTable) -> Result<Outcome, Error> {
    checks::check(request, table.inputs)?;
    summarise(request, table, fit(request, table)?)
}

fn fit(request: &Request, table: &RunTable) -> Result<Surrogate, Error> {
    checks::check_run_count(request, table)?;
    let watch = &request.options.watch;
    let progress = |done| {
        watch.set_fit_progress(Some(done));
        if watch.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut fitter = Fitter::new(table.inputs)
        .options(&request.settings.options)
        .halves(&table.halves)
        .progress(&progress);
    if let Some(rows) = &table.rows {
        fitter = fitter.labels(rows);
    }
    let surrogate = fitter.fit(table.dataset.input_columns(), &table.outputs);
    watch.set_fit_progress(None);
    Ok(surrogate?)
}

/// The largest half-width of any per-input share of any output.
fn widest_half_width(request: &Request, surrogate: &Surrogate) -> f64 {
    let outputs = (0..request.outputs.len()).filter_map(|output| surrogate.output(output).ok());
    let lists = outputs.flat_map(|shares| PER_INPUT.map(|index| shares.list(index).ok()));
    let widths = lists.flatten().flatten().map(|entry| entry.estimate.high - entry.estimate.low);
    widths.fold(0.0, f64::max) / 2.0
}

fn summarise(request: &Request, table: &RunTable, surrogate: Surrogate) -> Result<Outcome, Error> {
    let mut result = request.document(Method::Surrogate, "surrogate");
    result.simultaneous = request.settings.options.simultaneous;
    (result.n, result.runs) = (table.run_count(), table.run_count());
    result.dropped_rows = table.failed_runs().count() as u64;
    let pictures = Pictures::new(request, table);
    result.outputs = (0..request.outputs.len())
        .into_par_iter()
        .map(|output| output::summarise(request, table, &surrogate, output, &pictures))
        .collect::<Result<_, _>>()?;
    series::aggregate(request, &mut result, |index, outputs| {
        surrogate.aggregate_of(index, outputs)
    })?;
    result.scatter = pictures.scatter(&result.outputs);
    result.warnings.extend(warnings::of_fit(request, table, &surrogate));

    if request.settings.control_variate == Some(true) {
        let note = "`control_variate` is not used, since the surrogate gives the indices itself.";
        result.notes.push(note.into());
    }
    if request.dependent && surrogate.gives(Index::Total).is_none() {
        result.notes.push("With so many dependent inputs, only Shapley effects are given.".into());
    }
    advise(request, table, &mut result, &surrogate)?;
    let mut outcome = Outcome::without_sums(result)?;
    outcome.surrogate = Some(surrogate);
    Ok(outcome)
}

/// Says how many runs would halve the intervals, and settle the ranking.
fn advise(
    request: &Request,
    table: &RunTable,
    result: &mut StudyResult,
    surrogate: &Surrogate,
) -> Result<(), Error> {
    let (mut open, mut unexplained) = (Vec::new(), 0.0_f64);
    for output in settling::outputs_to_settle(&result.outputs) {
        let shares = surrogate.output(output)?;
        // More runs of the same kind would not help, and a warning says which would.
        if shares.unseen() > shares.unexplained() / 2.0 {
            return Ok(());
        }
        let noise = shares.noise().map_or(0.0, |noise| noise.value);
        unexplained = unexplained.max(shares.unexplained() + noise);
        open.extend(settling::open_pair(request, (output, &result.outputs[output]), &shares)?);
    }
    // A good fit's intervals narrow about as 1/n. Those of a poor or noisy one, or of inputs taken
    // from random runs, are mostly sampling error, which falls as 1/√n.
    let is_random = table.halves.is_random;
    let growth = if unexplained < warnings::POOR_FIT && !is_random { 2 } else { 4 };
    result.runs_to_halve = Some(growth * result.runs).filter(|_| is_random || unexplained > 1e-4);
    settling::advise(request, result, &open, growth as f64);
    Ok(())
}
