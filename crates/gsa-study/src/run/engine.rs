//! What makes a study's runs, and how a caller follows and stops them.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use gsa_core::{Model, ModelError};
use gsa_runner::{CommandModel, Store};
use gsa_stats::{Error as StatsError, Evaluator, OnFailure, Plan, Source};

use crate::file::ModelKind;
use crate::{Choice, Error, Scale, Study, Warning, words};

/// Makes the runs of a study: in this process, or wherever an implementation sends them.
pub trait Engine {
    /// The names of the model's outputs.
    fn output_names(&self) -> Vec<String>;

    /// The runs that may be made when the study states no `max_runs`.
    fn default_budget(&self) -> u64;

    /// The outputs of one stage. `plan` is what [`Study::plan`] makes of `choice`.
    ///
    /// # Errors
    ///
    /// If the runs cannot be started.
    fn source<'a>(&'a self, plan: &'a Plan, choice: &Choice)
    -> Result<Box<dyn Source + 'a>, Error>;
}

/// How to run a study and what to put in its result. None of it changes a number.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The units of the indices.
    pub scale: Scale,
    /// Whether to list every index of every set.
    pub all_sets: bool,
    /// Where a `command` model's runs are kept. Without it they are not.
    pub store: Option<PathBuf>,
    /// Whether to try stored failures again.
    pub retry_failed: bool,
    /// Follows and stops the runs.
    pub watch: Arc<Watch>,
}

/// The progress of a study, which another thread can read, and the way to stop it.
#[derive(Debug, Default)]
pub struct Watch {
    done: AtomicU64,
    planned: AtomicU64,
    pub(crate) stop: Arc<AtomicBool>,
}

impl Watch {
    /// The runs finished and the runs planned so far. `precision` and `screen` add to the plan.
    pub fn progress(&self) -> (u64, u64) {
        let planned = self.planned.load(Ordering::Relaxed);
        (self.done.load(Ordering::Relaxed).min(planned), planned)
    }

    /// Ends the study soon, with [`Error::Interrupted`]. Stored runs are kept.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Counts runs of a long request as they finish. Finished requests are counted anyway.
    pub fn advance(&self, runs: u64) {
        self.done.fetch_add(runs, Ordering::Relaxed);
    }

    pub(crate) fn plan(&self, runs: u64) {
        self.planned.fetch_add(runs, Ordering::Relaxed);
    }

    pub(crate) fn set(&self, done: u64, planned: u64) {
        self.planned.store(planned, Ordering::Relaxed);
        self.done.store(done, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_stopped() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// A source that reports to a [`Watch`] and obeys it.
pub(crate) struct Watched<'a> {
    pub(crate) source: Box<dyn Source + 'a>,
    pub(crate) watch: &'a Watch,
}

impl Source for Watched<'_> {
    fn output_count(&self) -> usize {
        self.source.output_count()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), StatsError> {
        if self.watch.is_stopped() {
            return Err(ModelError::Interrupted.into());
        }
        let after = self.watch.done.load(Ordering::Relaxed) + (runs.end - runs.start);
        self.source.outputs(runs, outputs)?;
        self.watch.done.store(after, Ordering::Relaxed);
        Ok(())
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        self.source.points(runs)
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        self.source.failure_reason(run)
    }

    fn number(&self, run: u64) -> u64 {
        self.source.number(run)
    }
}

/// A model that runs on this machine, as an [`Engine`].
#[derive(Clone)]
#[non_exhaustive]
pub struct LocalEngine {
    /// The model.
    pub model: Arc<dyn Model + Send>,
    /// The same model, if it is a study's command.
    pub command: Option<Arc<CommandModel>>,
    output_names: Vec<String>,
    default_budget: u64,
}

impl LocalEngine {
    /// An engine for any `model`.
    pub fn new(
        model: Arc<dyn Model + Send>,
        output_names: Vec<String>,
        default_budget: u64,
    ) -> Self {
        Self { model, command: None, output_names, default_budget }
    }

    /// Tells of inputs that never reach a command, and so will seem to have no effect.
    pub fn unused_inputs_notice(&self) -> Option<Warning> {
        let names: Vec<&str> = self.command.as_ref()?.unused_inputs().collect();
        let message = format!(
            "No field of the command or its template names {}.",
            words::join(&names, "or", 8)
        );
        (!names.is_empty()).then(|| Warning::new("unused-input", message))
    }
}

impl Engine for LocalEngine {
    fn output_names(&self) -> Vec<String> {
        self.output_names.clone()
    }

    fn default_budget(&self) -> u64 {
        self.default_budget
    }

    fn source<'a>(&'a self, plan: &'a Plan, _: &Choice) -> Result<Box<dyn Source + 'a>, Error> {
        Ok(Box::new(Evaluator::new(plan, &*self.model)?))
    }
}

impl Study {
    /// The engine of the study's own model.
    ///
    /// # Errors
    ///
    /// If it has no model, or its program or run store cannot be used.
    pub fn engine(&self, options: &RunOptions) -> Result<LocalEngine, Error> {
        let model = self.model()?;
        let engine = |function| {
            LocalEngine::new(function, model.output_names.clone(), self.default_budget())
        };
        let spec = match &model.kind {
            ModelKind::InProcess(function) => return Ok(engine(function.clone())),
            ModelKind::Command(spec) => spec,
        };
        let watch = options.watch.clone();
        let mut command = CommandModel::new(spec)
            .map_err(|error| self.error(model.problem(error.key, error.to_string())))?
            .stop_on_failure(self.settings.options.on_failure == OnFailure::Stop)
            .retry_failed(options.retry_failed)
            .with_stop_flag(options.watch.stop.clone())
            .with_progress(move |runs| watch.advance(runs));
        if let Some(path) = &options.store {
            command = command
                .with_store(Store::open(path).map_err(|error| Error::Input(error.to_string()))?);
        }
        let command = Arc::new(command);
        Ok(LocalEngine { command: Some(command.clone()), ..engine(command) })
    }

    /// Whether the model is a program, whose runs are worth storing.
    pub fn has_command(&self) -> bool {
        self.model.as_ref().is_some_and(|model| matches!(model.kind, ModelKind::Command(_)))
    }

    /// The budget when `max_runs` is not stated. A study with no model is run elsewhere, at a cost.
    pub(crate) fn default_budget(&self) -> u64 {
        match self.model.as_ref().map(|model| &model.kind) {
            Some(ModelKind::InProcess(_)) => 1 << 24,
            _ => 20_000,
        }
    }
}
