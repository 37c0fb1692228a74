//! What a method works from.

use gsa_models::linear::LinearGaussian;
use gsa_stats::{Dataset, Inputs, Plan, Schedule, Source};

use crate::Error;
use crate::design::DesignName;

pub(crate) enum Evidence<'a> {
    /// Runs that follow a design.
    Rows(Rows<'a>),
    /// Runs that follow none.
    Table(RunTable<'a>),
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
    /// The runs that `precision` may use, the earlier ones included.
    pub(crate) budget: u64,
    /// Whether to fit a surrogate to the runs too, and give the result with the narrower intervals.
    pub(crate) tries_surrogate: bool,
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
    /// The runs whose outputs are all finite.
    pub(crate) dataset: Dataset,
    /// The point of each other run.
    pub(crate) failed: Vec<Vec<f64>>,
    /// For each run of the dataset, its row in a design whose rows have several runs.
    pub(crate) rows: Option<Vec<u64>>,
}

impl<'a> RunTable<'a> {
    /// Sets the failed runs apart. `points` and `outputs` are columns, in rows of `runs_per_row`.
    pub(crate) fn new(
        inputs: &'a Inputs,
        points: &[Vec<f64>],
        outputs: &[Vec<f64>],
        runs_per_row: usize,
    ) -> Result<Self, Error> {
        let (kept, failed): (Vec<usize>, Vec<usize>) =
            (0..points[0].len()).partition(|&run| outputs.iter().all(|y| y[run].is_finite()));
        let pick = |columns: &[Vec<f64>]| {
            columns.iter().map(|column| kept.iter().map(|&run| column[run]).collect()).collect()
        };
        Ok(Self {
            inputs,
            dataset: Dataset::new(pick(points), pick(outputs))?,
            failed: failed.iter().map(|&run| points.iter().map(|x| x[run]).collect()).collect(),
            rows: (runs_per_row > 1)
                .then(|| kept.iter().map(|&run| (run / runs_per_row) as u64).collect()),
        })
    }

    /// The number of runs, failed ones included.
    pub(crate) fn run_count(&self) -> u64 {
        (self.dataset.run_count() + self.failed.len()) as u64
    }
}
