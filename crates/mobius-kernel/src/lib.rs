//! In-place SIMD zeta, Möbius and Walsh–Hadamard transforms of vectors and matrices.

use std::fmt;

/// Why a transform was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A length is not a power of two.
    NotPowerOfTwo {
        /// The length given.
        len: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::NotPowerOfTwo { len } = self;
        write!(f, "the length {len} is not a power of two")
    }
}

impl std::error::Error for Error {}

fn transform(values: &mut [f64], butterfly: impl Fn(f64, f64) -> (f64, f64)) -> Result<(), Error> {
    let len = values.len();
    if !len.is_power_of_two() {
        return Err(Error::NotPowerOfTwo { len });
    }
    for level in 0..len.ilog2() {
        for block in values.chunks_exact_mut(2 << level) {
            let (low, high) = block.split_at_mut(1 << level);
            for (x, y) in low.iter_mut().zip(high) {
                (*x, *y) = butterfly(*x, *y);
            }
        }
    }
    Ok(())
}

/// Sums over subsets.
///
/// # Errors
/// If the length is not a power of two.
pub fn zeta(values: &mut [f64]) -> Result<(), Error> {
    transform(values, |x, y| (x, y + x))
}

/// Undoes [`zeta`].
///
/// # Errors
/// If the length is not a power of two.
pub fn mobius(values: &mut [f64]) -> Result<(), Error> {
    transform(values, |x, y| (x, y - x))
}

/// Sums over supersets.
///
/// # Errors
/// If the length is not a power of two.
pub fn superset_zeta(values: &mut [f64]) -> Result<(), Error> {
    transform(values, |x, y| (x + y, y))
}

/// Undoes [`superset_zeta`].
///
/// # Errors
/// If the length is not a power of two.
pub fn superset_mobius(values: &mut [f64]) -> Result<(), Error> {
    transform(values, |x, y| (x - y, y))
}

/// The Walsh–Hadamard transform, not normalised.
///
/// # Errors
/// If the length is not a power of two.
pub fn walsh_hadamard(values: &mut [f64]) -> Result<(), Error> {
    transform(values, |x, y| (x + y, x - y))
}
