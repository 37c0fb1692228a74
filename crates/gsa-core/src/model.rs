//! The function whose sensitivity is asked for.

use std::error::Error;

/// A deterministic function from inputs to outputs, evaluated at many points at once.
///
/// A point's outputs must not depend on the points evaluated with it: that is what makes a result
/// the same for any number of threads.
pub trait Model: Sync {
    /// How many inputs a point has, constants included.
    fn input_count(&self) -> usize;

    /// How many outputs a run gives.
    fn output_count(&self) -> usize;

    /// Sets `outputs[k][p]` to output `k` at the point whose input `i` is `inputs[i][p]`.
    ///
    /// There is one column an input and one an output, all equally long. A run that fails leaves
    /// NaN in its outputs, and the caller decides whether to stop or to drop its row.
    ///
    /// # Errors
    ///
    /// When the evaluation as a whole cannot go on.
    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError>;

    /// Evaluates every corner of `cube` by a shortcut, if the model has one, and says whether it
    /// did. The outputs must have the same bits as those of [`evaluate`](Self::evaluate).
    fn evaluate_cube(&self, _cube: &Cube<'_>, _outputs: &mut [&mut [f64]]) -> bool {
        false
    }

    /// Whether the model spreads its own work, as a pool of processes does. If so it gets large
    /// sets of points on the caller's thread; otherwise cache-sized ones on many threads.
    fn schedules_itself(&self) -> bool {
        false
    }

    /// Why the run at `point` gave no number, if the model knows.
    fn failure_reason(&self, _point: &[f64]) -> Option<String> {
        None
    }
}

/// The 2^`dimension` mixtures of two points.
///
/// At corner `c`, input `i` is `second[i]` if `c & masks[i] != 0` and `first[i]` otherwise. A mask
/// has at most one bit. The inputs of a group share theirs, and a fixed input has mask 0.
#[derive(Clone, Copy, Debug)]
pub struct Cube<'a> {
    /// The cube has 2^`dimension` corners.
    pub dimension: u32,
    /// The inputs at corner 0.
    pub first: &'a [f64],
    /// The other value of each input.
    pub second: &'a [f64],
    /// The bit of the corner's number that switches each input.
    pub masks: &'a [usize],
}

/// Why a [`Model`] gave up an evaluation.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// One run failed, and the model did not spend time on the rest.
    #[error("{reason}")]
    Run {
        /// The run's position among the points of the call.
        point: usize,
        /// What went wrong.
        reason: String,
    },
    /// The user asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// Anything else. The cause can be downcast.
    #[error(transparent)]
    Other(Box<dyn Error + Send + Sync>),
}

/// A closure from one point to one output, as a [`Model`].
///
/// ```
/// use gsa_core::{FnModel, Model};
///
/// let product = FnModel::new(2, |x| x[0] * x[1]);
/// let mut y = [0.0; 2];
/// product.evaluate(&[&[1.0, 2.0], &[3.0, 4.0]], &mut [&mut y])?;
/// assert_eq!(y, [3.0, 8.0]);
/// # Ok::<(), gsa_core::ModelError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FnModel<F> {
    input_count: usize,
    function: F,
}

impl<F: Fn(&[f64]) -> f64 + Sync> FnModel<F> {
    /// Wraps a `function` of `input_count` inputs.
    pub fn new(input_count: usize, function: F) -> Self {
        Self { input_count, function }
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Model for FnModel<F> {
    fn input_count(&self) -> usize {
        self.input_count
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        let mut point = vec![0.0; inputs.len()];
        for (p, output) in outputs[0].iter_mut().enumerate() {
            for (value, column) in point.iter_mut().zip(inputs) {
                *value = column[p];
            }
            *output = (self.function)(&point);
        }
        Ok(())
    }
}
