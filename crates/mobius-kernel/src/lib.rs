#![doc = include_str!("guide.md")]
#![allow(unsafe_code, reason = "SIMD instructions and strided memory")]

mod backend;
mod butterfly;
mod dispatch;
mod element;
mod error;
mod matrix;
mod panel;
mod pass;
mod plan;
mod prefetch;
mod schedule;
mod simd;
mod tile;
mod transform;
mod tuning;

pub use backend::Backend;
pub use element::Element;
pub use error::Error;
pub use matrix::{Layout, MatrixMut, Side};
pub use plan::Plan;
pub use transform::Transform;

/// Sums over subsets: entry `A` becomes the sum of the entries `B ⊆ A`.
///
/// ```
/// let mut values = [1, 2, 3, 4];
/// mobius_kernel::zeta(&mut values)?;
/// assert_eq!(values, [1, 3, 4, 10]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotPowerOfTwo`] unless the length is 1, 2, 4, …
#[inline]
pub fn zeta<T: Element>(values: &mut [T]) -> Result<(), Error> {
    Plan::new(Transform::Zeta, values.len())?.apply(values)
}

/// Undoes [`zeta`]: entry `A` becomes the sum of the entries `B ⊆ A`, with signs `(−1)^|A∖B|`.
///
/// ```
/// let mut values = [1, 3, 4, 10];
/// mobius_kernel::mobius(&mut values)?;
/// assert_eq!(values, [1, 2, 3, 4]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotPowerOfTwo`] unless the length is 1, 2, 4, …
#[inline]
pub fn mobius<T: Element>(values: &mut [T]) -> Result<(), Error> {
    Plan::new(Transform::Mobius, values.len())?.apply(values)
}

/// Sums over supersets: entry `A` becomes the sum of the entries `B ⊇ A`.
///
/// ```
/// let mut values = [1, 2, 3, 4];
/// mobius_kernel::superset_zeta(&mut values)?;
/// assert_eq!(values, [10, 6, 7, 4]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotPowerOfTwo`] unless the length is 1, 2, 4, …
#[inline]
pub fn superset_zeta<T: Element>(values: &mut [T]) -> Result<(), Error> {
    Plan::new(Transform::SupersetZeta, values.len())?.apply(values)
}

/// Undoes [`superset_zeta`]: entry `A` becomes the sum of the entries `B ⊇ A`, with signs
/// `(−1)^|B∖A|`.
///
/// ```
/// let mut values = [10, 6, 7, 4];
/// mobius_kernel::superset_mobius(&mut values)?;
/// assert_eq!(values, [1, 2, 3, 4]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotPowerOfTwo`] unless the length is 1, 2, 4, …
#[inline]
pub fn superset_mobius<T: Element>(values: &mut [T]) -> Result<(), Error> {
    Plan::new(Transform::SupersetMobius, values.len())?.apply(values)
}

/// The Walsh–Hadamard transform in natural order: entry `A` becomes the sum of all entries `B`,
/// with signs `(−1)^|A∩B|`. It is not normalised: applied twice, it multiplies by the length.
///
/// ```
/// let mut values = [1, 2, 3, 4];
/// mobius_kernel::walsh_hadamard(&mut values)?;
/// assert_eq!(values, [10, -2, -4, 0]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotPowerOfTwo`] unless the length is 1, 2, 4, …
#[inline]
pub fn walsh_hadamard<T: Element>(values: &mut [T]) -> Result<(), Error> {
    Plan::new(Transform::WalshHadamard, values.len())?.apply(values)
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
