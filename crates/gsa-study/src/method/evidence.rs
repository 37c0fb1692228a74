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

/// Independent runs, and the inputs that they were drawn from.
pub(crate) struct RunTable<'a> {
    pub(crate) inputs: &'a Inputs,
    pub(crate) dataset: Dataset,
    /// How many failed runs were left out of the dataset.
    pub(crate) dropped: u64,
}
