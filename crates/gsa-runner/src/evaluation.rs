//! Turns the outcomes of a command's runs into the columns of a [`Model`].

use gsa_core::{Model, ModelError};

use crate::lock::lock;
use crate::model::Distinct;
use crate::record::{self, Output};
use crate::{CommandModel, CommandSpec, Format, Observed, Outcome};

impl CommandModel {
    #[doc(hidden)]
    pub fn spec(&self) -> &CommandSpec {
        &self.jobs.program.spec
    }

    /// Whether each run has a process and a folder of its own.
    #[doc(hidden)]
    pub fn runs_alone(&self) -> bool {
        self.jobs.program.has_fields
    }

    /// Each field that has a format, with its place in a point.
    #[doc(hidden)]
    pub fn formats(&self) -> impl Iterator<Item = (usize, &Format)> {
        self.jobs.program.patterns().flat_map(|pattern| pattern.formats())
    }

    /// What the runs made so far have shown.
    #[doc(hidden)]
    pub fn observed(&self) -> Observed {
        lock(&self.jobs.program.observed).clone()
    }

    /// The outcome of the run at `point`, if that has been made. Its outputs are a record.
    #[doc(hidden)]
    pub fn known(&self, point: &[f64]) -> Result<Option<Outcome>, ModelError> {
        Ok(self.recall(&[point])?.pop().flatten())
    }

    /// Makes the runs at these `points`, for a later evaluation to find.
    #[doc(hidden)]
    pub fn make_ahead(&self, points: &[Vec<f64>]) -> Result<(), ModelError> {
        self.outcomes(&Distinct::of(points.iter().map(Vec::as_slice))).map(drop)
    }

    /// Shows `visit` the place and the record of each run that succeeds, up to a fatal failure.
    pub(crate) fn for_each_record(
        &self,
        inputs: &[&[f64]],
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), ModelError> {
        let values: Vec<f64> =
            (0..inputs[0].len()).flat_map(|p| inputs.iter().map(move |column| column[p])).collect();
        let distinct = Distinct::of(values.chunks_exact(inputs.len()));
        let outcomes = self.outcomes(&distinct)?;
        let fatal = self.first_fatal(&outcomes);
        for (point, &index) in distinct.index_of.iter().enumerate() {
            if let Some((_, reason)) = fatal.filter(|&(failed, _)| failed == index) {
                return Err(ModelError::Run { point, reason: reason.to_owned() });
            }
            if let Some(Outcome::Outputs(record)) = &outcomes[index] {
                visit(point, record);
            }
        }
        Ok(())
    }
}

// A series gives only its number of points here. An `AlignedModel` gives its values.
impl Model for CommandModel {
    fn input_count(&self) -> usize {
        let spec = &self.jobs.program.spec;
        spec.inputs.len() + usize::from(spec.is_seeded)
    }

    fn output_count(&self) -> usize {
        self.jobs.program.spec.outputs.len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        assert_eq!(
            (inputs.len(), outputs.len()),
            (self.input_count(), self.output_count()),
            "columns"
        );
        outputs.iter_mut().for_each(|column| column.fill(f64::NAN));
        self.for_each_record(inputs, |point, record| {
            let own = record::outputs(self.spec(), record).unwrap_or_default();
            for (column, output) in outputs.iter_mut().zip(own) {
                column[point] = match output {
                    Output::Number(value) => value,
                    Output::Series(curve) => curve.points_given as f64,
                };
            }
        })
    }

    fn schedules_itself(&self) -> bool {
        true
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        match self.known(point).ok()?? {
            Outcome::Failed(reason) => Some(reason),
            Outcome::Outputs(_) => None,
        }
    }
}
