//! Turns the outcomes of a command's runs into the columns of a [`Model`].

use gsa_core::{Model, ModelError};

use crate::model::Distinct;
use crate::{CommandModel, Outcome};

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
        let values: Vec<f64> =
            (0..inputs[0].len()).flat_map(|p| inputs.iter().map(move |column| column[p])).collect();
        let distinct = Distinct::of(values.chunks_exact(inputs.len()));
        let outcomes = self.outcomes(&distinct)?;
        let fatal = self.first_fatal(&outcomes);
        for (point, &index) in distinct.index_of.iter().enumerate() {
            if let Some((_, reason)) = fatal.filter(|&(failed, _)| failed == index) {
                return Err(ModelError::Run { point, reason: reason.to_owned() });
            }
            for (output, column) in outputs.iter_mut().enumerate() {
                column[point] = match &outcomes[index] {
                    Some(Outcome::Outputs(values)) => values[output],
                    _ => f64::NAN,
                };
            }
        }
        Ok(())
    }

    fn schedules_itself(&self) -> bool {
        true
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        match self.recall(&[point]).ok()?.pop()?? {
            Outcome::Failed(reason) => Some(reason),
            Outcome::Outputs(_) => None,
        }
    }
}
