//! The first runs of a command. One that succeeds shows that the program is wired well, and gives
//! each series its axis.

use std::time::{Duration, Instant};

use gsa_runner::{CommandModel, Keep, Outcome, RepeatCheck};
use gsa_stats::{Failure, OnFailure, Plan};

use crate::engine::source_of_command;
use crate::method::Request;
use crate::{Error, RunOptions, Study};

/// How many runs must fail, with none that succeeds, for the fault to be put down to the wiring.
const FAILURES: usize = 4;
/// The same, where failures are expected. Even a model that fails in nine runs of ten gets past it.
const EXPECTED_FAILURES: usize = 64;
/// How long an error may be held back to try further runs, which could only change its advice.
const PATIENCE: Duration = Duration::from_secs(30);
const NONE_STORED: &str = "No new failure was stored.";

/// Whether an `error` is that of a command none of whose first runs succeeded.
#[doc(hidden)]
pub fn is_wiring_fault(error: &Error) -> bool {
    matches!(error, Error::Run(message) if message.ends_with(NONE_STORED))
}

pub(crate) struct FirstRuns<'a> {
    study: &'a Study,
    command: &'a CommandModel,
    plan: &'a Plan,
    options: &'a RunOptions,
    /// The row that the runs start at, which is not 0 in a shard.
    pub(super) first_row: u64,
    /// How many runs are made along with the first, so that no job waits for it.
    pub(super) wave: u64,
    pub(super) expects_failures: bool,
    /// How many runs were asked for here, and will be asked for again.
    pub(super) asked: u64,
    start: Instant,
}

impl<'a> FirstRuns<'a> {
    pub(crate) fn new(
        study: &'a Study,
        command: &'a CommandModel,
        plan: &'a Plan,
        options: &'a RunOptions,
    ) -> Self {
        let expects_failures = study.settings.options.on_failure == OnFailure::Drop;
        Self {
            study,
            command,
            plan,
            options,
            first_row: 0,
            wave: 1,
            expects_failures,
            asked: 0,
            start: Instant::now(),
        }
    }

    /// Starts with as many of so many `runs` as the repeat check would make by themselves.
    pub(super) fn in_a_wave(self, runs: u64) -> Self {
        let wave = RepeatCheck::first_runs(runs as usize, self.command.jobs()) as u64;
        Self { wave: wave.min(runs), ..self }
    }

    /// The record of the first run that succeeds, in an order that only the plan decides.
    ///
    /// # Errors
    ///
    /// With advice on the wiring, if none of the first few does.
    pub(crate) fn success(&mut self) -> Result<Vec<f64>, Error> {
        let runs = self.candidates();
        for (tried, &run) in runs.iter().enumerate() {
            if self.known(run)?.is_none() {
                if tried > 0 && !self.expects_failures && self.start.elapsed() > PATIENCE {
                    return Err(self.wiring_fault(&runs[..tried])?);
                }
                // Where a failure stops the runs after it, they are made one by one.
                let jobs = if self.expects_failures { self.command.jobs() } else { 1 };
                let along = match tried {
                    0 => Vec::from_iter(run..run + self.wave),
                    _ => Vec::from_iter(runs[tried..].iter().copied().take(jobs)),
                };
                self.make(&along)?;
            }
            if let Some(Outcome::Outputs(record)) = self.known(run)? {
                return Ok(record);
            }
        }
        Err(self.wiring_fault(&runs)?)
    }

    /// The `error` that ended a study, or advice on the wiring if no first run succeeds.
    pub(super) fn diagnose(&mut self, error: Error) -> Error {
        let first = self.plan.schedule().run_count(self.first_row);
        match (&error, self.known(first)) {
            (Error::Run(_), Ok(Some(Outcome::Failed(_)))) => self.success().err().unwrap_or(error),
            _ => error,
        }
    }

    /// The first run, and then one of each row, since the runs of a row have inputs in common.
    fn candidates(&self) -> Vec<u64> {
        let (schedule, mut runs) = (self.plan.schedule(), Vec::new());
        let rows = schedule.options().n;
        let lasts = (0..rows).map(|row| schedule.run_count((self.first_row + row) % rows + 1) - 1);
        runs.push(schedule.run_count(self.first_row));
        let most = if self.expects_failures { EXPECTED_FAILURES } else { FAILURES };
        runs.extend(lasts.skip(1).take(most - 1));
        runs
    }

    fn point(&self, run: u64) -> Vec<f64> {
        let seed = self.study.settings.noisy.then(|| f64::from(self.plan.seeds(run..run + 1)[0]));
        self.plan.point(run).into_iter().chain(seed).collect()
    }

    fn known(&self, run: u64) -> Result<Option<Outcome>, Error> {
        Ok(self.command.known(&self.point(run)).map_err(gsa_stats::Error::from)?)
    }

    fn make(&mut self, runs: &[u64]) -> Result<(), Error> {
        let watch = &self.options.watch;
        let (done, planned) = watch.progress();
        watch.set(done, planned.max(self.plan.run_count()));
        let made =
            self.command.make_ahead(&Vec::from_iter(runs.iter().map(|&run| self.point(run))));
        // They are counted when the analysis asks for them.
        watch.set(done, planned);
        self.asked += runs.len() as u64;
        Ok(made.map_err(gsa_stats::Error::from)?)
    }

    /// The error for these `runs`, which all failed. The mistake may lie outside the fingerprint,
    /// as a missing licence does, so their failures are taken out of the store.
    fn wiring_fault(&self, runs: &[u64]) -> Result<Error, Error> {
        let (first, command) = (runs[0], self.command);
        let source = source_of_command(self.plan, command)?;
        let failure = match Failure::of(&*source, vec![first], None, None) {
            gsa_stats::Error::Failed(failure) => *failure,
            other => return Ok(other.into()),
        };
        command.forget_failures().map_err(|error| Error::Input(error.to_string()))?;
        let request = Request::new(self.study, self.plan.inputs(), &[], self.options);
        let verdict = match runs.len() {
            1 => "No other run was tried. If only some inputs make the program fail, use `--on-failure drop`. Otherwise".into(),
            count => format!("All {count} runs that were tried failed, so"),
        };
        let look = match command.runs_alone() && command.spec().keep == Keep::None {
            true => ", where `keep = \"failed\"` leaves a run's folder for a look",
            false => "",
        };
        Ok(Error::Run(format!(
            "{}\n{}{verdict} check how the program is called and read in [model]{look}.\n{NONE_STORED}",
            request.describe(failure),
            command.observed().advice.unwrap_or_default(),
        )))
    }
}
