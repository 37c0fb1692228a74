//! A command as a [`Model`](gsa_core::Model): looks points up, runs the rest, and saves them.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use gsa_core::ModelError;

use crate::checking::DueCheck;
use crate::jobs::{Jobs, Settled};
use crate::ledger::Ledger;
use crate::lock::lock;
use crate::program::Program;
use crate::version::Version;
use crate::{CommandSpec, Outcome, RunnerError, SpecError, Store};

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
    ledger: Ledger,
    retries_failed: bool,
    /// The points that this model has seen fail, which are not to be retried once more.
    failed: Mutex<HashSet<Vec<u64>>>,
    progress: Box<dyn Fn(u64) + Send + Sync>,
    made: AtomicU64,
    reused: AtomicU64,
    /// The repeat check, until the first runs that are made have passed it.
    pub(crate) due_check: Mutex<Option<DueCheck>>,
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
            ledger: Ledger::new(program.fingerprint.texts()),
            jobs: Jobs::new(program),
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
        self.ledger.move_to(store);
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
    pub fn checking_repeats(mut self, repeats: usize, runs: usize) -> Self {
        self.due_check = Mutex::new(DueCheck::new(repeats, runs, self.jobs.count));
        self
    }

    /// Calls `note` with what a user should know but need not act on, such as why stored runs are
    /// not used.
    #[doc(hidden)]
    #[must_use]
    pub fn with_notes(mut self, note: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.ledger.note = Box::new(note);
        self
    }

    /// Once `flag` is set, processes are ended and evaluation returns
    /// [`ModelError::Interrupted`]. Runs that ended before it are saved; the others leave no trace.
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
    /// is, or `jobs`, `chunk`, `timeout` and `retries`.
    ///
    /// A store also lists the folders, scripts and installed programs that the command leads to.
    /// If the first evaluation finds that one of those has changed, the key gains a suffix.
    pub fn fingerprint(&self) -> &str {
        self.ledger.key_or_fingerprint()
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
    pub fn forget_failures(&self) -> Result<(), RunnerError> {
        let failed = std::mem::take(&mut *lock(&self.failed));
        let points = failed.iter().map(|point| bytemuck::cast_slice::<_, f64>(point));
        Ok(self.store()?.forget(self.fingerprint(), points)?)
    }

    pub(crate) fn store(&self) -> Result<&Store, RunnerError> {
        self.ledger.store()
    }

    /// The key of this model's runs in a `store` that the caller fills. Call it before each save
    /// too, when the program `has_run`, so that the store learns which files it writes.
    ///
    /// # Errors
    ///
    /// If the store cannot be used, or a file of the model has been edited.
    #[doc(hidden)]
    pub fn fingerprint_in(&self, store: &Store, has_run: bool) -> Result<&str, RunnerError> {
        self.jobs.files.check(has_run)?;
        self.ledger.update(store, &self.jobs.files)
    }

    /// Prepares the first evaluation, which has this `point`.
    fn begin(&self, point: &[f64]) -> Result<(), ModelError> {
        let Jobs { count, wanted, files, stop, .. } = &self.jobs;
        if count < wanted {
            (self.ledger.note)(&format!(
                "only {count} of {wanted} jobs fit the limit on open files (`ulimit -Hn`)"
            ));
        }
        let store = self.store()?;
        store.obey(stop.clone());
        store.catch_up().map_err(RunnerError::from)?;
        if Version::needs_trial(store, &self.ledger.fingerprints, files)
            .map_err(RunnerError::from)?
        {
            self.jobs.run(&[point], |_| Ok(()))?;
        }
        self.ledger.update(store, files)?;
        Ok(())
    }

    /// The stored outcomes that this model accepts.
    pub(crate) fn recall(&self, points: &[&[f64]]) -> Result<Vec<Option<Outcome>>, ModelError> {
        if let Some(point) = points.first().filter(|_| self.ledger.key().is_none()) {
            self.begin(point)?;
        }
        let mut outcomes =
            self.store()?.lookup(self.fingerprint(), points).map_err(RunnerError::from)?;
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
        // A stop also ends a wait for the store's lock, which is then not the news.
        let cause = |error| if self.jobs.is_stopped() { ModelError::Interrupted } else { error };
        self.settle(distinct).map_err(cause)
    }

    fn settle(&self, distinct: &Distinct<'_>) -> Result<Vec<Option<Outcome>>, ModelError> {
        let mut outcomes = self.recall(&distinct.points)?;
        let stored = outcomes.iter().zip(&distinct.uses).filter(|(outcome, _)| outcome.is_some());
        self.count(0, stored.map(|(_, uses)| uses).sum());

        if !self.missing(&outcomes).is_empty() {
            self.store()?.prepare_to_save().map_err(RunnerError::from)?;
        }
        self.check_repeats(distinct, &mut outcomes)?;
        self.make(distinct, &self.missing(&outcomes), &mut outcomes, true)?;
        Ok(outcomes)
    }

    /// The points that are yet to be run, and lie before any failure that stops the evaluation.
    pub(crate) fn missing(&self, outcomes: &[Option<Outcome>]) -> Vec<usize> {
        let needed = self.first_fatal(outcomes).map_or(outcomes.len(), |(index, _)| index);
        (0..needed).filter(|&index| outcomes[index].is_none()).collect()
    }

    /// Runs `points` and hands their outcomes to `keep`, while the store follows what else happens.
    pub(crate) fn run(
        &self,
        points: &[&[f64]],
        mut keep: impl FnMut(Settled) -> Result<(), RunnerError>,
    ) -> Result<(), ModelError> {
        self.jobs.run(points, |settled| {
            self.ledger.forget_doubtful_runs()?;
            self.ledger.update(self.store()?, &self.jobs.files)?;
            if settled.runs.is_empty() { Ok(()) } else { keep(settled) }
        })
    }

    /// Runs the `missing` points, saves them, and puts them among the `outcomes`.
    pub(crate) fn make(
        &self,
        distinct: &Distinct<'_>,
        missing: &[usize],
        outcomes: &mut [Option<Outcome>],
        are_checked: bool,
    ) -> Result<(), ModelError> {
        let points: Vec<&[f64]> = missing.iter().map(|&index| distinct.points[index]).collect();
        self.run(&points, |Settled { runs, ended }| {
            let made = Vec::from_iter(runs.iter().map(|(run, outcome)| (points[*run], outcome)));
            self.ledger.save(&made, are_checked, ended)?;
            let uses = runs.iter().map(|(run, _)| distinct.uses[missing[*run]]).sum();
            self.count(runs.len() as u64, uses);
            for (run, outcome) in runs {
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

    pub(crate) fn count(&self, runs: u64, points: u64) {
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
    pub(crate) points: Vec<&'a [f64]>,
    /// How often each occurs.
    pub(crate) uses: Vec<u64>,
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
