//! Imported runs that follow a design.

use gsa_stats::{OnFailure, Schedule, Source};

use super::alignment::ends_in_step;
use super::outputs::{Outputs, unplaced_gap};
use super::points::Points;
use super::recognition::{Provenance, RecognisedDesign};
use super::source::Imported;
use super::{noise_floor, plausibility};
use crate::design::{FEW_ROWS_FOR_PICK_FREEZE, RowMethod};
use crate::file::Settings;
use crate::method::{self, Evidence, Origin, Request, Rows};
use crate::remarks::Remarks;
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
    let (schedule, plan, copies) = match &design.provenance {
        Provenance::Study(own) => (own.plan.schedule(), Some(&own.plan), None),
        Provenance::Other { copies: None, .. } if settings.noisy => return Err(no_repeats()),
        Provenance::Other { schedule, copies, .. } => (schedule, None, copies.as_ref()),
    };
    let as_filed = Imported { schedule, layout: &design.layout, plan, x, y };
    let merged = copies.map(|copies| copies.merge(&design.layout, y, settings)).transpose()?;
    let mut imported = merged.as_ref().map_or(as_filed, |merged| Imported {
        schedule: &merged.schedule,
        layout: &merged.layout,
        ..as_filed
    });
    let schedule = imported.schedule;
    let read_points = study.zip(x).map(|(study, x)| {
        move || {
            let runs = 0..schedule.run_count(schedule.options().n);
            x.columns(study, &Vec::from_iter(runs.map(|run| imported.number(run))))
        }
    });
    let categories = x.map(|x| x.categories.clone()).unwrap_or_default();
    let (request, origin, remarks) = match &design.provenance {
        Provenance::Study(own) => (
            Request::new(&own.study, own.plan.inputs(), &y.names, options),
            Origin::Planned(&own.plan),
            own.decision.remarks.clone(),
        ),
        Provenance::Other { factors, .. } => (
            Request {
                series: &[],
                study,
                settings,
                input_names: x.iter().flat_map(|x| &x.names).map(String::as_str).collect(),
                categories: &categories,
                factors,
                outputs: &y.names,
                dependent: false,
                has_suspect_values: false,
                options,
            },
            Origin::Foreign { schedule, points: read_points.as_ref().map(|read| read as _) },
            Remarks::default(),
        ),
    };
    method::check(&request, design.name, origin)?;
    check_complete(&as_filed, design, settings)?;

    let mut watched = options.watch.over(&mut imported);
    let rows = Rows {
        design: design.name,
        origin,
        source: &mut watched,
        earlier_runs: 0,
        stored: None,
        budget: design.runs,
        tries_surrogate: matches!(&design.provenance, Provenance::Study(own) if own.decision.tries_surrogate),
    };
    let of_copies = merged.as_ref().map(|merged| merged.remarks.clone()).unwrap_or_default();
    let remarks = remarks.then(notices).then(design.remarks.clone()).then(of_copies);
    let mut outcome = method::analyse(&request, Evidence::Rows(rows), remarks)?;
    drop(watched);
    outcome.result.runs = merged.as_ref().map_or(outcome.result.runs, |merged| merged.runs);
    // A mark of failure explains odd indices well enough.
    if has_rows(design, schedule)
        && outcome.result.warnings.iter().all(|w| w.code != "failure-marker")
    {
        let warning = plausibility::warning(&imported, study, &outcome)?;
        outcome.result.warnings.extend(warning.or_else(|| noise_floor::warning(&outcome)));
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

fn no_repeats() -> Error {
    Error::Input(
        "the model is `noisy`, but X repeats too few rows to measure the noise, which would pass \
         for interaction. Run some whole rows again and add them, or make the runs that `gsa sample` \
         writes with `--noisy`. `--surrogate` needs no repeats, and counts noise as unexplained"
            .into(),
    )
}

/// Whether the runs form rows that mix two draws of several factors.
fn has_rows(design: &RecognisedDesign, schedule: &Schedule) -> bool {
    !design.name.properties().has_curves
        && matches!(design.name.properties().method, RowMethod::PickFreeze)
        && schedule.design().runs_per_row() > 2
        && schedule.design().factor_count() > 1
}

/// Refuses an X or a Y that lacks some runs, unless their rows may be dropped.
fn check_complete(
    imported: &Imported,
    design: &RecognisedDesign,
    settings: &Settings,
) -> Result<(), Error> {
    let (x, may_drop) = (imported.x, settings.options.on_failure == OnFailure::Drop);
    let gap = imported.y.gap(x.map(|x| &x.table), design.runs);
    let all = x.map_or(design.runs, |x| x.table.len());
    if let Some((gap, lines)) = gap.as_ref().zip(imported.y.unnumbered_lines().filter(|&n| n < all))
    {
        // Work that is stopped loses more than a few runs, so those were lost on the way.
        let in_step = match has_rows(design, imported.schedule) {
            true if all - lines < imported.layout.arrangement.len as u64 => Some(false),
            true => ends_in_step(imported, lines)?,
            false => None,
        };
        if !in_step.unwrap_or(10 * (all - lines) >= all) {
            return Err(unplaced_gap(gap));
        }
    }
    let lack = x.and_then(|x| x.empty_cell().or_else(|| x.absent_runs()));
    let Some(gap) = lack.or(gap) else { return Ok(()) };
    let whole_rows = imported.whole_rows();
    if may_drop && whole_rows >= 2 {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{gap}. Make the other runs, or write their inputs in X and NA in Y; `--on-failure drop` \
         could use {} whole rows of {}",
        count(whole_rows),
        count(imported.schedule.options().n)
    )))
}
