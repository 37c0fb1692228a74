//! Why a transform is refused.

use std::fmt;

use crate::Backend;

/// Why a transform was refused. The values are then untouched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A length is not a power of two.
    NotPowerOfTwo {
        /// The length given.
        len: usize,
    },
    /// A vector, or the side of a matrix to transform, does not have the plan's length.
    LengthMismatch {
        /// The plan's length.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A batch ends in the middle of a vector.
    IncompleteBatch {
        /// The plan's length.
        vector_len: usize,
        /// The number of values in the batch.
        batch_len: usize,
    },
    /// A stride is so short that rows or columns would overlap.
    StrideTooShort {
        /// The stride given.
        stride: usize,
        /// The length of a row (row-major) or of a column (column-major).
        needed: usize,
    },
    /// A slice ends before the matrix does.
    SliceTooShort {
        /// The slice's length.
        len: usize,
        /// The length that the shape and the stride call for, saturating.
        needed: usize,
    },
    /// A view of a matrix is neither row-major nor column-major.
    UnsupportedStrides {
        /// The distance from an entry to the one below it.
        row_stride: isize,
        /// The distance from an entry to the one on its right.
        column_stride: isize,
    },
    /// This CPU lacks the instructions of a back end.
    BackendUnavailable(Backend),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPowerOfTwo { len } => write!(
                f,
                "the length {len} is not a power of two; give one value for each of the 2^d subsets"
            ),
            Self::LengthMismatch { expected, found } => {
                write!(f, "the plan is for length {expected}, but was given length {found}")
            }
            Self::IncompleteBatch { vector_len, batch_len } => write!(
                f,
                "a batch of {batch_len} values ends inside a vector; give a multiple of {vector_len}"
            ),
            Self::StrideTooShort { stride, needed } => {
                write!(
                    f,
                    "a stride of {stride} makes entries overlap; it must be at least {needed}"
                )
            }
            Self::SliceTooShort { len, needed } => {
                write!(f, "the slice has {len} values, but this shape and stride need {needed}")
            }
            Self::UnsupportedStrides { row_stride, column_stride } => write!(
                f,
                "the strides ({row_stride}, {column_stride}) are neither row-major nor \
                 column-major; copy the view into a matrix of its own"
            ),
            Self::BackendUnavailable(backend) => write!(
                f,
                "this CPU cannot run the {backend} back end; choose one of `Backend::available()`"
            ),
        }
    }
}

impl std::error::Error for Error {}
