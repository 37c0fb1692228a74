//! Inputs that depend on each other and on no others.

use gsa_core::SetFunction;

use super::error::check_listable;
use super::vectors::{Vectors, dot};
use super::walk::Walk;
use super::{LinearError, MAX_SOBOL_INPUTS, MAX_TABLE_INPUTS};

/// A standard deviation this small, beside the terms that it is the sum of, is their rounding.
const CANCELLED: f64 = 1e-12;

/// Inputs of a [`LinearGaussian`](super::LinearGaussian) that are independent of all the others.
///
/// In its set functions, bit `k` stands for `inputs()[k]`.
#[derive(Clone, Debug)]
pub struct Group {
    inputs: Vec<usize>,
    /// Its part of the output is scaled to variance 1, unless it has none.
    pub(super) vectors: Vectors,
    pub(super) sd: f64,
    pub(super) share: f64,
}

impl Group {
    /// From standardised inputs, as `vectors`, and their `coefficients`.
    pub(super) fn new(inputs: Vec<usize>, vectors: Vec<Vec<f64>>, coefficients: &[f64]) -> Self {
        // Scaled first, so that no square overflows or underflows.
        let scale = coefficients.iter().fold(f64::MIN_POSITIVE, |max, c| max.max(c.abs()));
        let mut output = vec![0.0; inputs.len()];
        for (vector, coefficient) in vectors.iter().zip(coefficients) {
            output.iter_mut().zip(vector).for_each(|(y, x)| *y += coefficient / scale * x);
        }
        let length = dot(&output, &output).sqrt();
        let length = if length < CANCELLED { 0.0 } else { length };
        output.iter_mut().for_each(|y| *y = if length == 0.0 { 0.0 } else { *y / length });
        let vectors = Vectors { inputs: vectors, output };
        Self { inputs, vectors, sd: scale * length, share: 0.0 }
    }

    /// Its inputs, in rising order.
    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    /// Its share of the variance of the output.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The Sobol term of each subset of the group, as a share of the whole output's variance.
    /// Terms can be negative. A set that reaches into two groups has the term 0.
    ///
    /// # Errors
    ///
    /// If the group has more than [`MAX_SOBOL_INPUTS`] inputs.
    pub fn sobol(&self) -> Result<SetFunction, LinearError> {
        check_listable(self.inputs.len(), MAX_SOBOL_INPUTS)?;
        let left = table(&self.vectors, self.share);
        let whole = left.values()[0];
        Ok(left.map(|_, left| whole - left).mobius())
    }

    /// The variance of the group's part of the output, given each subset of the group.
    ///
    /// # Errors
    ///
    /// If the group has more than [`MAX_TABLE_INPUTS`] inputs.
    pub fn conditional_variances(&self) -> Result<SetFunction, LinearError> {
        check_listable(self.inputs.len(), MAX_TABLE_INPUTS)?;
        Ok(table(&self.vectors, self.sd * self.sd))
    }
}

/// The variance given each subset, times `scale`.
pub(super) fn table(vectors: &Vectors, scale: f64) -> SetFunction {
    let table = SetFunction::new(Walk::new(vectors).table()).expect("a walk has 2^p leaves");
    table.map(|_, variance| scale * variance)
}
