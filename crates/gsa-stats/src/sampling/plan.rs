//! Inputs and a schedule together fix every point of a study.

use std::ops::Range;
use std::sync::Arc;

use gsa_core::Design;

use super::draws::Draws;
use super::scores::ScoreSampler;
use crate::random::run_seed;
use crate::{Error, Inputs, Options, Schedule};

/// The points of a study. They are made on demand, and are the same on every machine.
#[derive(Clone, Debug)]
pub struct Plan {
    inputs: Inputs,
    schedule: Schedule,
    scores: ScoreSampler,
}

impl Plan {
    /// Lays a design over the inputs.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or the design does not fit the inputs.
    pub fn new(
        inputs: Inputs,
        design: impl Design + 'static,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::with_schedule(inputs, Schedule::new(Arc::new(design), options)?)
    }

    /// Like [`new`](Self::new), for a design chosen at run time.
    ///
    /// # Errors
    ///
    /// If the design does not fit the inputs.
    pub fn with_schedule(inputs: Inputs, mut schedule: Schedule) -> Result<Self, Error> {
        schedule.has_dependent_factors = inputs.has_dependent_factors();
        let (name, factors) = (schedule.design().name(), schedule.design().factor_count());
        let varying = inputs.factor_of().iter().flatten().count();
        if factors != inputs.factor_count() {
            let found = inputs.factor_count();
            return Err(Error::Mismatch(format!(
                "the design is for {factors} factors, but the inputs form {found}"
            )));
        }
        if inputs.has_dependent_factors() && !schedule.design().allows_dependence() {
            return Err(Error::Mismatch(format!(
                "`{name}` cannot be used this way with dependent inputs: it compares runs that mix \
                 two draws, and such mixtures break the dependence; use `full` or `permutation` \
                 with the `jansen` estimator, or put the dependent inputs in one group"
            )));
        }
        if schedule.has_curves() && varying != factors {
            return Err(Error::Mismatch(format!(
                "`{name}` cannot have groups, since a search curve moves one input at each \
                 frequency; use `radial` or `pairs`"
            )));
        }
        let scores = ScoreSampler::new(&schedule, schedule.runs(0).draw_count() * varying)?;
        Ok(Self { inputs, schedule, scores })
    }

    /// The inputs.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The design, the options and the numbering of runs.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The number of runs in the `n` rows of the options.
    pub fn run_count(&self) -> u64 {
        self.schedule.run_count(self.schedule.options().n)
    }

    /// The points of these `runs`, as one column for each input.
    pub fn points(&self, runs: Range<u64>) -> Vec<Vec<f64>> {
        let len = runs.end.saturating_sub(runs.start) as usize;
        let mut columns = vec![vec![0.0; len]; self.inputs.as_slice().len()];
        if len > 0 {
            let mut slices: Vec<_> = columns.iter_mut().map(Vec::as_mut_slice).collect();
            self.draws(&runs).mix(runs, &mut slices);
        }
        columns
    }

    /// The inputs of one `run`.
    pub fn point(&self, run: u64) -> Vec<f64> {
        self.points(run..run + 1).concat()
    }

    /// A seed for each of these `runs` of a noisy model, from 1 to 2^31 − 1. No two of so many
    /// runs have the same, and a run's depends only on its number and the study's seed.
    pub fn seeds(&self, runs: Range<u64>) -> Vec<u32> {
        runs.map(|run| run_seed(self.schedule.options().seed, run)).collect()
    }

    /// The draws of the rows that hold `runs`, which must not be empty.
    pub(super) fn draws(&self, runs: &Range<u64>) -> Draws<'_> {
        Draws::covering(&self.inputs, &self.schedule, &self.scores, runs)
    }
}
