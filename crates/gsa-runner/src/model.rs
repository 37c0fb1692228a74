//! A command as a [`Model`](gsa_core::Model): looks points up, runs the rest, and saves them.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use gsa_core::ModelError;

use crate::jobs::Jobs;
use crate::lock::lock;
use crate::program::Program;
use crate::record::{summary, summary_names};
use crate::{CommandSpec, Outcome, RepeatCheck, RunnerError, SpecError, Store, StoreError};

/// An external program as a [`Model`](gsa_core::Model).
///
/// No point is run twice: outcomes are remembered, in memory unless there is a
/// [store](Self::with_store). A run fails if its process exits with an error or times out, or if
/// its outputs are missing, malformed or not finite. A chunk that fails is halved until the runs
/// at fault stand alone.
///
/// Besides [`ModelError::Run`] and [`ModelError::Interrupted`], an evaluation can end in a
/// [`RunnerError`], boxed in [`ModelError::Other`].
pub struct CommandModel {
    pub(crate) jobs: Jobs,
    fingerprint: String,
    store: OnceLock<Store>,
    retries_failed: bool,
    /// The points that this model has seen fail, which are not to be retried once more.
    failed: Mutex<HashSet<Vec<u64>>>,
    progress: Box<dyn Fn(u64) + Send + Sync>,
    made: AtomicU64,
    reused: AtomicU64,
    /// The repeat check, until the first runs that are made have passed it.
    due_check: Mutex<Option<DueCheck>>,
}

struct DueCheck {
    repeats: usize,
    /// How many new runs to make before any of them is repeated.
    first_runs: usize,
    stored: RepeatCheck,
}

impl CommandModel {
    /// Checks `spec` and takes the fingerprint. It starts no process.
    ///
    /// # Errors
    ///
    /// If a value is out of range, a field names no input, or a file cannot be read.
    pub fn new(spec: &CommandSpec) -> Result<Self, SpecError> {
        let program = Program::new(spec)?;
        Ok(Self {
            fingerprint: program.fingerprint.text(),
            jobs: Jobs::new(program),
            store: OnceLock::new(),
            retries_failed: false,
            failed: Mutex::default(),
            progress: Box::new(|_| {}),
            made: AtomicU64::new(0),
            reused: AtomicU64::new(0),
            due_check: Mutex::default(),
        })
    }

    /// Reuses the runs in `store`, and saves each chunk there as soon as it is finished.
    #[must_use]
    pub fn with_store(mut self, store: Store) -> Self {
        self.store = store.into();
        self
    }

    /// Whether a failed run ends the evaluation with [`ModelError::Run`], which then names the
    /// lowest point that fails. By default a failed run leaves NaN.
    #[must_use]
    pub fn stop_on_failure(mut self, stop: bool) -> Self {
        self.jobs.stops_on_failure = stop;
        self
    }

    /// Whether runs that the store has as failed are tried again. By default they are not.
    #[must_use]
    pub fn retry_failed(mut self, retry: bool) -> Self {
        self.retries_failed = retry;
        self
    }

    /// Has up to so many `repeats` made early in a study of so many `runs`, each alone, and stops
    /// with [`RunnerError::Unrepeatable`] if one differs. They are neither stored nor counted.
    #[doc(hidden)]
    #[must_use]
    pub fn checking_repeats(self, repeats: usize, runs: usize) -> Self {
        let first_runs = RepeatCheck::first_runs(runs, self.jobs.count);
        let check = DueCheck { repeats, first_runs, stored: RepeatCheck::new(true) };
        Self { due_check: Mutex::new((repeats > 0).then_some(check)), ..self }
    }

