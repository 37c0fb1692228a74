//! What a method works from.

use gsa_models::linear::LinearGaussian;
use gsa_stats::{Dataset, Halves, Inputs, Plan, Schedule, Source};

use super::Trajectories;
use crate::Error;
use crate::design::DesignName;

pub(crate) enum Evidence<'a> {
    /// Runs that follow a design.
    Rows(Rows<'a>),
    /// Runs that follow none.
    Table(RunTable<'a>),
    /// Morris's trajectories that another tool made.
    Trajectories(Trajectories),
    /// A model whose indices need no runs.
    Linear(&'a LinearGaussian),
}

/// The rows of a design, whose outputs are made or read on demand.
pub(crate) struct Rows<'a> {
    pub(crate) design: DesignName,
    pub(crate) origin: Origin<'a>,
    pub(crate) source: &'a mut dyn Source,
    /// The runs that screening has already spent.
    pub(crate) earlier_runs: u64,
    /// Runs of another design that a surrogate is to be fitted to as well.
    pub(crate) stored: Option<&'a StoredRuns>,
    /// The runs that `precision` may use, the earlier ones included.
    pub(crate) budget: u64,
    /// Whether to fit a surrogate to the runs too, and give the result with the narrower intervals.
    pub(crate) tries_surrogate: bool,
}

/// Whole rows of a design, as one column for each input and each output.
pub(crate) struct StoredRuns {
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) outputs: Vec<Vec<f64>>,
    pub(crate) runs_per_row: usize,
}

/// Reads the points of all runs, as one column for each input of the study.
type ReadPoints<'a> = &'a dyn Fn() -> Result<Vec<Vec<f64>>, Error>;

/// Who chose the points of some rows.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// The study did.
    Planned(&'a Plan),
    /// Another tool did. Its `points` can be read if both they and a study were given.
    Foreign { schedule: &'a Schedule, points: Option<ReadPoints<'a>> },
}

impl<'a> Origin<'a> {
    pub(crate) fn schedule(self) -> &'a Schedule {
        match self {
            Self::Planned(plan) => plan.schedule(),
            Self::Foreign { schedule, .. } => schedule,
        }
    }
}

/// A table of runs, and the inputs whose indices are wanted.
pub(crate) struct RunTable<'a> {
    pub(crate) inputs: &'a Inputs,
    /// The points of all runs, failed ones included.
    pub(crate) dataset: Dataset,
    /// One column for each output. A run that failed in it has no finite value.
    pub(crate) outputs: Vec<Vec<f64>>,
    /// The row of each run, in a design whose rows have several runs.
    pub(crate) rows: Option<Vec<u64>>,
    /// A sentence on the first failed run and its cause, if that is known.
    pub(crate) first_failure: Option<String>,
    /// Whether a study stated the `inputs`, so that the points may disagree with them.
    pub(crate) has_stated_inputs: bool,
    /// The error of `inputs` that were taken from the runs.
    pub(crate) halves: Halves,
    /// Whether the runs are known to share draws, as those of a trajectory do.
    pub(crate) has_shared_draws: bool,
}

impl<'a> RunTable<'a> {
    /// `points` and `outputs` are columns, in rows of `runs_per_row`.
    pub(crate) fn new(
        inputs: &'a Inputs,
        points: Vec<Vec<f64>>,
        outputs: Vec<Vec<f64>>,
        runs_per_row: usize,
    ) -> Result<Self, Error> {
        let rows = (0..points[0].len()).map(|run| (run / runs_per_row) as u64);
        Ok(Self {
            inputs,
            dataset: Dataset::new(points, Vec::new())?,
            outputs,
            rows: (runs_per_row > 1).then(|| rows.collect()),
            first_failure: None,
            has_stated_inputs: true,
            halves: Halves::default(),
            has_shared_draws: runs_per_row > 1,
        })
    }

    /// Puts some `stored` rows after these single runs.
    pub(super) fn followed_by(mut self, stored: &StoredRuns) -> Result<Self, Error> {
        let own = self.run_count();
        let later = (0..stored.points[0].len()).map(|run| own + (run / stored.runs_per_row) as u64);
        self.rows = Some((0..own).chain(later).collect());
        let points = self.dataset.input_columns().iter().zip(&stored.points);
        self.dataset =
            Dataset::new(points.map(|(a, b)| [&a[..], b].concat()).collect(), Vec::new())?;
        self.outputs.iter_mut().zip(&stored.outputs).for_each(|(own, more)| own.extend(more));
        Ok(self)
    }

    /// The number of runs, failed ones included.
    pub(crate) fn run_count(&self) -> u64 {
        self.dataset.run_count() as u64
    }

    /// The runs that failed in any output.
    pub(crate) fn failed_runs(&self) -> impl Iterator<Item = usize> {
        failed_runs(&self.outputs, self.dataset.run_count())
    }

    /// Asks the `source` of the runs why the first failed one did.
    pub(super) fn with_cause_from(mut self, source: &dyn Source) -> Self {
        let first = self.failed_runs().next().map(|run| run as u64);
        self.first_failure = first.and_then(|run| {
            Some(format!("Run {}: {}", source.number(run), source.failure_reason(run)?.trim_end()))
        });
        self
    }
}

/// Those of so many `runs` that have no finite value in some column of `outputs`.
pub(super) fn failed_runs(outputs: &[Vec<f64>], runs: usize) -> impl Iterator<Item = usize> {
    (0..runs).filter(|&run| outputs.iter().any(|y| !y[run].is_finite()))
}
