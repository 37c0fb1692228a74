//! Imported runs that follow a design.

use gsa_stats::{OnFailure, Source};

use super::alignment::unrelated_outputs;
use super::outputs::Outputs;
use super::points::Points;
use super::recognition::{Provenance, RecognisedDesign};
use super::source::Imported;
use crate::design::FEW_ROWS_FOR_PICK_FREEZE;
use crate::file::Settings;
use crate::method::{self, Evidence, Origin, Request, Rows};
use crate::remarks::Remarks;
use crate::watch::Watched;
use crate::words::count;
use crate::{Error, Outcome, RunOptions, Study};

pub(super) fn analyse(
    design: &RecognisedDesign,
    (x, y): (Option<&Points>, &Outputs),
    study: Option<&Study>,
    settings: &Settings,
    options: &RunOptions,
    notices: Remarks,
) -> Result<Outcome, Error> {
    let (schedule, plan) = match &design.provenance {
        Provenance::Study(own) => (own.plan.schedule(), Some(&own.plan)),
        Provenance::Other { schedule, .. } => (schedule, None),
    };
    let imported = Imported { schedule, layout: &design.layout, plan, x, y };
    let read_points = study.zip(x).map(|(study, x)| {
        move || {
            let runs = 0..schedule.run_count(schedule.options().n);
            x.columns(study, &Vec::from_iter(runs.map(|run| imported.number(run))))
        }
    });
    let (request, origin, remarks) = match &design.provenance {
        Provenance::Study(own) => (
            Request::new(&own.study, own.plan.inputs(), &y.names, options),
            Origin::Planned(&own.plan),
            own.decision.remarks.clone(),
        ),
        Provenance::Other { factors, .. } => (
            Request {
                study,
                settings,
                input_names: x.iter().flat_map(|x| &x.names).map(String::as_str).collect(),
                factors,
                outputs: &y.names,
                dependent: false,
                options,
            },
            Origin::Foreign { schedule, points: read_points.as_ref().map(|read| read as _) },
            Remarks::default(),
        ),
    };
    method::check(&request, design.name, origin)?;
    check_complete(&imported, design.runs, settings)?;

    let rows = Rows {
        design: design.name,
        origin,
        source: &mut Watched { source: Box::new(imported), watch: &options.watch },
        earlier_runs: 0,
        budget: design.runs,
        tries_surrogate: matches!(&design.provenance, Provenance::Study(own) if own.decision.tries_surrogate),
    };
    let remarks = remarks.then(notices).then(design.remarks.clone());
    let mut outcome = method::analyse(&request, Evidence::Rows(rows), remarks)?;
    if !design.name.properties().has_curves && schedule.design().runs_per_row() > 1 {
        outcome.result.warnings.extend(unrelated_outputs(&imported)?);
    }
    if let Origin::Foreign { points: Some(_), .. } = origin
        && schedule.options().n < FEW_ROWS_FOR_PICK_FREEZE
    {
        let note = "With so few rows, `--surrogate` would probably get narrower intervals from \
                    the same runs.";
        outcome.result.notes.push(note.into());
    }
    Ok(outcome)
}

/// Refuses a Y that lacks some of so many `runs`, unless their rows may be dropped.
fn check_complete(imported: &Imported, runs: u64, settings: &Settings) -> Result<(), Error> {
    let all_runs = imported.x.map_or("the design", |x| x.table.label());
    let Some(gap) = imported.y.gap(runs, all_runs) else { return Ok(()) };
    let whole_rows = imported.whole_rows();
    if settings.options.on_failure == OnFailure::Drop && whole_rows >= 2 {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{gap}. Make the other runs, or write NA for them; `--on-failure drop` could use {} whole \
         rows of {}",
        count(whole_rows),
        count(imported.schedule.options().n)
    )))
}
