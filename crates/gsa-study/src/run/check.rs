//! A look at a study before its runs are paid for.

use std::time::Instant;

use gsa_stats::{Evaluator, Failure, Source};
use serde::Serialize;

use super::Choice;
use crate::file::Named;
use crate::{Error, InputSummary, RunOptions, Study, Warning};

/// What a study would do, and the outcome of one run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Every input's distribution.
    pub distributions: Vec<InputSummary>,
    /// The design.
    pub design: String,
    /// The number of rows; `precision` may add more.
    pub n: u64,
    /// The number of runs, those of screening included.
    pub runs: u64,
    /// What was chosen and why.
    pub notes: Vec<String>,
    /// What is odd about the study.
    pub warnings: Vec<Warning>,
    /// The name and value of each output in the first run; none if there is no model.
    pub trial: Vec<(String, f64)>,
    /// How long that run took, if the model is a command.
    pub trial_seconds: Option<f64>,
}

impl Study {
    /// Makes every check of [`run`](Self::run), and then the study's first run, which is not stored.
    ///
    /// # Errors
    ///
    /// If the study cannot be run as stated, or that run fails.
    pub fn check(&self, options: &RunOptions) -> Result<Check, Error> {
        let outputs = match &self.model {
            Some(model) => model.output_names.clone(),
            None => self
                .tests
                .iter()
                .filter_map(|test| test.output.clone())
                .chain(["y".into()])
                .collect(),
        };
        let decision = self.prepare(self.default_budget(), &outputs, options)?;
        let Choice { design, n, .. } = decision.choice;
        let mut check = Check {
            distributions: self.input_summaries(),
            design: design.name().into(),
            n,
            runs: self.cost(design, n)?,
            notes: decision.notes,
            warnings: [self.notices.clone(), decision.warnings].concat(),
            trial: Vec::new(),
            trial_seconds: None,
        };
        if self.model.is_none() {
            return Ok(check);
        }

        let plan = self.plan(&Choice { kept: self.provisional_kept()?, ..decision.choice })?;
        let engine = self.engine(&RunOptions { store: None, ..options.clone() })?;
        let (mut source, request) =
            (Evaluator::new(&plan, &*engine.model)?, self.request(&plan, &outputs, options));
        let (mut values, start) = (vec![f64::NAN; outputs.len()], Instant::now());
        source
            .outputs(0..1, &mut values.chunks_mut(1).collect::<Vec<_>>())
            .map_err(|error| request.explain(error))?;
        check.trial_seconds = engine.command.as_ref().map(|_| start.elapsed().as_secs_f64());
        if let Some(output) = values.iter().copied().enumerate().find(|(_, y)| !y.is_finite()) {
            return Err(request.explain(Failure::of(&source, vec![0], Some(output), None)));
        }
        check.warnings.extend(engine.unused_inputs_notice());
        check.trial = outputs.iter().cloned().zip(values).collect();
        Ok(check)
    }
}
