//! Subsets of a few factors, and functions on all of them.

use std::ops::{Index, IndexMut};

use crate::ShapeError;

/// A set of factors, as the bits of a word: factor `i`, counted from 0, is bit `i`.
///
/// This is the position of a set in a [`SetFunction`]. Designs that work with more factors than a
/// word has bits name their sets by lists instead; see [`Sets`](crate::Sets).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subset(usize);

impl Subset {
    /// The subset with these bits.
    pub const fn from_bits(bits: usize) -> Self {
        Self(bits)
    }

    /// The subset of these `members`, or `None` if one of them is not below the word size.
    pub fn of(members: &[usize]) -> Option<Self> {
        let bit = |member: usize| 1usize.checked_shl(member.try_into().ok()?);
        members.iter().try_fold(0, |bits, &member| Some(bits | bit(member)?)).map(Self)
    }

    /// The subset's bits.
    pub const fn bits(self) -> usize {
        self.0
    }

    /// How many members it has.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether it has no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its members, in rising order.
    pub fn members(self) -> impl Iterator<Item = usize> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(lowest)
        })
    }
}

/// One number for each of the 2^d subsets of d factors.
///
/// ```
/// use gsa_core::{SetFunction, Subset};
///
/// let closed = SetFunction::new(vec![0.0, 1.0, 2.0, 4.0])?;
/// let sobol = closed.mobius();
/// assert_eq!(sobol[Subset::from_bits(0b11)], 1.0);
/// # Ok::<(), gsa_core::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SetFunction(Vec<f64>);

impl SetFunction {
    /// The function whose value at a subset stands at the position of its bits.
    ///
    /// # Errors
    ///
    /// If the number of values is not a power of two.
    pub fn new(values: Vec<f64>) -> Result<Self, ShapeError> {
        match values.len() {
            len if len.is_power_of_two() => Ok(Self(values)),
            len => Err(ShapeError::NotPowerOfTwo { len }),
        }
    }

    /// The number d of factors.
    pub fn factor_count(&self) -> usize {
        self.0.len().ilog2() as usize
    }

    /// The values, in the order of their subsets' bits.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// Gives up the values.
    pub fn into_values(self) -> Vec<f64> {
        self.0
    }

    /// Replaces each value by `f(subset, value)`.
    #[must_use]
    pub fn map(mut self, f: impl Fn(Subset, f64) -> f64) -> Self {
        for (bits, value) in self.0.iter_mut().enumerate() {
            *value = f(Subset(bits), *value);
        }
        self
    }

    /// A ↦ Σ f(B) over B ⊆ A: closed indices from Sobol terms.
    #[must_use]
    pub fn zeta(self) -> Self {
        self.transformed(mobius_kernel::zeta)
    }

    /// The inverse of [`zeta`](Self::zeta): Sobol terms from closed indices.
    #[must_use]
    pub fn mobius(self) -> Self {
        self.transformed(mobius_kernel::mobius)
    }

    /// A ↦ Σ f(B) over B ⊇ A: superset importances from Sobol terms.
    #[must_use]
    pub fn superset_zeta(self) -> Self {
        self.transformed(mobius_kernel::superset_zeta)
    }

    /// The inverse of [`superset_zeta`](Self::superset_zeta).
    #[must_use]
    pub fn superset_mobius(self) -> Self {
        self.transformed(mobius_kernel::superset_mobius)
    }

    /// A ↦ f(D) − f(D∖A): closed indices from totals, and totals from closed indices.
    #[must_use]
    pub fn dual(mut self) -> Self {
        dualise(&mut self.0);
        self
    }

    fn transformed(mut self, transform: Transform) -> Self {
        transform(&mut self.0).expect("a set function has 2^d values");
        self
    }
}

type Transform = fn(&mut [f64]) -> Result<(), mobius_kernel::Error>;

/// Complementing every subset reverses their order.
pub(crate) fn dualise(values: &mut [f64]) {
    values.reverse();
    let whole = values[0];
    values.iter_mut().for_each(|value| *value = whole - *value);
}

impl Index<Subset> for SetFunction {
    type Output = f64;

    fn index(&self, subset: Subset) -> &f64 {
        &self.0[subset.0]
    }
}

impl IndexMut<Subset> for SetFunction {
    fn index_mut(&mut self, subset: Subset) -> &mut f64 {
        &mut self.0[subset.0]
    }
}
