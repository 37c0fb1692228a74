//! The designs: which runs make a row, and the rule from their outputs to indices.
//!
//! y\[A\] is the output at X with the factors in A taken from X′, and D is the set of all factors.
//!
//! | Design | Runs a row | Gives |
//! |---|---|---|
//! | [`Full`] | 2^d | every index |
//! | [`Pairs`] | d(d + 1)/2 + 2 | first order, total, second order, total interaction (Liu–Owen) |
//! | [`Saltelli`] | 2d + 2 | first order, total, second order, total interaction (pick-freeze) |
//! | [`Radial`] | d + 2 | first order, total, total interaction (pick-freeze) |
//! | [`Permutation`] | d + 1 | Shapley effects |
//! | [`SmallClosed`] | 3 or 4 | the closed index of one set |
//! | [`Superset`] | 2^k + 1 | the superset importance of one set of k factors |
//!
//! The feature `fourier` adds `Fast`, `RbdFast` and `Fixing`.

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

pub use crate::chance::Chance;
use crate::{Error, Inputs};

/// The most factors for which indices of pairs are estimated.
pub const MAX_PAIR_FACTORS: usize = 500;

/// Which pairs of a row's runs are compared, where a design offers the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// Every valid pair, which lowers the variance at no cost in runs. It needs independent factors.
    #[default]
    Symmetric,
    /// Each run with the row's first, as in the papers.
    Jansen,
}

fn check_factors(factors: usize) -> Result<(), Error> {
    if factors == 0 {
        return Err(Error::NoFactors);
    }
    Error::check_limit("the number of factors", Inputs::MAX, factors, "group some inputs")
}

/// A `known` function's indices of one kind, as the design lists them; none if it does not.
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

/// Adds `weight · left[i] · right[j]` to the sum of each pair i < j, if there are such sums.
fn add_pair_products(mut sums: &mut [f64], weight: f64, left: &[f64], right: &[f64]) {
    for (i, left) in left.iter().enumerate() {
        let (right, left) = (&right[i + 1..], weight * left);
        let Some(line) = sums.split_off_mut(..right.len()) else { return };
        line.iter_mut().zip(right).for_each(|(sum, right)| *sum += left * right);
    }
}
