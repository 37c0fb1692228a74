//! Choosing the designs for some inputs, and running them.

use std::sync::Arc;

use gsa_core::{Design, FnModel};

use super::indices::Indices;
use crate::design::{Estimator, Full, Permutation, Saltelli};
use crate::{Error, Inputs, Options, Plan, Schedule};

/// Up to here the full design takes at most twice the runs of the cheaper ones, and is more precise.
const MAX_FULL_FACTORS: usize = 5;
/// For dependent factors no other design gives first-order and total indices, so it serves longer.
const MAX_FULL_DEPENDENT_FACTORS: usize = 10;

/// A variance-based sensitivity analysis of a function with one output.
///
/// ```
/// use gsa_stats::{Inputs, Sobol};
///
/// let inputs = Inputs::uniform([("width", 1.0, 2.0), ("height", 1.0, 5.0)])?;
/// let indices = Sobol::new(inputs).rows(512).seed(7).run(|x| x[0] * x[1])?;
/// assert!(indices.total("height")?.low > indices.total("width")?.high);
/// # Ok::<(), gsa_stats::Error>(())
/// ```
///
/// The design follows from the number d of factors, which are the groups and the ungrouped inputs
/// that vary. The function is called [`run_count`](Self::run_count) times.
///
/// | Factors | Design | Runs a row | Gives |
/// |---|---|---|---|
/// | up to 5 | [`Full`] | 2^d | all of [`Indices`] |
/// | more | [`Saltelli`] and [`Permutation`] | 3d + 3 | the same; past 500 factors, no pairs |
/// | up to 10, dependent | [`Full`] | 2^d | first order, total, Shapley |
/// | more, dependent | [`Permutation`] | d + 1 | Shapley |
///
/// Use a [`Plan`] for another design or sampler, several outputs, tests, or runs that may fail.
#[derive(Clone, Debug)]
#[must_use = "nothing is computed until `run` is called"]
pub struct Sobol {
    inputs: Inputs,
    options: Options,
}

impl Sobol {
    /// An analysis of these `inputs`, with 1,024 rows, the seed 0 and 95% intervals.
    pub fn new(inputs: Inputs) -> Self {
        Self { inputs, options: Options::default() }
    }

    /// Sets the sample size. More rows give narrower intervals, and a power of two works best.
    pub fn rows(mut self, rows: u64) -> Self {
        self.options.n = rows;
        self
    }

    /// Sets the seed. The same seed gives the same bits, on any number of threads.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Sets the confidence level of the intervals, such as 0.99.
    pub fn level(mut self, level: f64) -> Self {
        self.options.level = level;
        self
    }

    /// How many times [`run`](Self::run) will call the function.
    ///
    /// # Errors
    ///
    /// If the rows or the level are out of range.
    pub fn run_count(&self) -> Result<u64, Error> {
        Ok(self.plans()?.iter().map(Plan::run_count).sum())
    }

    /// Evaluates `function` on all threads, and estimates its indices. It gets the values of the
    /// inputs in their order, constants included.
    ///
    /// # Errors
    ///
    /// - [`Error::Failed`] if the function returns NaN or an infinity. It names the point.
    /// - [`Error::NoVariance`] if the function is constant.
    /// - [`Error::Option`] if the rows or the level are out of range.
    pub fn run(&self, function: impl Fn(&[f64]) -> f64 + Sync) -> Result<Indices, Error> {
        let model = FnModel::new(self.inputs.as_slice().len(), function);
        let mut indices: Option<Indices> = None;
        for plan in self.plans()? {
            let analysis = plan.run(&model)?;
            let estimates = analysis.output(0)?;
            indices.get_or_insert_with(|| Indices::new(&plan, &estimates)).add(&plan, &estimates);
        }
        Ok(indices.expect("there is at least one plan"))
    }

    fn plans(&self) -> Result<Vec<Plan>, Error> {
        let plan = |design| {
            let schedule = Schedule::new(design, &self.options).map_err(in_builder_terms)?;
            Plan::with_schedule(self.inputs.clone(), schedule)
        };
        self.designs()?.into_iter().map(plan).collect()
    }

    fn designs(&self) -> Result<Vec<Arc<dyn Design>>, Error> {
        use Estimator::{Jansen, Symmetric};
        let d = self.inputs.factor_count();
        Ok(match self.inputs.has_dependent_factors() {
            false if d <= MAX_FULL_FACTORS => vec![Arc::new(Full::new(d, Symmetric)?)],
            false => vec![Arc::new(Saltelli::new(d)?), Arc::new(Permutation::new(d, Symmetric)?)],
            true if d <= MAX_FULL_DEPENDENT_FACTORS => vec![Arc::new(Full::new(d, Jansen)?)],
            true => vec![Arc::new(Permutation::new(d, Jansen)?)],
        })
    }
}

/// The option `n` is called `rows` here.
fn in_builder_terms(error: Error) -> Error {
    match error {
        Error::Option { key: "n", problem } => Error::option("rows", problem),
        other => other,
    }
}
