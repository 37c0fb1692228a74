//! A checked study. What can be done with it is in `api.rs`.

use std::collections::BTreeSet;
use std::fmt;

use gsa_runner::{KEPT_RUNS, Keep};
use gsa_stats::Inputs;
use serde_json::Value as Json;

use crate::categories::Categories;
use crate::file::{ModelKind, Settings, StudyModel};
use crate::remarks::Remarks;
use crate::{Error, InputSummary, Warning};

/// Inputs, a model, the choices of the analysis and the tests to make: a study file, checked.
#[derive(Clone)]
pub struct Study {
    pub(crate) inputs: Inputs,
    /// Each input's distribution in words.
    pub(crate) descriptions: Vec<String>,
    pub(crate) categories: Categories,
    pub(crate) model: Option<StudyModel>,
    pub(crate) settings: Settings,
    /// What is odd about the study, though no fault.
    pub(crate) notices: Vec<Warning>,
    pub(crate) json: Json,
}

impl Study {
    /// The inputs.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The words of an `input` that has categories, and otherwise none. In a point, a word is its
    /// place in this list, from 0.
    pub fn categories(&self, input: &str) -> &[String] {
        self.categories.of(input)
    }

    /// The study's tables, as [`Draft::from_json`](crate::Draft::from_json) takes them.
    pub fn to_json(&self) -> &Json {
        &self.json
    }

    /// Whether the model is a program, whose runs are worth storing.
    pub fn has_command(&self) -> bool {
        self.model.as_ref().is_some_and(|model| matches!(model.kind, ModelKind::Command(_)))
    }

    /// Whether the model is a program that gives a series.
    #[doc(hidden)]
    pub fn has_series(&self) -> bool {
        self.model.as_ref().is_some_and(|model| !model.series.is_empty())
    }

    /// Says where a program's runs have left their folders, if it is to `keep` any and has.
    #[doc(hidden)]
    pub fn kept_runs_notice(&self) -> Option<String> {
        let ModelKind::Command(spec) = &self.model.as_ref()?.kind else { return None };
        let folder = spec.directory.join(KEPT_RUNS);
        (spec.keep != Keep::None && folder.is_dir())
            .then(|| format!("The runs' folders are kept in {}/.", folder.display()))
    }

    pub(crate) fn model(&self) -> Result<&StudyModel, Error> {
        self.model.as_ref().ok_or_else(|| {
            Error::Input(
                "the study has no [model]; add one, or make the runs elsewhere with `gsa sample` \
                 and `gsa analyze`"
                    .into(),
            )
        })
    }

    /// Whether runs take a program, or are made elsewhere.
    pub(crate) fn has_costly_runs(&self) -> bool {
        self.model.is_none() || self.has_command()
    }

    /// The budget when `max_runs` is not stated.
    pub(crate) fn default_budget(&self) -> u64 {
        if self.has_costly_runs() { 20_000 } else { 1 << 24 }
    }

    /// The model's outputs. Without a model they are unknown, so any that a test names may exist.
    pub(crate) fn expected_outputs(&self) -> Vec<String> {
        if let Some(model) = &self.model {
            return crate::run::provisional_outputs(self, model);
        }
        let tested = self.settings.tests.iter().filter_map(|test| test.output.clone());
        tested.chain(["y".into()]).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Each input's distribution, in words and numbers.
    pub(crate) fn input_summaries(&self) -> Vec<InputSummary> {
        let inputs = self.inputs.as_slice().iter().zip(&self.descriptions);
        let summaries = inputs.map(|(input, description)| {
            let mut quantiles = InputSummary::PROBABILITIES;
            input.distribution.quantiles(&mut quantiles);
            let mean = input.distribution.mean();
            let mut summary = InputSummary::new(&input.name, description, mean, quantiles);
            summary.group.clone_from(&input.group);
            summary.categories = self.categories(&input.name).to_vec();
            if !summary.categories.is_empty() {
                [summary.mean, summary.low, summary.median, summary.high] = [f64::NAN; 4];
            }
            summary
        });
        summaries.collect()
    }

    /// The notices, with which every answer about the study begins.
    pub(crate) fn remarks(&self) -> Remarks {
        self.notices.iter().cloned().collect()
    }
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Study({})", self.json)
    }
}
