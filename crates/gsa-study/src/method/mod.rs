//! The methods that turn runs into a result, one module each, and the dispatch to them.
//!
//! | Method | Works from | Module |
//! |---|---|---|
//! | Pick-freeze | The batch sums of a design's rows | `pick_freeze` |
//! | Surrogate | Any runs, as a table | `surrogate` |
//! | Exact | A linear Gaussian model | `linear` |
//!
//! `narrower` runs the first two on the same rows. The other modules serve them all.

mod evidence;
mod findings;
mod graph;
mod linear;
mod narrower;
mod pick_freeze;
mod request;
mod series;
mod settling;
mod surrogate;
mod wording;

pub(crate) use evidence::{Evidence, Origin, Rows, RunTable};
pub(crate) use linear::explain as explain_linear;
pub(crate) use request::Request;
pub(crate) use surrogate::FEWEST_RUNS;

use crate::design::{DesignName, RowMethod};
use crate::remarks::Remarks;
use crate::{Error, Outcome, logarithm};

/// Refuses what could not be answered from the rows of a `design`. It makes no run.
pub(crate) fn check(request: &Request, design: DesignName, origin: Origin) -> Result<(), Error> {
    let series = series::all(request)?;
    let request =
        &Request { series: &series, input_names: request.input_names.clone(), ..*request };
    match design.properties().method {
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
    let request = &Request { outputs: &names, series: &series, input_names, ..*request };
    let mut outcome = match evidence {
        Evidence::Rows(rows) => {
            let mut source = logarithm::of_source(rows.source, outputs, is_logarithm);
            let rows = Rows { source: &mut source, ..rows };
            match rows.design.properties().method {
                RowMethod::PickFreeze if rows.tries_surrogate => narrower::analyse(request, rows),
                RowMethod::PickFreeze => pick_freeze::analyse(request, rows),
                RowMethod::Surrogate => surrogate::analyse_rows(request, rows),
            }
        }
        Evidence::Table(mut table) => {
            for (values, output) in table.outputs.iter_mut().zip(outputs).filter(|_| is_logarithm) {
                logarithm::take(values, output, |run| run as u64)?;
            }
            surrogate::analyse_table(request, &table)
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
