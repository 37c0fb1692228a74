//! Imported runs that follow no design.

use gsa_stats::OnFailure;

use super::load::{as_warnings, unused_columns, with_notices};
use super::outputs::Outputs;
use super::points::Points;
use super::table::Table;
use crate::design::DesignName;
use crate::method::{self, Evidence, Request, RunTable};
use crate::words::{count, counted};
use crate::{Error, Outcome, RunOptions, Study};

/// Fits a surrogate to the runs of `x` and `y`. `notices` tell how those were read.
pub(super) fn analyse(
    study: &Study,
    (x, y): (&Points, Vec<Table>),
    options: &RunOptions,
    mut notices: Vec<String>,
) -> Result<Outcome, Error> {
    let y = Outputs::new(y, x.table.len(), Some(x), Some(study), &mut notices)
        .map_err(|error| with_notices(error, &notices))?;
    notices.extend(unused_columns(x, &y));
    let mut remarks = as_warnings(&notices);
    if study.settings.design != Some(DesignName::Surrogate) {
        remarks.note(format!(
            "The {} of {} follow no pick-freeze design, so a surrogate was fitted to them.",
            counted(x.table.len(), "run"),
            x.table.label()
        ));
    }
    let request = Request::new(study, &study.inputs, &y.names, options);
    read(study, x, &y)
        .and_then(|table| method::analyse(&request, Evidence::Table(table), remarks))
        .map_err(|error| with_notices(error, &notices))
}

/// All the runs. One that is missing or failed is an error, unless it may be dropped.
fn read<'a>(study: &'a Study, x: &Points, y: &Outputs) -> Result<RunTable<'a>, Error> {
    let runs: Vec<u64> = (0..x.table.len()).collect();
    let mut outputs = vec![vec![0.0; runs.len()]; y.names.len()];
    y.fill(&runs, &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>())?;
    if study.settings.options.on_failure != OnFailure::Drop {
        if let Some(gap) = y.gap(x.table.len(), x.table.label()) {
            return Err(Error::Input(format!(
                "{gap}. Make the other runs, or write NA for them; `--on-failure drop` uses those \
                 that are there"
            )));
        }
        let has_failed = |&&run: &&u64| outputs.iter().any(|y| !y[run as usize].is_finite());
        if let Some(&run) = runs.iter().find(has_failed) {
            return Err(Error::Run(format!(
                "run {run} failed: {}\n`--on-failure drop` leaves out such runs: {} of {}.",
                y.failure_reason(run).unwrap_or_default(),
                count(runs.iter().filter(has_failed).count() as u64),
                count(x.table.len())
            )));
        }
    }
    RunTable::new(&study.inputs, &x.columns(study, &runs)?, &outputs, 1)
}
