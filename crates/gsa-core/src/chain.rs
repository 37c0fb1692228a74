//! Mazo & Tournier's chain from total indices to Shapley effects: τ* = Lτ, σ* = M*τ*, θ = N*σ*.

use crate::operator::expect_len;
use crate::subset::dualise;
use crate::{Operator, ShapeError, Subset};

/// L: closed indices from total ones, τ*(A) = τ(D) − τ(D∖A).
#[derive(Clone, Copy, Debug)]
pub struct TotalToClosed {
    subsets: usize,
}

/// M*: Sobol terms from closed indices, the d-fold Kronecker power of `[[1, 0], [−1, 1]]`.
#[derive(Clone, Copy, Debug)]
pub struct ClosedToSobol {
    subsets: usize,
}

/// N*: Shapley effects from Sobol terms, each shared equally among its members.
#[derive(Clone, Copy, Debug)]
pub struct SobolToShapley {
    subsets: usize,
}

fn subset_count(factors: usize) -> Result<usize, ShapeError> {
    let count = u32::try_from(factors).ok().and_then(|d| 1usize.checked_shl(d));
    count.ok_or(ShapeError::TooManyFactors { factors })
}

fn copy_checked(len: usize, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
    expect_len(len, x.len())?;
    expect_len(len, out.len())?;
    out.copy_from_slice(x);
    Ok(())
}

impl TotalToClosed {
    /// L for so many `factors`.
    ///
    /// # Errors
    ///
    /// If 2^`factors` does not fit a word.
    pub fn new(factors: usize) -> Result<Self, ShapeError> {
        Ok(Self { subsets: subset_count(factors)? })
    }
}

impl Operator for TotalToClosed {
    fn shape(&self) -> (usize, usize) {
        (self.subsets, self.subsets)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        copy_checked(self.subsets, x, out)?;
        dualise(out);
        Ok(())
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        copy_checked(self.subsets, x, out)?;
        out.iter_mut().for_each(|value| *value = -*value);
        out[0] = x[1..].iter().sum();
        out.reverse();
        Ok(())
    }

    fn two_sided(&self, mut matrix: Vec<f64>) -> Result<Vec<f64>, ShapeError> {
        expect_len(self.subsets.saturating_mul(self.subsets), matrix.len())?;
        matrix.reverse();
        let whole = matrix[..self.subsets].to_vec();
        for line in matrix.chunks_exact_mut(self.subsets) {
            let edge = whole[0] - line[0];
            line.iter_mut().zip(&whole).for_each(|(value, top)| *value = edge - (top - *value));
        }
        Ok(matrix)
    }
}

impl ClosedToSobol {
    /// M* for so many `factors`.
    ///
    /// # Errors
    ///
    /// If 2^`factors` does not fit a word.
    pub fn new(factors: usize) -> Result<Self, ShapeError> {
        Ok(Self { subsets: subset_count(factors)? })
    }
}

impl Operator for ClosedToSobol {
    fn shape(&self) -> (usize, usize) {
        (self.subsets, self.subsets)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        copy_checked(self.subsets, x, out)?;
        mobius_kernel::mobius(out).map_err(|_| ShapeError::NotPowerOfTwo { len: x.len() })
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        copy_checked(self.subsets, x, out)?;
        mobius_kernel::superset_mobius(out).map_err(|_| ShapeError::NotPowerOfTwo { len: x.len() })
    }

    /// The extended transform, in d·4^d steps: M*·T·M*ᵀ is M* ⊗ M* applied to T's entries.
    fn two_sided(&self, mut matrix: Vec<f64>) -> Result<Vec<f64>, ShapeError> {
        let len = matrix.len();
        expect_len(self.subsets.saturating_mul(self.subsets), len)?;
        mobius_kernel::mobius(&mut matrix).map_err(|_| ShapeError::NotPowerOfTwo { len })?;
        Ok(matrix)
    }
}

impl SobolToShapley {
    /// N* for so many `factors`.
    ///
    /// # Errors
    ///
    /// If 2^`factors` does not fit a word.
    pub fn new(factors: usize) -> Result<Self, ShapeError> {
        Ok(Self { subsets: subset_count(factors)? })
    }
}

impl Operator for SobolToShapley {
    fn shape(&self) -> (usize, usize) {
        (self.subsets.ilog2() as usize, self.subsets)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        expect_len(self.subsets, x.len())?;
        expect_len(self.shape().0, out.len())?;
        let portion = |(bits, term): (usize, &f64)| term / f64::from(bits.count_ones().max(1));
        let mut portions: Vec<f64> = x.iter().enumerate().map(portion).collect();
        // The upper half holds the highest factor. Folding it down removes that factor, so the
        // whole costs 2^d steps and not d·2^d.
        for (factor, effect) in out.iter_mut().enumerate().rev() {
            let (without, with) = portions[..2 << factor].split_at_mut(1 << factor);
            *effect = with.iter().sum();
            without.iter_mut().zip(with).for_each(|(low, high)| *low += *high);
        }
        Ok(())
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        expect_len(self.shape().0, x.len())?;
        expect_len(self.subsets, out.len())?;
        for (bits, value) in out.iter_mut().enumerate() {
            let subset = Subset::from_bits(bits);
            *value = subset.members().map(|j| x[j]).sum::<f64>() / subset.len().max(1) as f64;
        }
        Ok(())
    }
}
