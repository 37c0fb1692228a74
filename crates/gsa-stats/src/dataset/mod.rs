//! A table of runs, its repeated points, and its checks against the inputs.
//!
//! There are two levels of check. A method that relies on the stated distributions *refuses* a
//! table, at thresholds that a fair sample all but never reaches. A method that only assumes them
//! *warns*, at [`Dataset::FALSE_ALARM`], and only of a fault large enough to move an index.

mod copula;
mod correlation;
mod evenness;
mod halves;
mod marginals;
mod mixing;
mod ranks;
mod repeats;

pub use correlation::RankCorrelation;
pub use halves::Halves;
pub use ranks::Ranks;
pub(crate) use ranks::twice_mid_rank;

use crate::{Error, Inputs};

/// A test that refuses a table has a significance level of about e^−18, or 1.5e-8.
const REFUSAL_LOG_ODDS: f64 = 18.0;
/// A weaker correlation, or a smaller gap in a distribution function, hardly moves an index.
const LEAST_NOTABLE_EFFECT: f64 = 0.1;

/// A table of runs: one column for each input, and one for each output.
///
/// All columns are equally long and all values finite. There may be no outputs, and no runs.
///
/// ```
/// use gsa_stats::Dataset;
///
/// let points = vec![vec![0.1, 0.7, 0.1], vec![5.0, 2.0, 5.0]];
/// let dataset = Dataset::new(points, vec![vec![1.52, 0.31, 1.49]])?;
/// assert_eq!(dataset.run_count(), 3);
/// assert_eq!(dataset.repeated_points(), [[0, 2]]);
/// # Ok::<(), gsa_stats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    points: Vec<Vec<f64>>,
    outputs: Vec<Vec<f64>>,
}

impl Dataset {
    /// The significance level of each family of tests that leads to a warning.
    #[doc(hidden)]
    pub const FALSE_ALARM: f64 = 1e-4;

    /// Joins the columns of the inputs, `points`, and those of the `outputs`.
    ///
    /// # Errors
    ///
    /// If the columns differ in length, or a value is not finite.
    pub fn new(points: Vec<Vec<f64>>, outputs: Vec<Vec<f64>>) -> Result<Self, Error> {
        let dataset = Self { points, outputs };
        let runs = dataset.run_count();
        for (kind, columns) in [("input", &dataset.points), ("output", &dataset.outputs)] {
            for (number, column) in columns.iter().enumerate() {
                if column.len() != runs {
                    return Err(Error::Mismatch(format!(
                        "{kind} {number} has {} values, but the first column has {runs}; every \
                         column needs one value for each run",
                        column.len()
                    )));
                }
                if let Some(run) = column.iter().position(|value| !value.is_finite()) {
                    return Err(Error::Mismatch(format!(
                        "{kind} {number} is {} in run {run}, counting from 0; leave out the runs \
                         that have no finite value",
                        column[run]
                    )));
                }
            }
        }
        Ok(dataset)
    }

    /// The inputs' values, as one column for each input.
    pub fn input_columns(&self) -> &[Vec<f64>] {
        &self.points
    }

    /// The outputs' values, as one column for each output.
    pub fn output_columns(&self) -> &[Vec<f64>] {
        &self.outputs
    }

    /// The points of these `runs`, without outputs.
    fn select(&self, runs: impl Iterator<Item = usize> + Clone) -> Self {
        let pick = |column: &Vec<f64>| runs.clone().map(|run| column[run]).collect();
        Self { points: self.points.iter().map(pick).collect(), outputs: Vec::new() }
    }

    /// The number of runs, which is the length of every column.
    pub fn run_count(&self) -> usize {
        self.points.iter().chain(&self.outputs).next().map_or(0, Vec::len)
    }
}

/// Checks that `points` has one column for each of the `inputs`, and returns the number of runs.
pub(crate) fn check_columns(inputs: &Inputs, points: &[Vec<f64>]) -> Result<usize, Error> {
    let (inputs, runs) = (inputs.as_slice().len(), points.first().map_or(0, Vec::len));
    let is_sound = |column: &Vec<f64>| column.len() == runs && column.iter().all(|x| x.is_finite());
    if points.len() == inputs && points.iter().all(is_sound) {
        return Ok(runs);
    }
    Err(Error::Mismatch(format!(
        "the points must be {inputs} equally long columns of finite numbers, one for each input"
    )))
}
