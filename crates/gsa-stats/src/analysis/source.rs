//! Where outputs come from, and what is said when one is missing.

use std::fmt;
use std::ops::Range;

use crate::Error;

/// Gives the outputs of a schedule's runs: by running a model, reading a table or asking a cluster.
pub trait Source {
    /// How many outputs a run gives.
    fn output_count(&self) -> usize;

    /// Sets `outputs`, one column for each output, to those of `runs`. A failed run gives NaN.
    /// An analysis asks for consecutive ranges.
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

/// The first runs that gave no finite number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Their [numbers](Source::number), from 0. There is at least one.
    pub runs: Vec<u64>,
    /// The inputs of each, if known.
    pub points: Option<Vec<Vec<f64>>>,
    /// Which output of the first was not finite, and its value.
    pub output: Option<(usize, f64)>,
    /// The model's own account of the first.
    pub reason: Option<String>,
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

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "run {} failed", self.runs.first().unwrap_or(&0))?;
        if let Some(point) = self.points.as_ref().and_then(|points| points.first()) {
            write!(f, " at {point:?}")?;
        }
        match (&self.reason, self.output) {
            (Some(reason), _) => write!(f, ": {reason}"),
            (None, Some((output, value))) => write!(f, ": output {output} is {value}"),
            (None, None) => Ok(()),
        }
    }
}
