//! The methods that turn runs into a result, one module each, and the dispatch to them.
//!
//! | Method | Works from | Module |
//! |---|---|---|
//! | Pick-freeze | The batch sums of a design's rows | `pick_freeze` |
//! | Surrogate | A table of independent runs | `surrogate` |
//! | Exact | A linear Gaussian model | `linear` |
//!
//! The other modules serve them all.

mod evidence;
mod findings;
mod graph;
mod linear;
mod pick_freeze;
mod request;
mod surrogate;
mod wording;

pub(crate) use evidence::{Evidence, Origin, Rows, RunTable};
pub(crate) use linear::explain as explain_linear;
pub(crate) use request::Request;

use crate::design::DesignName;
use crate::remarks::Remarks;
use crate::{Error, Method, Outcome};

/// Refuses what could not be answered from the rows of a `design`. It makes no run.
pub(crate) fn check(request: &Request, design: DesignName, origin: Origin) -> Result<(), Error> {
    match design.properties().method {
        Method::PickFreeze => pick_freeze::check(request, origin),
        method => unreachable!("no design is analysed by {method:?}"),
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
    let mut outcome = match evidence {
        Evidence::Rows(rows) => match rows.design.properties().method {
            Method::PickFreeze => pick_freeze::analyse(request, rows),
            method => unreachable!("no design is analysed by {method:?}"),
        },
        Evidence::Table(table) => surrogate::analyse(request, &table),
        Evidence::Linear(model) => linear::analyse(request, model),
    }?;
    let remarks = request.study.map(|study| study.remarks()).unwrap_or_default().then(remarks);
    outcome.result.notes.splice(..0, remarks.notes);
    outcome.result.warnings.splice(..0, remarks.warnings);
    Ok(outcome)
}
