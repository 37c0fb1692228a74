//! A checked study.

use std::fmt;
use std::path::Path;

use gsa_stats::Inputs;
use serde_json::Value as Json;

use crate::error::{Problem, Text};
use crate::file::{Settings, StudyModel, Test};
use crate::{Draft, Error, InputSummary, Warning};

/// Inputs, a model, the choices of the analysis and the tests to make: a study file, checked.
#[derive(Clone)]
pub struct Study {
    pub(crate) inputs: Inputs,
    /// Each input's distribution in words.
    pub(crate) descriptions: Vec<String>,
    pub(crate) model: Option<StudyModel>,
    pub(crate) settings: Settings,
    pub(crate) tests: Vec<Test>,
    pub(crate) notices: Vec<Warning>,
    pub(crate) json: Json,
    pub(crate) text: Text,
}

impl Study {
    /// Reads and checks a study file. To change its keys first, use a [`Draft`].
    ///
    /// # Errors
    ///
    /// As for [`Draft::open`] and [`Draft::build`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Draft::open(path)?.build()
    }

    /// The inputs.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The study's tables, as [`Draft::from_json`] takes them.
    pub fn to_json(&self) -> &Json {
        &self.json
    }

    /// Each input's distribution, in words and numbers.
    pub(crate) fn input_summaries(&self) -> Vec<InputSummary> {
        let inputs = self.inputs.as_slice().iter().zip(&self.descriptions);
        let summaries = inputs.map(|(input, description)| {
            let mut quantiles = [0.025, 0.5, 0.975];
            input.distribution.quantiles(&mut quantiles);
            let [low, median, high] = quantiles;
            let (name, group) = (input.name.clone(), input.group.clone());
            InputSummary {
                name,
                group,
                distribution: description.clone(),
                mean: input.distribution.mean(),
                low,
                median,
                high,
            }
        });
        summaries.collect()
    }

    pub(crate) fn model(&self) -> Result<&StudyModel, Error> {
        self.model.as_ref().ok_or_else(|| {
            Error::Input(
                "the study has no [model]; add one, or make the runs elsewhere with `gsa sample` and `gsa analyze`".into(),
            )
        })
    }

    pub(crate) fn error(&self, problem: Problem) -> Error {
        self.text.error(problem)
    }

    /// An error that points at a key of `[analysis]`.
    pub(crate) fn refuse(&self, key: &str, message: impl Into<String>) -> Error {
        self.error(self.settings.problem(key, message))
    }

    /// An error for what the analysis refuses, pointing at the key that caused it.
    pub(crate) fn blame(&self, error: gsa_stats::Error) -> Error {
        self.error(self.settings.blame(&error))
    }
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Study({})", self.json)
    }
}
