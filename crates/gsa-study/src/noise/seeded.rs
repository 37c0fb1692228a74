//! The runs of a noisy program, each with its seed.

use std::ops::Range;

use gsa_core::{Model, ModelError};
use gsa_stats::{Error, Failure, Plan, Source};

/// The input values of one call to the model.
const PIECE_VALUES: usize = 1 << 22;

/// A `model` whose last input is the run's seed, at the points of a `plan`.
///
/// The seed is thus a part of the key under which a run is stored, which keeps repeats apart.
pub(crate) struct Seeded<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) model: &'a dyn Model,
}

impl Seeded<'_> {
    fn columns(&self, runs: Range<u64>) -> Vec<Vec<f64>> {
        let mut columns = self.plan.points(runs.clone());
        columns.push(self.plan.seeds(runs).into_iter().map(f64::from).collect());
        columns
    }

    /// A failure may come from the seed, and can only be reproduced with it.
    fn with_seed(&self, run: u64, reason: &str) -> String {
        format!("with the seed {}, {reason}", self.plan.seeds(run..run + 1)[0])
    }
}

impl Source for Seeded<'_> {
    fn output_count(&self) -> usize {
        self.model.output_count()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        let len = PIECE_VALUES / self.model.input_count();
        for start in runs.clone().step_by(len) {
            let columns = self.columns(start..runs.end.min(start + len as u64));
            let inputs = Vec::from_iter(columns.iter().map(Vec::as_slice));
            let (first, len) = ((start - runs.start) as usize, inputs[0].len());
            let mut piece = Vec::from_iter(outputs.iter_mut().map(|y| &mut y[first..][..len]));
            self.model.evaluate(&inputs, &mut piece).map_err(|error| match error {
                ModelError::Run { point, reason } => {
                    let run = start + point as u64;
                    Failure::of(self, vec![run], None, Some(self.with_seed(run, &reason)))
                }
                error => error.into(),
            })?;
        }
        Ok(())
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        Some(runs.iter().map(|&run| self.plan.point(run)).collect())
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        let reason = self.model.failure_reason(&self.columns(run..run + 1).concat())?;
        Some(self.with_seed(run, &reason))
    }
}
