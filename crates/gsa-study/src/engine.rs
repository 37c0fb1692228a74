//! What makes a study's runs.

use std::sync::Arc;

use gsa_core::Model;
use gsa_runner::{CommandModel, CommandSpec, Store};
use gsa_stats::{Evaluator, OnFailure, Plan, Source};

use crate::file::ModelKind;
use crate::noise::Seeded;
use crate::run::Alignment;
use crate::{Choice, Error, RunOptions, Series, Study, Warning, words};

/// Makes the runs of a study: in this process, or wherever an implementation sends them.
pub trait Engine {
    /// The names of the model's outputs.
    fn output_names(&self) -> Vec<String>;

    /// The curves that some of those outputs are the points of.
    #[doc(hidden)]
    fn series(&self) -> Vec<Series> {
        Vec::new()
    }

    /// Whether the run at a `point` succeeded, if it is in the engine's store.
    #[doc(hidden)]
    fn stored(&self, _point: &[f64]) -> Option<bool> {
        None
    }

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

/// A model that runs on this machine, as an [`Engine`].
#[derive(Clone)]
#[non_exhaustive]
pub struct LocalEngine {
    /// The model. The command of a `noisy` study has one more input, the run's seed.
    pub model: Arc<dyn Model + Send>,
    /// The same model, if it is a study's command.
    pub command: Option<Arc<CommandModel>>,
    output_names: Vec<String>,
    default_budget: u64,
    pub(crate) alignment: Option<Alignment>,
}

impl LocalEngine {
    /// An engine for any `model`.
    pub fn new(
        model: Arc<dyn Model + Send>,
        output_names: Vec<String>,
        default_budget: u64,
    ) -> Self {
        Self { model, command: None, output_names, default_budget, alignment: None }
    }

    /// The engine of a study's own model. Any series is one output until it is [`aligned`](Self::aligned).
    pub(crate) fn of(study: &Study, options: &RunOptions) -> Result<Self, Error> {
        Self::adjusted(study, options, |command| command)
    }

    /// The same, with a last word on how a command is run.
    pub(crate) fn adjusted(
        study: &Study,
        options: &RunOptions,
        adjust: impl FnOnce(CommandModel) -> CommandModel,
    ) -> Result<Self, Error> {
        let model = study.model()?;
        let engine =
            |function| Self::new(function, model.output_names.clone(), study.default_budget());
        let spec = match &model.kind {
            ModelKind::InProcess(function) => return Ok(engine(function.clone())),
            ModelKind::Command(spec) => spec,
        };
        let watch = options.watch.clone();
        let mut spec = CommandSpec::clone(spec);
        spec.jobs = options.jobs.or(spec.jobs);
        let mut command = CommandModel::new(&spec)
            .map_err(|error| study.settings.error(model.diagnostic(error.key, error.to_string())))?
            .stop_on_failure(study.settings.options.on_failure == OnFailure::Stop)
            .retry_failed(options.retry_failed)
            .with_stop_flag(options.watch.stop.clone())
            .with_progress(move |runs| watch.advance(runs));
        if let Some(path) = &options.store {
            let store = Store::open(path).map_err(|error| Error::Input(error.to_string()))?;
            let watch = options.watch.clone();
            command = command.with_store(store).with_notes(move |text| watch.note(text));
        }
        let command = Arc::new(adjust(command));
        Ok(Self { command: Some(command.clone()), ..engine(command) })
    }

    /// The same, with the points that each series has in the `record` of one of its runs.
    pub(crate) fn aligned(&self, study: &Study, record: &[f64]) -> Result<Self, Error> {
        let Some(command) = self.command.clone().filter(|_| study.has_series()) else {
            return Ok(self.clone());
        };
        let alignment = Alignment::new(study, command, record)?;
        let (model, output_names) = (alignment.model.clone(), alignment.output_names.clone());
        Ok(Self { model, output_names, alignment: Some(alignment), ..self.clone() })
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

    fn series(&self) -> Vec<Series> {
        self.alignment.iter().flat_map(|alignment| alignment.series.clone()).collect()
    }

    fn stored(&self, point: &[f64]) -> Option<bool> {
        // A store that cannot be read is reported by the first evaluation.
        let outcome = self.command.as_ref()?.known(point).ok()??;
        Some(matches!(outcome, gsa_runner::Outcome::Outputs(_)))
    }

    fn default_budget(&self) -> u64 {
        self.default_budget
    }

    fn source<'a>(&'a self, plan: &'a Plan, _: &Choice) -> Result<Box<dyn Source + 'a>, Error> {
        match self.command {
            Some(_) => source_of_command(plan, &*self.model),
            None => Ok(Box::new(Evaluator::new(plan, &*self.model)?)),
        }
    }
}

/// The runs of a command's `model`, which may take a seed after its inputs.
pub(crate) fn source_of_command<'a>(
    plan: &'a Plan,
    model: &'a dyn Model,
) -> Result<Box<dyn Source + 'a>, Error> {
    Ok(match model.input_count() == plan.inputs().as_slice().len() + 1 {
        true => Box::new(Seeded { plan, model }),
        false => Box::new(Evaluator::new(plan, model)?),
    })
}
