//! A compiled formula, as a model.

use std::collections::HashSet;

use gsa_core::{Cube, Model, ModelError};

use crate::error::{ErrorKind, FormulaError, quoted};
use crate::program::Program;
use crate::{evaluate, parser};

/// A formula that is ready to run. The [crate's page](crate) has an example.
///
/// Where a formula has no value, as with `ln(-1)`, the output is NaN. Evaluation returns an error
/// only if the columns do not match the formula or each other.
#[derive(Clone, Debug)]
pub struct Formula {
    program: Program,
    input_count: usize,
    output_names: Vec<String>,
}

impl Formula {
    /// Compiles `text` as a function of `inputs`, in that order.
    ///
    /// `outputs` names the lines to compute. Without it the last line is the only output.
    ///
    /// # Errors
    ///
    /// At the first fault in the text, or if an input or output is listed twice, an output is not
    /// a line, or `outputs` is empty. [`ErrorKind`] lists the cases.
    pub fn parse(
        text: &str,
        inputs: &[&str],
        outputs: Option<&[&str]>,
    ) -> Result<Self, FormulaError> {
        Self::parse_with_categories(text, inputs, &[], outputs)
    }

    /// Like [`parse`](Self::parse), with the `categories` of each input; none for a number. The
    /// value of such an input is the place of its word, from 0.
    #[doc(hidden)]
    pub fn parse_with_categories(
        text: &str,
        inputs: &[&str],
        categories: &[&[String]],
        outputs: Option<&[&str]>,
    ) -> Result<Self, FormulaError> {
        let (graph, scope) = parser::parse(text, inputs, categories)?;
        let Some(last_line) = scope.last_line else {
            let message = "the formula is empty: write an expression of the inputs, like `a * b^2`";
            return Err(FormulaError::at(0..text.len(), ErrorKind::Empty, message));
        };
        let default = [last_line];
        let names = outputs.unwrap_or(&default);
        check_list(names)?;
        let ids = names.iter().map(|name| scope.output(name)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            program: Program::compile(&graph.into_nodes(), &ids),
            input_count: inputs.len(),
            output_names: names.iter().map(|&name| name.to_owned()).collect(),
        })
    }

    /// The names of the outputs, in their order.
    pub fn output_names(&self) -> &[String] {
        &self.output_names
    }

    /// The positions of the inputs that no output mentions, directly or through other lines.
    pub fn unused_inputs(&self) -> Vec<usize> {
        let used = &self.program.used_inputs;
        (0..self.input_count).filter(|i| used.binary_search(i).is_err()).collect()
    }

    /// The length of the columns, if there is one an output and they are equally long.
    fn point_count(&self, outputs: &[&mut [f64]]) -> Option<usize> {
        let points = outputs.first()?.len();
        let equal = outputs.iter().all(|column| column.len() == points);
        (equal && outputs.len() == self.output_count()).then_some(points)
    }
}

fn check_list(outputs: &[&str]) -> Result<(), FormulaError> {
    let mut seen = HashSet::new();
    let message = match outputs.iter().find(|&name| !seen.insert(name)) {
        Some(name) => format!("the output {} is listed twice: remove one", quoted(name)),
        None if outputs.is_empty() => {
            "the list of outputs is empty: name a line, or leave it out".into()
        }
        None => return Ok(()),
    };
    Err(FormulaError::outside_text(ErrorKind::BadOutputList, message))
}

impl Model for Formula {
    fn input_count(&self) -> usize {
        self.input_count
    }

    fn output_count(&self) -> usize {
        self.output_names.len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        let fits = |points| inputs.iter().all(|column| column.len() == points);
        if inputs.len() != self.input_count || !self.point_count(outputs).is_some_and(fits) {
            let (ins, outs) = (self.input_count, self.output_count());
            let message = format!(
                "the formula needs {ins} input and {outs} output columns, all equally long"
            );
            return Err(ModelError::Other(message.into()));
        }
        evaluate::columns(&self.program, inputs, outputs);
        Ok(())
    }

    fn evaluate_cube(&self, cube: &Cube<'_>, outputs: &mut [&mut [f64]]) -> bool {
        [cube.first.len(), cube.second.len(), cube.masks.len()] == [self.input_count; 3]
            && cube.masks.iter().all(|mask| mask.count_ones() <= 1)
            && self
                .point_count(outputs)
                .is_some_and(|n| Some(n) == 1_usize.checked_shl(cube.dimension))
            && evaluate::cube(&self.program, cube, outputs)
    }
}
