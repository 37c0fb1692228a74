//! The methods that turn runs into a result, one module each, and the dispatch to them.
//!
//! | Method | Works from | Module |
//! |---|---|---|
//! | Pick-freeze | The batch sums of a design's rows | `pick_freeze` |
//! | Surrogate | Any runs, as a table | `surrogate` |
//! | Screening | Morris's trajectories | `morris` |
//! | Exact | A linear Gaussian model | `linear` |
//!
//! `narrower` runs the first two on the same rows, and `measures` adds to either. The other modules
//! serve them all.

mod evidence;
mod findings;
mod graph;
mod linear;
mod measures;
mod morris;
mod narrower;
mod pick_freeze;
mod request;
mod runs;
mod series;
mod settling;
mod surrogate;
mod wording;

pub(crate) use evidence::{Evidence, Origin, Rows, RunTable, StoredRuns};
pub(crate) use linear::explain as explain_linear;
pub(crate) use morris::{Mover, Trajectories};
pub(crate) use request::Request;
pub(crate) use surrogate::FEWEST_RUNS;

use crate::design::{DesignName, RowMethod};
use crate::relay::relay;
use crate::remarks::Remarks;
use crate::{Error, Outcome, logarithm};

/// Refuses what could not be answered from the rows of a `design`. It makes no run.
pub(crate) fn check(request: &Request, design: DesignName, origin: Origin) -> Result<(), Error> {
    let series = series::all(request)?;
    let request =
        &Request { series: &series, input_names: request.input_names.clone(), ..*request };
    if design.properties().has_curves {
        measures::refuse(request, "these lie on search curves")?;
    } else if request.input_names.is_empty() {
        measures::refuse(request, "there is no X")?;
    }
    match design.properties().method {
        RowMethod::Morris => {
            morris::check(request).and_then(|()| runs::check_memory(request, origin, "`morris`", 1))
        }
        RowMethod::PickFreeze => pick_freeze::check(request, origin),
        RowMethod::Surrogate => surrogate::check_rows(request, origin),
    }
}

/// Answers a `request` by the method that suits the `evidence`.
///
/// `remarks` tell how the runs were chosen or read. They follow the study's own in the result, and
/// precede the method's.
pub(crate) fn analyse(
    request: &Request,
    evidence: Evidence,
    remarks: Remarks,
) -> Result<Outcome, Error> {
    let (is_logarithm, outputs) = (request.settings.logarithm, request.outputs);
    let name =
        |output: &String| if is_logarithm { logarithm::name(output) } else { output.clone() };
    let names = Vec::from_iter(outputs.iter().map(name));
    let mut series = series::all(request)?;
    let suggestion = series::suggestion(outputs, &series);
    for series in &mut series {
        series.name = name(&series.name);
        series.points.iter_mut().for_each(|(output, _)| *output = name(output));
    }
    let input_names = request.input_names.clone();
    let has_suspect_values = remarks.warnings.iter().any(|w| w.code == "failure-marker");
    let request =
        &Request { outputs: &names, series: &series, input_names, has_suspect_values, ..*request };
    let take_logarithms = |columns: &mut [Vec<f64>]| {
        let mut columns = columns.iter_mut().zip(outputs).filter(|_| is_logarithm);
        columns.try_for_each(|(values, output)| logarithm::take(values, output, |run| run as u64))
    };
    let mut outcome = match evidence {
        Evidence::Rows(rows) => {
            let mut source = logarithm::of_source(rows.source, outputs, is_logarithm);
            analyse_rows(request, Rows { source: &mut source, ..rows })
        }
        Evidence::Table(mut table) => {
            take_logarithms(&mut table.outputs)?;
            analyse_table(request, &table)
        }
        Evidence::Trajectories(mut trajectories) => {
            take_logarithms(&mut trajectories.outputs)?;
            morris::analyse(request, &trajectories)
        }
        Evidence::Linear(model) => linear::analyse(request, model),
    }?;
    let remarks = request.study.map(|study| study.remarks()).unwrap_or_default().then(remarks);
    outcome.result.notes.splice(..0, remarks.notes);
    outcome.result.notes.extend(suggestion);
    outcome.result.warnings.extend(wording::no_noise(request, &outcome.result.outputs));
    outcome.result.warnings.splice(..0, remarks.warnings);
    Ok(outcome)
}

fn analyse_rows(request: &Request, rows: Rows) -> Result<Outcome, Error> {
    let method = rows.design.properties().method;
    let is_measured =
        !request.settings.measures.is_empty() || matches!(method, RowMethod::Surrogate);
    let mut recorder =
        is_measured.then(|| measures::Recorder::new(rows.origin.schedule(), rows.design));
    let mut source = relay(rows.source, |source, runs, outputs| {
        source.outputs(runs.clone(), outputs)?;
        recorder.iter_mut().for_each(|recorder| recorder.record(runs.clone(), outputs));
        Ok(())
    });
    let recorded = Rows { source: &mut source, ..rows };
    let mut outcome = match method {
        RowMethod::PickFreeze if rows.tries_surrogate => narrower::analyse(request, recorded),
        RowMethod::PickFreeze => pick_freeze::analyse(request, recorded),
        RowMethod::Surrogate => surrogate::analyse_rows(request, recorded),
        RowMethod::Morris => morris::analyse_rows(request, recorded),
    }?;
    drop(source);
    if let Some(sample) = recorder.and_then(|recorder| recorder.finish(rows.source)) {
        measures::add(request, &sample, &mut outcome.result)?;
    }
    Ok(outcome)
}

fn analyse_table(request: &Request, table: &RunTable) -> Result<Outcome, Error> {
    let sample = measures::Sample::of_table(table);
    if sample.is_none() {
        measures::refuse(request, "these share their inputs, as the runs of a design do")?;
    }
    let mut outcome = surrogate::analyse_table(request, table)?;
    if let Some(sample) = sample {
        measures::add(request, &sample, &mut outcome.result)?;
    }
    Ok(outcome)
}
