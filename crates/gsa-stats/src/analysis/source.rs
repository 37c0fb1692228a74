//! Where outputs come from, and what is said when one is missing.

use std::ops::Range;

use crate::{Error, Failure};

/// Gives the outputs of a schedule's runs: by running a model, reading a table or asking a cluster.
pub trait Source {
    /// How many outputs a run gives.
    fn output_count(&self) -> usize;

    /// Sets `outputs`, one column for each output, to those of `runs`. A failed run gives NaN.
    /// An analysis asks for consecutive ranges, but may go back when it is retried after an error.
    ///
    /// # Errors
    ///
    /// When the study cannot go on.
    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error>;

    /// The inputs of each of these `runs`, if the source knows them. It is asked only for reports.
    fn points(&self, _runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        None
    }

    /// Why a run gave no number, if the source knows.
    fn failure_reason(&self, _run: u64) -> Option<String> {
        None
    }

    /// The number by which the user knows a run: another, if a file holds them in another order.
    fn number(&self, run: u64) -> u64 {
        run
    }
}

impl Failure {
    /// The error for these failed `runs` of a `source`.
    pub fn of(
        source: &dyn Source,
        runs: Vec<u64>,
        output: Option<(usize, f64)>,
        reason: Option<String>,
    ) -> Error {
        let reason = reason.or_else(|| source.failure_reason(*runs.first()?));
        let points = source.points(&runs);
        let runs = runs.into_iter().map(|run| source.number(run)).collect();
        Error::Failed(Box::new(Self { runs, points, output, reason }))
    }
}
