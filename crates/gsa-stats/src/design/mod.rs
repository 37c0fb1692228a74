//! The designs: which runs make a row, and how their outputs become indices.
//!
//! A row starts from two independent draws X and X′ of all d factors. Its runs are mixtures of the
//! two, which is known as *pick-freeze*. y\[A\] is the output at X with the factors in A taken from
//! X′, and D is the set of all factors. So y\[∅\] is the output at X, and y\[D\] that at X′. Each
//! formula below is one row's estimate in variance units; an index is its mean over the rows.
//!
//! | Design | Runs a row | Gives | Choose it for |
//! |---|---|---|---|
//! | [`Full`] | 2^d | every index of every set | few factors, or a fast model |
//! | [`Pairs`] | d(d + 1)/2 + 2 | first order, total, second order, total interaction | finding which pairs interact |
//! | [`Saltelli`] | 2d + 2 | the same, with less precise interactions | second order at a linear cost |
//! | [`Radial`] | d + 2 | first order, total, total interaction | ranking and fixing many factors |
//! | [`Permutation`] | d + 1 | Shapley effects | many factors, dependent ones too |
//! | [`SmallClosed`] | 3 or 4 | the closed index of one set | one small index |
//! | [`Superset`] | 2^k + 1 | the superset importance of one set of k factors | one interaction |
//!
//! The feature `fourier` adds `Fast`, `RbdFast` and `Fixing`, which use search curves instead.

#[cfg(feature = "fourier")]
mod fourier;
mod full;
mod one_set;
mod pairs;
mod permutation;
mod pooled;
mod radial;
mod saltelli;

#[cfg(feature = "fourier")]
pub use fourier::{CurveOptions, Fast, Fixing, RbdFast};
pub use full::Full;
use gsa_core::{Decomposition, Design, Index};
pub use one_set::{SmallClosed, Superset};
pub use pairs::Pairs;
pub use permutation::Permutation;
pub use radial::Radial;
pub use saltelli::Saltelli;

pub use crate::random::RandomStream;
/// Another name for [`RandomStream`].
pub use crate::random::RandomStream as Chance;
use crate::{Error, Inputs};

/// The most factors for which indices of pairs are estimated.
pub const MAX_PAIR_FACTORS: usize = 500;

/// Which pairs of a row's runs are compared, where a design offers the choice.
///
/// Both rest on one identity: if two runs differ exactly in the factors of A, half their squared
/// difference has the total index of A as its mean (Jansen 1999).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// Every such pair in the row, which lowers the variance at no cost in runs. Choose it unless
    /// factors are dependent.
    #[default]
    Symmetric,
    /// Each run with the row's first, as in the papers. It holds for dependent factors too.
    Jansen,
}

fn check_factors(factors: usize) -> Result<(), Error> {
    if factors == 0 {
        return Err(Error::NoFactors);
    }
    Error::check_limit("the number of factors", Inputs::MAX, factors, "group some inputs")
}

/// The indices of one kind of a `known` function, in the order of the design's list. They are empty
/// if the design has no such list.
fn listed(design: &dyn Design, known: &Decomposition, index: Index) -> Vec<f64> {
    design.gives(index).and_then(|(sets, _)| known.indices(index, &sets)).unwrap_or_default()
}

/// The pairs of factors, in the order of [`Sets::Pairs`](gsa_core::Sets::Pairs).
fn pairs(factors: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..factors).flat_map(move |i| (i + 1..factors).map(move |j| (i, j)))
}

/// The number of pairs whose indices are estimated: all, or past the limit none.
fn pair_count(factors: usize) -> usize {
    if factors <= MAX_PAIR_FACTORS { factors * (factors - 1) / 2 } else { 0 }
}

/// Adds `weight · left[i] · right[j]` to the sum of each pair i < j. `sums` is empty if there are
/// too many factors for pairs, and then nothing is added.
fn add_pair_products(mut sums: &mut [f64], weight: f64, left: &[f64], right: &[f64]) {
    for (i, left) in left.iter().enumerate() {
        let (right, left) = (&right[i + 1..], weight * left);
        let Some(line) = sums.split_off_mut(..right.len()) else { return };
        line.iter_mut().zip(right).for_each(|(sum, right)| *sum += left * right);
    }
}