    /// Once `flag` is set, processes are ended and evaluation returns
    /// [`ModelError::Interrupted`]. Finished runs are saved; those cut short leave no trace.
    #[must_use]
    pub fn with_stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.jobs.stop = flag;
        self
    }

    /// Calls `progress`, on the evaluating thread, with the number of points settled since its
    /// last call. Reused points count, so the numbers add up to the points asked for.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// The key of this model's runs in a [`Store`].
    ///
    /// It covers the command, the content of the files that it names, the template, the watched
    /// files, and the names of inputs, outputs and output file. It does not cover where the folder
    /// is, a program found on the `PATH`, or `jobs`, `chunk`, `timeout` and `retries`.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// How many processes run at once.
    pub fn jobs(&self) -> usize {
        self.jobs.count
    }

    /// The inputs that no field mentions, so that they cannot have any effect.
    pub fn unused_inputs(&self) -> impl Iterator<Item = &str> {
        let program = &self.jobs.program;
        let inputs = program.spec.inputs.iter().enumerate();
        inputs.filter(|&(input, _)| !program.receives(input)).map(|(_, name)| name.as_str())
    }

    /// How many runs the program has finished, failed ones included.
    pub fn runs_made(&self) -> u64 {
        self.made.load(Ordering::Relaxed)
    }

    /// How many points needed no run, because they were stored or came twice.
    pub fn runs_reused(&self) -> u64 {
        self.reused.load(Ordering::Relaxed)
    }

    /// Takes the failures that this model has seen out of the store, so that they are tried again.
    #[doc(hidden)]
    pub fn forget_failures(&self) -> Result<(), StoreError> {
        let failed = std::mem::take(&mut *lock(&self.failed));
        let points = failed.iter().map(|point| bytemuck::cast_slice::<_, f64>(point));
        self.store()?.forget(&self.fingerprint, points)
    }

    fn store(&self) -> Result<&Store, StoreError> {
        match self.store.get() {
            Some(store) => Ok(store),
            None => Store::in_memory().map(|store| self.store.get_or_init(|| store)),
        }
    }

    /// The stored outcomes that this model accepts.
    pub(crate) fn recall(&self, points: &[&[f64]]) -> Result<Vec<Option<Outcome>>, StoreError> {
        let mut outcomes = self.store()?.lookup(&self.fingerprint, points)?;
        let failed = lock(&self.failed);
        for (outcome, point) in outcomes.iter_mut().zip(points) {
            match outcome {
                Some(Outcome::Outputs(values)) if !self.jobs.program.is_whole(values) => {
                    *outcome = None
                }
                Some(Outcome::Failed(_)) if failed.contains(&bits(point)) => {}
                Some(Outcome::Failed(_)) if self.retries_failed => *outcome = None,
                Some(Outcome::Failed(reason)) => {
                    reason.push_str(
                        "\n(This failure was stored earlier. `--retry-failed` tries the run again.)",
                    );
                }
                _ => {}
            }
        }
        Ok(outcomes)
    }

    /// The outcome at each distinct point; with `stop_on_failure`, at least up to the first failure.
    pub(crate) fn outcomes(
        &self,
        distinct: &Distinct<'_>,
    ) -> Result<Vec<Option<Outcome>>, ModelError> {
        let mut outcomes = self.recall(&distinct.points).map_err(RunnerError::from)?;
        let stored = outcomes.iter().zip(&distinct.uses).filter(|(outcome, _)| outcome.is_some());
        self.count(0, stored.map(|(_, uses)| uses).sum());

        self.check_repeats(distinct, &mut outcomes)?;
        self.make(distinct, &self.missing(&outcomes), &mut outcomes)?;
        Ok(outcomes)
    }

    /// The points that are yet to be run, and lie before any failure that stops the evaluation.
    fn missing(&self, outcomes: &[Option<Outcome>]) -> Vec<usize> {
        let needed = self.first_fatal(outcomes).map_or(outcomes.len(), |(index, _)| index);
        (0..needed).filter(|&index| outcomes[index].is_none()).collect()
    }

    /// If the check is due and there are runs to make: repeats a stored run, makes the first new
    /// ones, and repeats some of those.
    fn check_repeats(
        &self,
        distinct: &Distinct<'_>,
        outcomes: &mut [Option<Outcome>],
    ) -> Result<(), ModelError> {
        let mut due = lock(&self.due_check);
        let Some(DueCheck { repeats, first_runs, stored }) = &mut *due else { return Ok(()) };
        let add = |check: &mut RepeatCheck, index: usize, outcome: &Option<Outcome>| {
            if let Some(Outcome::Outputs(values)) = outcome {
                check.add(distinct.points[index], &summary(self.spec(), values));
            }
        };
        outcomes.iter().enumerate().for_each(|(index, outcome)| add(stored, index, outcome));
        let mut first = self.missing(outcomes);
        if first.is_empty() {
            return Ok(());
        }
        let (repeated, difference) = self.repeat(stored, 1)?;
        difference?;

        first.truncate(*first_runs);
        self.make(distinct, &first, outcomes)?;
        let mut fresh = RepeatCheck::new(false);
        first.iter().for_each(|&index| add(&mut fresh, index, &outcomes[index]));
        if let (_, Err(difference)) = self.repeat(&fresh, *repeats - repeated)? {
            let points = first.iter().map(|&index| distinct.points[index]);
            let forgotten = self.store().and_then(|store| store.forget(&self.fingerprint, points));
            return Err(forgotten.map_or_else(RunnerError::from, |()| difference).into());
        }
        *due = None;
        Ok(())
    }

    /// Makes up to `count` runs of a `check` again. Returns how many, and whether they all agreed.
    fn repeat(
        &self,
        check: &RepeatCheck,
        count: usize,
    ) -> Result<(usize, Result<(), RunnerError>), ModelError> {
        let (chosen, mut verdict) = (check.choose(count), Ok(()));
        for &run in &chosen {
            self.jobs.run(&[check.point(run)], |settled| {
                if let [(_, Outcome::Outputs(again))] = &settled[..] {
                    let spec = self.spec();
                    verdict = check.compare(run, &summary(spec, again), &summary_names(spec));
                }
                Ok(())
            })?;
            if verdict.is_err() {
                break;
            }
        }
        Ok((chosen.len(), verdict))
    }

    /// Runs the `missing` points, saves them, and puts them among the `outcomes`.
    fn make(
        &self,
        distinct: &Distinct<'_>,
        missing: &[usize],
        outcomes: &mut [Option<Outcome>],
    ) -> Result<(), ModelError> {
        let points: Vec<&[f64]> = missing.iter().map(|&index| distinct.points[index]).collect();
        self.jobs.run(&points, |settled| {
            self.store()?.save(
                &self.fingerprint,
                settled.iter().map(|(run, outcome)| (points[*run], outcome)),
            )?;
            self.count(
                settled.len() as u64,
                settled.iter().map(|(run, _)| distinct.uses[missing[*run]]).sum(),
            );
            for (run, outcome) in settled {
                if let Outcome::Failed(_) = outcome {
                    lock(&self.failed).insert(bits(points[run]));
                }
                outcomes[missing[run]] = Some(outcome);
            }
            Ok(())
        })
    }

    /// The first failure, if failures stop the evaluation.
    pub(crate) fn first_fatal<'a>(
        &self,
        outcomes: &'a [Option<Outcome>],
    ) -> Option<(usize, &'a str)> {
        outcomes.iter().enumerate().find_map(|(index, outcome)| match outcome {
            Some(Outcome::Failed(reason)) if self.jobs.stops_on_failure => {
                Some((index, reason.as_str()))
            }
            _ => None,
        })
    }

    fn count(&self, runs: u64, points: u64) {
        self.made.fetch_add(runs, Ordering::Relaxed);
        self.reused.fetch_add(points - runs, Ordering::Relaxed);
        if points > 0 {
            (self.progress)(points);
        }
    }
}

impl fmt::Debug for CommandModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandModel")
            .field("spec", &self.jobs.program.spec)
            .finish_non_exhaustive()
    }
}

/// The different points of a call, in order of first appearance.
#[derive(Default)]
pub(crate) struct Distinct<'a> {
    points: Vec<&'a [f64]>,
    /// How often each occurs.
    uses: Vec<u64>,
    /// For each point of the call, its place in `points`.
    pub(crate) index_of: Vec<usize>,
}

impl<'a> Distinct<'a> {
    pub(crate) fn of(points: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut distinct = Self::default();
        let mut known: HashMap<&[u64], usize> = HashMap::new();
        for point in points {
            let index = *known.entry(bytemuck::cast_slice(point)).or_insert_with(|| {
                distinct.points.push(point);
                distinct.uses.push(0);
                distinct.points.len() - 1
            });
            distinct.uses[index] += 1;
            distinct.index_of.push(index);
        }
        distinct
    }
}

fn bits(point: &[f64]) -> Vec<u64> {
    bytemuck::cast_slice(point).to_vec()
}
