//! From the columns that a model is handed to its points.

use gsa_core::{Model, ModelError};

/// The number of points, if the columns have the shape that `model` needs.
pub(crate) fn point_count(
    model: &impl Model,
    inputs: &[&[f64]],
    outputs: &[&mut [f64]],
) -> Result<usize, ModelError> {
    let (input_count, output_count) = (model.input_count(), model.output_count());
    let mut lengths = inputs.iter().map(|x| x.len()).chain(outputs.iter().map(|y| y.len()));
    let points = lengths.next().unwrap_or(0);
    if (inputs.len(), outputs.len()) == (input_count, output_count) && lengths.all(|n| n == points)
    {
        return Ok(points);
    }
    let message = format!(
        "the model needs {input_count} input and {output_count} output columns, all equally long"
    );
    Err(ModelError::Other(message.into()))
}

/// Evaluates `model` by calling `run` on one point at a time.
pub(crate) fn map_points<const INPUTS: usize, const OUTPUTS: usize>(
    model: &impl Model,
    inputs: &[&[f64]],
    outputs: &mut [&mut [f64]],
    run: impl Fn([f64; INPUTS]) -> [f64; OUTPUTS],
) -> Result<(), ModelError> {
    for point in 0..point_count(model, inputs, outputs)? {
        let values = run(std::array::from_fn(|i| inputs[i][point]));
        for (column, value) in outputs.iter_mut().zip(values) {
            column[point] = value;
        }
    }
    Ok(())
}
