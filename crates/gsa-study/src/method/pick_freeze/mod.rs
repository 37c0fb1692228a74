//! The pick-freeze method: every index is an average over the rows of a design.
//!
//! A row mixes two draws of the inputs. `gsa-stats` sums each row's statistics in batches, and has
//! the formulas and papers of every design. This module adds rows until there are enough, and
//! writes the document.

mod checks;
mod control_variate;
mod history;
mod lists;
mod output;
mod warnings;

pub(super) use checks::check;
use gsa_stats::{Analysis, Index, Options};
use history::{History, widest_half_width};
use rayon::prelude::*;

use super::evidence::{Origin, Rows};
use super::request::Request;
use super::wording::precision_not_reached;
use super::{series, settling};
use crate::file::Named;
use crate::words::count;
use crate::{Error, Method, Outcome, StudyResult, Warning};

pub(super) fn analyse(request: &Request, mut rows: Rows) -> Result<Outcome, Error> {
    let (schedule, design) = (rows.origin.schedule(), rows.design.properties());
    let mut result = start_document(request, &rows);
    let mut analysis = Analysis::new(schedule.clone(), request.outputs.len())?;
    let variate = control_variate::requested(request, rows.origin)?;
    let has_variate = variate.is_some();
    if let Some(variate) = variate {
        analysis = analysis.with_control_variate(variate)?;
    }
    let mut history = History::new(schedule.design(), request.dependent);
    result.warnings.extend(add_rows(request, &mut rows, &mut analysis, &mut history)?);

    // A list of 2^20 sets takes hundreds of megabytes to work out, so those go one at a time.
    let together = if schedule.design().statistic_count() > 1 << 17 { usize::MAX } else { 1 };
    result.outputs = (0..request.outputs.len())
        .into_par_iter()
        .with_min_len(together)
        .map(|output| output::summarise(request, &analysis, output, &history, design.has_curves))
        .collect::<Result<_, _>>()?;
    series::aggregate(request, &mut result, |index, outputs| {
        analysis.aggregate_of(index, outputs)
    })?;

    let runs = schedule.run_count(analysis.rows());
    result.n = analysis.rows();
    result.runs = rows.earlier_runs + runs;
    result.dropped_rows = analysis.dropped_rows();
    let growth = history.halving_factor(schedule.options().sampler);
    result.runs_to_halve = growth.map(|factor| rows.earlier_runs + runs.saturating_mul(factor));
    result.warnings.extend(warnings::all(request, &analysis, &rows));

    if has_variate {
        result.notes.extend(control_variate::notes(request, &analysis, &result.outputs));
    }
    if schedule.design().gives(Index::Shapley).is_none() {
        result.notes.push(format!(
            "`{}` gives no Shapley effects. `--design permutation` does, in {} runs a row.",
            schedule.design().name(),
            count(request.factors.len() as u64 + 1)
        ));
    }
    result.notes.extend(
        result.runs_to_halve.map(|runs| {
            format!("About {} runs in all would halve the widest interval.", count(runs))
        }),
    );
    // The FAST family's error is mostly bias, which more runs do not remove.
    if let Some(growth) = growth.filter(|_| !design.has_curves) {
        let mut open = Vec::new();
        for output in settling::outputs_to_settle(&result.outputs) {
            let shares = analysis.output(output)?;
            open.extend(settling::open_pair(request, (output, &result.outputs[output]), &shares)?);
        }
        settling::advise(request, &mut result, &open, growth as f64);
    }
    if design.takes_control_variate && !has_variate {
        result.notes.extend(control_variate::advice(request, &result));
    }
    Ok(Outcome::new(result, analysis))
}

/// The document, with how the rows were made.
fn start_document(request: &Request, rows: &Rows) -> StudyResult {
    let schedule = rows.origin.schedule();
    let (stated, used) = (rows.design.name(), schedule.design().name());
    let mut result = request.document(Method::PickFreeze, used);
    result.simultaneous = schedule.options().simultaneous;
    result.batches = schedule.batch_count();
    if !rows.design.properties().has_curves {
        result.estimator = Some(request.settings.estimator(request.dependent).name().into());
    }
    if let Origin::Planned(_) = rows.origin {
        result.design = stated.into();
        result.sampler = Some(schedule.options().sampler.name().into());
        result.seed = Some(schedule.options().seed);
        if stated != used {
            result.notes.push(format!(
                "With {} input(s) the runs of `{stated}` are those of `full`, so every index is \
                 given.",
                request.factors.len()
            ));
        }
    }
    result
}

/// Adds the planned rows, and doubles them until `precision` is reached. Warns if the budget ends
/// first.
fn add_rows(
    request: &Request,
    rows: &mut Rows,
    analysis: &mut Analysis,
    history: &mut History,
) -> Result<Option<Warning>, Error> {
    let schedule = rows.origin.schedule();
    let mut n = schedule.options().n;
    loop {
        request.options.watch.plan(schedule.run_count(n) - schedule.run_count(analysis.rows()));
        analysis
            .extend(rows.source, n, |analysis| history.record(analysis))
            .map_err(|error| request.explain(error))?;
        history.record(analysis);
        let Some(precision) = request.settings.precision else { return Ok(None) };
        let widest = widest_half_width(analysis);
        if widest < precision {
            return Ok(None);
        }
        n *= 2;
        let runs = rows.earlier_runs.saturating_add(schedule.run_count(n));
        if runs > rows.budget || n > Options::MAX_ROWS {
            return Ok(Some(precision_not_reached(rows.budget, widest, precision)));
        }
    }
}
