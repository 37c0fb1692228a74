//! Imported runs as a polynomial chaos needs them: with their points.

use gsa_stats::surrogate::ControlVariate;
use gsa_stats::{Error as StatsError, Input, OnFailure, Source};

use super::design::Found;
use super::outputs::Outputs;
use super::points::Points;
use super::source::Imported;
use super::{Data, distinct, load, unused_columns, with_notices};
use crate::surrogate::Runs;
use crate::{Draft, Error, RunOptions, Study, StudyResult, Warning};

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
    if Found::in_points(&x, &draft, Some(&study), &draft.questions()?, &options.watch).is_ok() {
        return refuse(
            "is for independent runs, but these follow a design; use `--control-variate`, which has intervals",
        );
    }
    let y = Outputs::new(y, x.table.len(), Some(&x), Some(&study), &mut notices)?;
    notices.extend(unused_columns(&x, &y));
    let result = study.surrogate_result(&finite_runs(&study, &x, &y)?, options);
    let mut result = result.map_err(|error| with_notices(error, &notices))?;
    result.warnings.extend(distinct(&notices).map(|told| Warning::new("file-form", told.clone())));
    Ok(result)
}

fn finite_runs(study: &Study, x: &Points, y: &Outputs) -> Result<Runs, Error> {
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
            y.account(run).unwrap_or_default()
        )));
    }
    let picked = |column: &Vec<f64>| kept.iter().map(|&run| column[run as usize]).collect();
    let outputs = y.names.iter().cloned().zip(columns.iter().map(picked)).collect();
    Ok(Runs { points: input_columns(study, x, &kept)?, outputs, dropped: failed.len() as u64 })
}

/// The points of some `runs` of X, as one column for each input of the study.
fn input_columns(study: &Study, x: &Points, runs: &[u64]) -> Result<Vec<Vec<f64>>, Error> {
    let values = x.table.read(runs.iter().copied())?;
    let column = |(position, input): (usize, &Input)| {
        match x.inputs.iter().position(|&i| i == position) {
            Some(column) => values.iter().skip(column).step_by(x.table.width()).copied().collect(),
            // X may leave out a constant.
            None => vec![input.distribution.mean(); runs.len()],
        }
    };
    Ok(study.inputs.as_slice().iter().enumerate().map(column).collect())
}

impl Imported<'_> {
    /// A control variate for these runs, whose design moves the named `factors`.
    pub(super) fn control_variate(
        &self,
        study: Option<&Study>,
        factors: &[String],
    ) -> Result<ControlVariate, StatsError> {
        let refuse =
            |problem: &str| Err(StatsError::Mismatch(format!("`control_variate` {problem}")));
        match (self.plan, study, self.x) {
            (Some(plan), ..) => ControlVariate::new(plan),
            (_, None, _) => {
                refuse("needs the inputs' distributions; give a study that states them")
            }
            (.., None) => refuse("needs the runs' inputs; give them with `-X`"),
            (_, Some(study), _) if study.inputs.factor_names() != factors => {
                refuse("needs the study to have the same groups and constants as X")
            }
            (_, Some(study), Some(x)) => {
                let runs = 0..self.schedule.run_count(self.schedule.options().n);
                let runs: Vec<u64> = runs.map(|run| self.number(run)).collect();
                let points = input_columns(study, x, &runs);
                ControlVariate::at_points(
                    &study.inputs,
                    points.map_err(|error| StatsError::Mismatch(error.to_string()))?,
                )
            }
        }
    }
}
