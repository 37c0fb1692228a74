//! The algorithms that Broto et al. compare, each with one linear solve a conditional variance.

use gsa_core::{SetFunction, Subset};
use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::error::check_listable;
use super::{LinearError, LinearGaussian, MAX_TABLE_INPUTS};

/// 10!·10 solves take some tens of seconds.
const MAX_PERMUTED_INPUTS: usize = 10;
/// An eigenvalue of a correlation matrix that is smaller is taken as 0.
const VANISHED: f64 = 1e-12;

/// The straightforward ways to the indices of a [`LinearGaussian`], for checking and for
/// comparison. They share none of its arithmetic, and are far slower. Needs the feature `baseline`.
///
/// ```
/// use gsa_models::linear::Baseline;
///
/// let twins = Baseline::new(&[1.0, 1.0], &[1.0, 1.0, 1.0, 1.0])?;
/// assert!((twins.exact_permutations()?[0] - 0.5).abs() < 1e-12);
/// # Ok::<(), gsa_models::linear::LinearError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Baseline {
    correlation: DMatrix<f64>,
    /// The covariance of Y with each standardised input.
    with_output: DVector<f64>,
    variance: f64,
}

impl Baseline {
    /// The model with these `coefficients` and this `covariance`, row by row.
    ///
    /// # Errors
    ///
    /// As [`LinearGaussian::new`].
    pub fn new(coefficients: &[f64], covariance: &[f64]) -> Result<Self, LinearError> {
        let p = LinearGaussian::new(coefficients, covariance)?.input_count();
        let sd = DVector::from_fn(p, |i, _| covariance[i * p + i].sqrt());
        let correlation = DMatrix::from_fn(p, p, |i, j| match covariance[i * p + j] {
            0.0 => 0.0,
            entry => entry / sd[i] / sd[j],
        });
        let standardised = DVector::from_column_slice(coefficients).component_mul(&sd);
        let with_output = &correlation * &standardised;
        Ok(Self { variance: standardised.dot(&with_output), correlation, with_output })
    }

    /// The variance of Y given each subset of the inputs, by one solve a subset.
    ///
    /// # Errors
    ///
    /// With more than [`MAX_TABLE_INPUTS`] inputs.
    pub fn conditional_variances(&self) -> Result<SetFunction, LinearError> {
        check_listable(self.input_count(), MAX_TABLE_INPUTS)?;
        let table = SetFunction::new(vec![0.0; 1 << self.input_count()]).expect("2^p values");
        let members = |subset: Subset| subset.members().collect::<Vec<_>>();
        Ok(table.map(|subset, _| self.variance - self.explained(&members(subset))))
    }

    /// The Shapley effects, as the mean over all orders of what each input adds to those before it
    /// (Song et al., 2016).
    ///
    /// # Errors
    ///
    /// With more than 10 inputs.
    pub fn exact_permutations(&self) -> Result<Vec<f64>, LinearError> {
        let p = self.input_count();
        check_listable(p, MAX_PERMUTED_INPUTS)?;
        // The digits of a number in the factorial base are the swaps of a shuffle.
        Ok(self.mean_gains((1..=p).product(), |mut number, order| {
            for last in 1..p {
                order.swap(last, number % (last + 1));
                number /= last + 1;
            }
        }))
    }

    /// An unbiased estimate of the Shapley effects, from `count` random orders (Song et al., 2016).
    ///
    /// # Errors
    ///
    /// If `count` is 0.
    pub fn random_permutations(&self, count: usize, seed: u64) -> Result<Vec<f64>, LinearError> {
        if count == 0 {
            return Err(LinearError::NoPermutation);
        }
        let mut rng = Pcg64::seed_from_u64(seed);
        Ok(self.mean_gains(count, |_, order| order.shuffle(&mut rng)))
    }

    fn input_count(&self) -> usize {
        self.with_output.len()
    }

    fn mean_gains(&self, count: usize, mut permute: impl FnMut(usize, &mut [usize])) -> Vec<f64> {
        let mut gains = vec![0.0; self.input_count()];
        for number in 0..count {
            let mut order: Vec<usize> = (0..gains.len()).collect();
            permute(number, &mut order);
            let mut before = 0.0;
            for (position, &input) in order.iter().enumerate() {
                let after = self.explained(&order[..=position]) / self.variance;
                gains[input] += after - std::mem::replace(&mut before, after);
            }
        }
        gains.iter().map(|gain| gain / count as f64).collect()
    }

    /// Var E(Y | the inputs `given`) = cᵀR⁺c, for their correlation R and covariance c with Y.
    fn explained(&self, given: &[usize]) -> f64 {
        let n = given.len();
        let correlation = || DMatrix::from_fn(n, n, |i, j| self.correlation[(given[i], given[j])]);
        let c = self.with_output.select_rows(given);
        // Rounding can pass for a small pivot, so only a clearly regular matrix takes the short way.
        let cholesky = correlation().cholesky();
        if let Some(regular) = cholesky.filter(|l| (0..n).all(|i| l.l_dirty()[(i, i)] > 1e-3)) {
            return c.dot(&regular.solve(&c));
        }
        let eigen = correlation().symmetric_eigen();
        let along = eigen.eigenvectors.tr_mul(&c);
        let parts = along.iter().zip(&eigen.eigenvalues);
        parts.filter(|&(_, &value)| value > VANISHED).map(|(c, value)| c * c / value).sum()
    }
}
