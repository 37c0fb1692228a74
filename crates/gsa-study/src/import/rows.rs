//! Imported runs that follow a design.

use gsa_stats::{OnFailure, Source};

use super::alignment::unrelated_outputs;
use super::data::Data;
use super::load::{as_warnings, load, unused_columns, with_notices};
use super::outputs::Outputs;
use super::points::Points;
use super::recognition::{Provenance, RecognisedDesign};
use super::source::Imported;
use crate::file::Settings;
use crate::method::{self, Evidence, Origin, Request, Rows};
use crate::remarks::Remarks;
use crate::watch::Watched;
use crate::words::count;
use crate::{Draft, Error, Outcome, RunOptions, Study};

/// Analyses runs that were made elsewhere, on rayon's current pool.
///
/// The design and the groups are found from `x`, and every row is checked against them. `y` holds
/// the outputs; several tables are more outputs or more runs. The `draft` is the study, or
/// [`Draft::default`] with no more than keys of `[analysis]`. If the study made the sample, the
/// result is that of [`Study::run`]. Without `x` it must state `design`.
///
/// ```
/// use gsa_study::{Data, Draft, RunOptions, analyze};
///
/// let study = Draft::from_toml("inputs = { a = [0, 1], b = [0, 1] }")?.build()?;
/// let plan = study.sample()?.plan;
/// let points: Vec<Vec<f64>> = (0..plan.run_count()).map(|run| plan.point(run)).collect();
/// let y = Data::array("Y", points.iter().map(|x| x[0] + 2.0 * x[1]).collect(), 1, None)?;
/// let x = Data::array("X", points.concat(), 2, None)?;
///
/// let result = analyze(Draft::default(), Some(&x), &[y], &RunOptions::default())?.result;
/// let b = result.outputs[0].lists.total.as_ref().unwrap()[1].value;
/// assert!(result.design == "full" && (b.estimate - 0.8).abs() < 4.0 * b.se);
/// # Ok::<(), gsa_study::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if a table cannot be read, `x` is no design, or `y` does not fit it.
/// [`Error::Run`] if an output is not finite and rows are not to be dropped.
pub fn analyze(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<Outcome, Error> {
    let study = draft.is_study().then(|| draft.clone().build()).transpose()?;
    let (study, settings, mut notices) = (study.as_ref(), &draft.settings()?, Vec::new());
    settings.refuse_stages("`analyze`")?;
    let mut gather = || {
        let (x, y) = load(x, y, study, &options.watch, &mut notices)?;
        let design = match &x {
            Some(x) => RecognisedDesign::in_points(x, &draft, study, settings, &options.watch)?,
            None => RecognisedDesign::as_stated(&y, &draft, study, settings)?,
        };
        let y = Outputs::new(y, design.runs, x.as_ref(), study, &mut notices)?;
        Ok((design, x, y))
    };
    let (design, x, y) = gather().map_err(|error| with_notices(error, &notices))?;
    notices.extend(x.as_ref().and_then(|x| unused_columns(x, &y)));
    analyse(&design, (x.as_ref(), &y), study, settings, options, as_warnings(&notices))
}

fn analyse(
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
    };
    let remarks = remarks.then(notices).then(design.remarks.clone());
    let mut outcome = method::analyse(&request, Evidence::Rows(rows), remarks)?;
    if !design.name.properties().has_curves {
        outcome.result.warnings.extend(unrelated_outputs(&imported)?);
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
