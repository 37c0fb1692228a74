//! A command whose runs are made by other processes, which send back their records.

use crate::{Error, LocalEngine, RunOptions, Study, Warning};

#[doc(hidden)]
impl LocalEngine {
    /// The engine of a study's own model, which makes no run to learn the points of a series.
    pub fn unaligned(study: &Study, options: &RunOptions) -> Result<Self, Error> {
        Self::of(study, options)
    }

    /// Refuses a command's field that would spoil an input, and warns of coarse ones.
    pub fn check_fields(&self, study: &Study) -> Result<Vec<Warning>, Error> {
        let Some(command) = &self.command else { return Ok(Vec::new()) };
        let plan = study.first_choice(study.default_budget())?.plan(study)?;
        super::formats::check(study, command, &plan)
    }

    /// The same engine, with the axes of a run's `record`.
    pub fn with_axes_of(&self, study: &Study, record: &[f64]) -> Result<Self, Error> {
        self.aligned(study, record)
    }

    /// The outputs in a `record`, with NaN wherever it does not reach an axis.
    pub fn outputs_in(&self, record: &[f64]) -> Vec<f64> {
        self.alignment.as_ref().map_or_else(|| record.to_vec(), |own| own.model.outputs(record))
    }

    /// Says so if a `record` does not reach all of an axis.
    pub fn shortfall_of(&self, record: &[f64]) -> Option<String> {
        self.alignment.as_ref()?.model.shortfall(record)
    }

    /// How the points that are analysed differ from those of the records so far.
    pub fn notes_on_axes(&self) -> Vec<String> {
        self.alignment.iter().flat_map(|alignment| alignment.notes()).collect()
    }
}
