//! Linear maps that are applied without building their matrices.

/// A vector or matrix of the wrong size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A set function needs one value for each subset.
    #[error("a set function has 2^d values, but {len} is not a power of two")]
    NotPowerOfTwo {
        /// The number of values given.
        len: usize,
    },
    /// The operator's shape calls for another length.
    #[error("the operator needs {expected} values, but got {found}")]
    Mismatch {
        /// The length that fits.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The subsets of so many factors cannot be counted in a word.
    #[error("an operator on the subsets of {factors} factors is too large")]
    TooManyFactors {
        /// The number of factors asked for.
        factors: usize,
    },
}

pub(crate) fn expect_len(expected: usize, found: usize) -> Result<(), ShapeError> {
    if expected == found { Ok(()) } else { Err(ShapeError::Mismatch { expected, found }) }
}

/// A matrix A known by what it does to vectors.
pub trait Operator {
    /// The matrix's height and width.
    fn shape(&self) -> (usize, usize);

    /// Sets `out` to A·`x`.
    ///
    /// # Errors
    ///
    /// If the lengths do not fit the shape.
    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError>;

    /// Sets `out` to Aᵀ·`x`.
    ///
    /// # Errors
    ///
    /// If the lengths do not fit the shape.
    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError>;

    /// Returns A·`x`.
    ///
    /// # Errors
    ///
    /// If the length of `x` is not the width.
    fn times(&self, x: &[f64]) -> Result<Vec<f64>, ShapeError> {
        expect_len(self.shape().1, x.len())?;
        let mut out = vec![0.0; self.shape().0];
        self.apply(x, &mut out)?;
        Ok(out)
    }

    /// Turns the square matrix T into A·T·Aᵀ: the covariance of A·x from that of x.
    ///
    /// The result has the storage order of `matrix`, whichever it is, and reuses its memory where
    /// the operator can.
    ///
    /// # Errors
    ///
    /// If `matrix` does not have width × width values.
    fn two_sided(&self, matrix: Vec<f64>) -> Result<Vec<f64>, ShapeError> {
        let (height, width) = self.shape();
        expect_len(width.saturating_mul(width), matrix.len())?;
        // Applying A to each line and transposing, twice over, gives A·T·Aᵀ.
        let half = |matrix: Vec<f64>, lines: usize| {
            let (mut image, mut out) = (vec![0.0; height], vec![0.0; height * lines]);
            for line in 0..lines {
                self.apply(&matrix[line * width..][..width], &mut image)?;
                out.iter_mut().skip(line).step_by(lines).zip(&image).for_each(|(o, v)| *o = *v);
            }
            Ok(out)
        };
        half(half(matrix, width)?, height)
    }

    /// The operator Aᵀ.
    fn transpose(self) -> Transpose<Self>
    where
        Self: Sized,
    {
        Transpose(self)
    }

    /// The operator that applies `self` and then `next`: the product `next`·A.
    fn then<Next: Operator>(self, next: Next) -> Then<Self, Next>
    where
        Self: Sized,
    {
        Then(self, next)
    }
}

/// See [`Operator::transpose`].
#[derive(Clone, Copy, Debug)]
pub struct Transpose<A>(A);

impl<A: Operator> Operator for Transpose<A> {
    fn shape(&self) -> (usize, usize) {
        let (height, width) = self.0.shape();
        (width, height)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        self.0.apply_transpose(x, out)
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        self.0.apply(x, out)
    }
}

/// See [`Operator::then`].
#[derive(Clone, Copy, Debug)]
pub struct Then<A, B>(A, B);

impl<A: Operator, B: Operator> Operator for Then<A, B> {
    fn shape(&self) -> (usize, usize) {
        (self.1.shape().0, self.0.shape().1)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        self.1.apply(&self.0.times(x)?, out)
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        let mut between = vec![0.0; self.1.shape().1];
        self.1.apply_transpose(x, &mut between)?;
        self.0.apply_transpose(&between, out)
    }

    fn two_sided(&self, matrix: Vec<f64>) -> Result<Vec<f64>, ShapeError> {
        self.1.two_sided(self.0.two_sided(matrix)?)
    }
}
