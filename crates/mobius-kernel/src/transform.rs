//! The transforms on offer.

/// The `d`-fold Kronecker power of a 2×2 matrix, which acts on vectors of `2^d` values.
///
/// Entry `A` of a vector belongs to the subset that holds `i` if bit `i` of `A` is set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Transform<T> {
    /// Sums over subsets: `[[1, 0], [1, 1]]`. See [`zeta`](crate::zeta).
    Zeta,
    /// The inverse of `Zeta`: `[[1, 0], [−1, 1]]`. See [`mobius`](crate::mobius).
    Mobius,
    /// Sums over supersets: `[[1, 1], [0, 1]]`, the transpose of `Zeta`.
    SupersetZeta,
    /// The inverse of `SupersetZeta`: `[[1, −1], [0, 1]]`, the transpose of `Mobius`.
    SupersetMobius,
    /// `[[1, 1], [1, −1]]`. See [`walsh_hadamard`](crate::walsh_hadamard).
    WalshHadamard,
    /// Any matrix, row by row: `[[a, b], [c, d]]` takes a pair `(x, y)` to `(ax + by, cx + dy)`.
    ///
    /// A zero coefficient gives a zero term even against an infinity or a NaN. The named
    /// transforms are faster, since they multiply nothing.
    Kronecker([[T; 2]; 2]),
}

impl<T: Copy> Transform<T> {
    /// The same transform, with its coefficients in another type.
    #[inline]
    pub(crate) fn map<U>(&self, convert: impl Fn(T) -> U) -> Transform<U> {
        match *self {
            Self::Zeta => Transform::Zeta,
            Self::Mobius => Transform::Mobius,
            Self::SupersetZeta => Transform::SupersetZeta,
            Self::SupersetMobius => Transform::SupersetMobius,
            Self::WalshHadamard => Transform::WalshHadamard,
            Self::Kronecker(matrix) => Transform::Kronecker(matrix.map(|row| row.map(&convert))),
        }
    }
}
