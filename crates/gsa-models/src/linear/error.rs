//! Why exact indices cannot be given.

/// Why a linear Gaussian model, a table of variances or a list of blocks was refused.
///
/// Fields count inputs from 0; messages count rows, columns and inputs from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LinearError {
    /// The covariance does not have a row and a column for each coefficient.
    #[error(
        "{coefficients} coefficients need a covariance of {coefficients} rows and {coefficients} \
         columns, but it has {entries} entries"
    )]
    SizeMismatch {
        /// The number of coefficients.
        coefficients: usize,
        /// The number of entries of the covariance.
        entries: usize,
    },
    /// A coefficient is NaN or infinite.
    #[error("coefficient {} is not a finite number", input + 1)]
    NonFiniteCoefficient {
        /// Its position.
        input: usize,
    },
    /// An entry of the covariance is NaN or infinite.
    #[error("the covariance in row {}, column {} is not a finite number", row + 1, column + 1)]
    NonFiniteCovariance {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// An entry of the covariance differs from its mirror image by more than rounding.
    #[error(
        "the covariance is not symmetric: row {0}, column {1} holds {upper:?}, but row {1}, \
         column {0} holds {lower:?}",
        row + 1,
        column + 1
    )]
    Unsymmetric {
        /// The smaller of the two inputs.
        row: usize,
        /// The larger of the two inputs.
        column: usize,
        /// The entry above the diagonal.
        upper: f64,
        /// The entry below the diagonal.
        lower: f64,
    },
    /// The matrix is not positive semi-definite, so it is no covariance.
    #[error(
        "the covariance is not positive semi-definite: its smallest eigenvalue is \
         {smallest_eigenvalue:.3e}. Check that the correlations agree with each other; if the \
         matrix was rounded, give more digits"
    )]
    Indefinite {
        /// The smallest eigenvalue of the matrix as given.
        smallest_eigenvalue: f64,
    },
    /// The output is constant.
    #[error("the output has no variance, so there is nothing to share among the inputs")]
    NoVariance,
    /// The variance of the output overflows or underflows.
    #[error("the output's variance is beyond the range of a double: rescale the coefficients")]
    VarianceOutOfRange,
    /// Too many inputs depend on each other.
    #[error(
        "input {} is in a group of {inputs} dependent inputs, and exact indices allow {limit}: set \
         negligible covariances to 0 to split it, or estimate with the permutation design",
        first + 1
    )]
    GroupTooLarge {
        /// The group's first input.
        first: usize,
        /// The group's size.
        inputs: usize,
        /// The largest size allowed.
        limit: usize,
    },
    /// A list of all subsets, or all orders, of the inputs would be too long.
    #[error(
        "{inputs} inputs are too many to list exhaustively, and the limit is {limit}: the Shapley \
         effects of a linear Gaussian model need no such list"
    )]
    TooManyToList {
        /// The number of inputs.
        inputs: usize,
        /// The largest number allowed.
        limit: usize,
    },
    /// A set holds an input that the model does not have.
    #[error("there is no input {}: the model has {count}", input.saturating_add(1))]
    UnknownInput {
        /// The input asked for.
        input: usize,
        /// The number of inputs.
        count: usize,
    },
    /// A variance is negative, NaN or infinite.
    #[error("the variance at position {position} of the list is {value:?}")]
    InvalidVariance {
        /// Its position, from 0.
        position: usize,
        /// Its value.
        value: f64,
    },
    /// An input is in two blocks, or twice in one.
    #[error("input {} is listed twice: each input belongs to one block", input + 1)]
    RepeatedInput {
        /// The input.
        input: usize,
    },
    /// The indices of the blocks do not fit the blocks.
    #[error("the indices at position {block} of the list do not fit the block at that position")]
    BlockMismatch {
        /// The position, from 0.
        block: usize,
    },
    /// An estimate was asked for from no sample.
    #[error("an estimate needs at least one permutation")]
    NoPermutation,
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
}

pub(super) fn check_listable(inputs: usize, limit: usize) -> Result<(), LinearError> {
    if inputs > limit { Err(LinearError::TooManyToList { inputs, limit }) } else { Ok(()) }
}

pub(super) fn check_known(set: &[usize], count: usize) -> Result<(), LinearError> {
    match set.iter().find(|&&input| input >= count) {
        Some(&input) => Err(LinearError::UnknownInput { input, count }),
        None => Ok(()),
    }
}
