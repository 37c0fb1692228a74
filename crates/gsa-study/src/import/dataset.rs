//! Imported runs that follow no design.

use gsa_stats::{Dataset, OnFailure};

use super::data::Data;
use super::load::{as_warnings, load, unused_columns, with_notices};
use super::outputs::Outputs;
use super::points::Points;
use super::recognition::RecognisedDesign;
use crate::method::{self, Evidence, Request, RunTable};
use crate::{Draft, Error, RunOptions, Study, StudyResult};

/// Fits a sparse polynomial chaos to independent runs that follow no design, and gives its indices.
///
/// They are the surrogate's own: biased by what it leaves unexplained, and without intervals or
/// tests. The arguments are those of [`analyze`](crate::analyze), but the `draft` must state the
/// distributions that the points were drawn from.
///
/// # Errors
///
/// [`Error::Input`] if a table cannot be read, the points follow a design or other distributions,
/// inputs are correlated, or no output's surrogate explains 90% of its variance in unseen runs.
/// [`Error::Run`] if an output is not finite and runs are not to be dropped.
pub fn analyze_with_surrogate(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<StudyResult, Error> {
    let refuse = |problem: &str| Err(Error::Input(format!("`--surrogate` {problem}")));
    if !draft.is_study() {
        return refuse("needs the inputs' distributions; give a study that states them");
    }
    if options.all_sets {
        return refuse("lists the Sobol terms that the surrogate has; leave out `--all-sets`");
    }
    let (study, mut notices) = (draft.clone().build()?, Vec::new());
    let (Some(x), y) = load(x, y, Some(&study), &options.watch, &mut notices)? else {
        return refuse("needs the runs' inputs; give them with `-X`");
    };
    // The runs of a row share values, so a fit would be validated on what it has seen.
    if RecognisedDesign::in_points(&x, &draft, Some(&study), &study.settings, &options.watch)
        .is_ok()
    {
        return refuse(
            "is for independent runs, but these follow a design; use `--control-variate`, which has intervals",
        );
    }
    let y = Outputs::new(y, x.table.len(), Some(&x), Some(&study), &mut notices)?;
    notices.extend(unused_columns(&x, &y));
    let request = Request::new(&study, &study.inputs, &y.names, options);
    let table = Evidence::Table(finite_runs(&study, &x, &y)?);
    let outcome = method::analyse(&request, table, as_warnings(&notices));
    Ok(outcome.map_err(|error| with_notices(error, &notices))?.result)
}

/// The runs whose outputs are all finite. Any other is an error, unless it may be dropped.
fn finite_runs<'a>(study: &'a Study, x: &Points, y: &Outputs) -> Result<RunTable<'a>, Error> {
    let all: Vec<u64> = (0..x.table.len()).collect();
    let mut columns = vec![vec![0.0; all.len()]; y.names.len()];
    y.fill(&all, &mut columns.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>())?;
    let (kept, failed): (Vec<u64>, Vec<u64>) =
        all.iter().partition(|&&run| columns.iter().all(|y| y[run as usize].is_finite()));
    if let Some(&run) =
        failed.first().filter(|_| study.settings.options.on_failure != OnFailure::Drop)
    {
        return Err(Error::Run(format!(
            "run {run} failed: {}\n`--on-failure drop` leaves out such runs.",
            y.failure_reason(run).unwrap_or_default()
        )));
    }
    let picked = |column: &Vec<f64>| kept.iter().map(|&run| column[run as usize]).collect();
    let dataset = Dataset::new(x.columns(study, &kept)?, columns.iter().map(picked).collect())?;
    Ok(RunTable { inputs: &study.inputs, dataset, dropped: failed.len() as u64 })
}
