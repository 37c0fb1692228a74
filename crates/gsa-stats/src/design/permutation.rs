//! Goda's (2021) Monte Carlo estimator of Shapley effects.

use std::borrow::Cow;

use gsa_core::{Decomposition, Design, Form, Index, Row, Runs, Sets};

use super::{Estimator, RandomStream};
use crate::{Error, Inputs};

/// Shapley effects from d + 1 runs a row: a chain from X to X′ that moves the factors in a random
/// order.
///
/// Choose it when there are too many factors for [`Full`](super::Full), above all if they are
/// dependent. It gives no other index.
///
/// Let y⁻ and y⁺ be the outputs before and after a factor moves. A row estimates its effect by:
///
/// | Estimator | Formula |
/// |---|---|
/// | [`Jansen`](Estimator::Jansen), Goda's own | (y\[∅\] − ½(y⁻ + y⁺))·(y⁻ − y⁺) |
/// | [`Symmetric`](Estimator::Symmetric), its average with the chain read backwards | ½(y\[∅\] − y\[D\])·(y⁻ − y⁺) |
///
/// Either way the effects sum to the estimate of the variance, ½(y\[∅\] − y\[D\])². Only the first
/// holds for dependent factors.
///
/// See Goda (2021), *A simple algorithm for global sensitivity analysis with Shapley effects*,
/// <https://doi.org/10.1016/j.ress.2021.107702>.
///
/// ```
/// use gsa_stats::design::{Estimator, Permutation};
/// use gsa_stats::{Distribution, FnModel, Index, Input, Inputs, Options, Plan};
///
/// let unit = Distribution::uniform(0.0, 1.0)?;
/// let inputs = Inputs::new(["a", "b"].map(|name| Input::new(name, unit.clone())))?;
/// let plan = Plan::new(inputs, Permutation::new(2, Estimator::Symmetric)?, &Options::default())?;
/// let analysis = plan.run(&FnModel::new(2, |x| x[0] + 2.0 * x[1]))?;
/// let effects = analysis.output(0)?.values(Index::Shapley)?;
/// assert!((effects[1] - 0.8).abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Permutation {
    factors: usize,
    estimator: Estimator,
    is_winding: bool,
    /// For runs made elsewhere: the step at which each factor moves, row after row.
    given_steps: Vec<u32>,
}

impl Permutation {
    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there are none, or more than 10,000.
    pub fn new(factors: usize, estimator: Estimator) -> Result<Self, Error> {
        if !(1..=Inputs::MAX).contains(&factors) {
            return Err(Error::Mismatch(format!(
                "a chain needs 1 to {} factors, not {factors}",
                Inputs::MAX
            )));
        }
        Ok(Self { factors, estimator, is_winding: false, given_steps: Vec::new() })
    }

    /// The winding-stairs form: each row starts at the point where the previous row of its batch
    /// ended. That saves one run a row, which counts only with few factors. It needs independent
    /// factors and the random sampler.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn winding_stairs(factors: usize, estimator: Estimator) -> Result<Self, Error> {
        Ok(Self { is_winding: true, ..Self::new(factors, estimator)? })
    }

    /// Takes the first rows' orders from chains made elsewhere. `steps` holds, row after row, the
    /// step from 0 to d − 1 at which each factor moves. The orders must have been drawn at random.
    ///
    /// # Errors
    ///
    /// If a row's steps are not a permutation.
    pub fn with_steps(self, steps: Vec<u32>) -> Result<Self, Error> {
        let is_permutation = |row: &[u32]| {
            let mut sorted = row.to_vec();
            sorted.sort_unstable();
            sorted.into_iter().eq(0..self.factors as u32)
        };
        match steps.chunks(self.factors).position(|row| !is_permutation(row)) {
            Some(row) => Err(Error::Mismatch(format!(
                "row {row} does not move each factor at a step of its own"
            ))),
            None => Ok(Self { given_steps: steps, ..self }),
        }
    }

    fn steps(&self, row: Row) -> Cow<'_, [u32]> {
        match self.given_steps.chunks(self.factors).nth(row.number as usize) {
            Some(steps) => steps.into(),
            None => RandomStream::of(row, 0).permutation(self.factors as u32).into(),
        }
    }
}

// The statistics are the mean and then the effects.
impl Design for Permutation {
    fn name(&self) -> &str {
        if self.is_winding { "winding-stairs" } else { "permutation" }
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.factors + 1
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        Runs::Chain(self.steps(row))
    }

    fn continues_rows(&self) -> bool {
        self.is_winding
    }

    fn allows_dependence(&self) -> bool {
        self.estimator == Estimator::Jansen && !self.is_winding
    }

    fn statistic_count(&self) -> usize {
        1 + self.factors
    }

    fn add_row(&self, row: Row, y: &mut [f64], sums: &mut [f64]) {
        let (first, last) = (y[0], y[self.factors]);
        sums[0] += 0.5 * (first + last);
        for (sum, &step) in sums[1..].iter_mut().zip(self.steps(row).iter()) {
            let (before, after) = (y[step as usize], y[step as usize + 1]);
            let multiplier = match self.estimator {
                Estimator::Jansen => first - 0.5 * (before + after),
                _ => 0.5 * (first - last),
            };
            *sum += multiplier * (before - after);
        }
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        let effects = known.indices(Index::Shapley, &Sets::Singles(self.factors))?;
        (!self.is_winding).then(|| [vec![known.mean()], effects].concat())
    }

    fn variance(&self, means: &[f64]) -> f64 {
        means[1..].iter().sum()
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        (index == Index::Shapley).then_some((Sets::Singles(self.factors), Form::Products))
    }

    fn indices(&self, _: Index, means: &[f64]) -> Vec<f64> {
        means[1..].to_vec()
    }
}
