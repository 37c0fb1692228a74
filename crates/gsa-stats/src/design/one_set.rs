//! Designs for one index of one chosen set, at any number of factors.

use gsa_core::{Design, Form, Index, Mixtures, Row, Runs, Sets, Subset};

use super::{check_factors, pooled};
use crate::Error;

fn sorted_set(factors: usize, set: &[usize]) -> Result<Vec<usize>, Error> {
    check_factors(factors)?;
    let mut sorted = set.to_vec();
    sorted.sort_unstable();
    if sorted.last().is_some_and(|&last| last < factors) && sorted.is_sorted_by(|a, b| a < b) {
        return Ok(sorted);
    }
    Err(Error::Mismatch(format!(
        "{set:?} must name some of the factors 0 to {}, once each",
        factors - 1
    )))
}

/// Owen's estimators of the closed index of one set A, Var E(Y | the factors in A).
///
/// A row costs three or four runs, whatever the number of factors. With δ = y\[A\] − y\[∅\]:
///
/// | Estimator | A row's estimate | Runs |
/// |---|---|---|
/// | correlation 1 | y\[D\]·δ, with y centred | 3 |
/// | correlation 2 | (y\[D\] − y″)·δ, where y″ is the output at X′ with A from a third draw X″ | 4 |
///
/// Choose correlation 2 if A matters little. Both sides of its product are then small, and so is
/// its error.
///
/// # Reference
///
/// Owen (2013), *Better estimation of small Sobol′ sensitivity indices*,
/// <https://doi.org/10.1145/2457459.2457460>.
#[derive(Clone, Debug)]
pub struct SmallClosed {
    factors: usize,
    set: Vec<usize>,
    mixtures: Mixtures,
}

impl SmallClosed {
    /// "Correlation 1" for a `set` among so many `factors`: three runs a row.
    ///
    /// # Errors
    ///
    /// If the set is empty, or a member is repeated or no factor.
    pub fn correlation_1(factors: usize, set: &[usize]) -> Result<Self, Error> {
        let set = sorted_set(factors, set)?;
        let mut mixtures = Mixtures::new(factors);
        mixtures.push(0, [], 1);
        mixtures.push(0, set.clone(), 1);
        mixtures.push(1, [], 0);
        Ok(Self { factors, set, mixtures })
    }

    /// "Correlation 2" for a `set` among so many `factors`: four runs a row.
    ///
    /// # Errors
    ///
    /// If the set is empty, or a member is repeated or no factor.
    pub fn correlation_2(factors: usize, set: &[usize]) -> Result<Self, Error> {
        let mut design = Self::correlation_1(factors, set)?;
        design.mixtures.push(1, design.set.clone(), 2);
        Ok(design)
    }

    fn has_third_draw(&self) -> bool {
        self.mixtures.run_count() == 4
    }
}

// After the pooled statistics: the product, and δ.
impl Design for SmallClosed {
    fn name(&self) -> &str {
        if self.has_third_draw() { "correlation-2" } else { "correlation-1" }
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.mixtures.run_count()
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        Runs::Mixtures(&self.mixtures)
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + 2
    }

    fn add_row(&self, _: Row, y: &mut [f64], sums: &mut [f64]) {
        let sums = pooled::add(sums, &[y[0], y[2]]);
        sums[0] += (y[2] - y.get(3).unwrap_or(&0.0)) * (y[1] - y[0]);
        sums[1] += y[1] - y[0];
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        let means = pooled::centre(means, mean);
        if !self.has_third_draw() {
            pooled::centre_products(means, 1, mean);
        }
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let form = if self.has_third_draw() { Form::SignedSquares } else { Form::Products };
        (index == Index::Closed).then(|| (Sets::One(self.set.clone()), form))
    }

    fn indices(&self, _: Index, means: &[f64]) -> Vec<f64> {
        vec![means[pooled::LEN]]
    }
}

/// The superset importance of one set A of k factors: the sum of the Sobol terms that hold all of
/// A.
///
/// A row estimates it by 2^−k (Σ (−1)^|B| y\[B\])², summed over B ⊆ A. That costs 2^k runs, and one
/// more at X′ for the variance, whatever the number of other factors. Choose it to ask whether
/// these factors ever act all together: if not, the estimate is exactly 0.
///
/// # Reference
///
/// Liu & Owen (2006), *Estimating mean dimensionality of analysis of variance decompositions*,
/// <https://doi.org/10.1198/016214505000001410>.
#[derive(Clone, Debug)]
pub struct Superset {
    factors: usize,
    set: Vec<usize>,
    mixtures: Mixtures,
}

impl Superset {
    /// The design for a `set` among so many `factors`.
    ///
    /// # Errors
    ///
    /// If the set is empty or has more than 16 members, or one is repeated or no factor.
    pub fn new(factors: usize, set: &[usize]) -> Result<Self, Error> {
        let set = sorted_set(factors, set)?;
        Error::check_limit("the size of the set", 16, set.len(), "group some of its inputs")?;
        let mut mixtures = Mixtures::new(factors);
        for corner in (0..1 << set.len()).map(Subset::from_bits) {
            mixtures.push(0, corner.members().map(|member| set[member]), 1);
        }
        mixtures.push(1, [], 0);
        Ok(Self { factors, set, mixtures })
    }
}

impl Design for Superset {
    fn name(&self) -> &str {
        "superset"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.mixtures.run_count()
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        Runs::Mixtures(&self.mixtures)
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + 1
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let corners = 1 << self.set.len();
        let sums = pooled::add(sums, &[outputs[0], outputs[corners]]);
        mobius_kernel::mobius(&mut outputs[..corners]).expect("a face has 2^k corners");
        sums[0] += outputs[corners - 1].powi(2) / corners as f64;
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre(means, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        (index == Index::Superset).then(|| (Sets::One(self.set.clone()), Form::Squares))
    }

    fn indices(&self, _: Index, means: &[f64]) -> Vec<f64> {
        vec![means[pooled::LEN]]
    }
}
