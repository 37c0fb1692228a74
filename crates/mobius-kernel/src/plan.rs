//! A transform with its length, back end and threads settled.

use crate::dispatch::Engine;
use crate::{Backend, Element, Error, Layout, MatrixMut, Side, Transform};

/// A transform of one length, checked once and applied to any number of vectors and matrices.
///
/// A plan holds no buffer: it is cheap to make, to copy and to share between threads.
///
/// ```
/// use mobius_kernel::{Plan, Transform};
///
/// let plan = Plan::new(Transform::Mobius, 4)?;
/// let mut two_vectors = [0, 1, 2, 7, 5, 5, 5, 5];
/// plan.apply_batch(&mut two_vectors)?;
/// assert_eq!(two_vectors, [0, 1, 2, 4, 5, 0, 0, 0]);
/// # Ok::<(), mobius_kernel::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Plan<T> {
    transform: Transform<T>,
    levels: u32,
    engine: Engine,
}

impl<T: Element> Plan<T> {
    /// Plans `transform` for vectors of `len` values, on one thread with the best back end.
    ///
    /// # Errors
    /// [`Error::NotPowerOfTwo`] unless `len` is 1, 2, 4, …
    #[inline]
    pub fn new(transform: Transform<T>, len: usize) -> Result<Self, Error> {
        if !len.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { len });
        }
        Ok(Self { transform, levels: len.ilog2(), engine: Engine::best() })
    }

    /// Forces a back end.
    ///
    /// # Errors
    /// [`Error::BackendUnavailable`] if this CPU cannot run it.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        let engine = self.engine.with_backend(backend).ok_or(Error::BackendUnavailable(backend))?;
        Ok(Self { engine, ..self })
    }

    /// Shares large vectors, batches and matrices among the threads of the current rayon pool.
    /// The result has the same bits. Needs the `rayon` feature.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(mut self) -> Self {
        self.engine.parallel = true;
        self
    }

    /// Transforms one vector in place.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless `values` has the plan's length.
    #[inline]
    pub fn apply(&self, values: &mut [T]) -> Result<(), Error> {
        self.check(values.len())?;
        self.apply_batch(values)
    }

    /// Transforms each of the vectors that lie end to end in `values`.
    ///
    /// # Errors
    /// [`Error::IncompleteBatch`] unless the length is a multiple of the plan's.
    #[inline]
    pub fn apply_batch(&self, values: &mut [T]) -> Result<(), Error> {
        let vector_len = 1 << self.levels;
        if !values.len().is_multiple_of(vector_len) {
            return Err(Error::IncompleteBatch { vector_len, batch_len: values.len() });
        }
        T::vectors(self.engine, &self.transform, values, self.levels);
        Ok(())
    }

    /// Multiplies a matrix by the transform in place. A side that is not transformed may have
    /// any length.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless the columns (from the left), the rows (from the right) or
    /// both have the plan's length.
    pub fn apply_matrix(&self, matrix: MatrixMut<'_, T>, side: Side) -> Result<(), Error> {
        let (along, across) = match (side, matrix.layout) {
            (Side::Both, _) => (true, true),
            (Side::Left, Layout::ColumnMajor) | (Side::Right, Layout::RowMajor) => (true, false),
            (Side::Left, Layout::RowMajor) | (Side::Right, Layout::ColumnMajor) => (false, true),
        };
        if along {
            self.check(matrix.panel.width())?;
        }
        if across {
            self.check(matrix.panel.lines())?;
        }
        let levels = (u32::from(along) * self.levels, u32::from(across) * self.levels);
        T::panel(self.engine, &self.transform, matrix.panel, levels);
        Ok(())
    }

    #[inline]
    fn check(&self, found: usize) -> Result<(), Error> {
        let expected = 1 << self.levels;
        if found == expected { Ok(()) } else { Err(Error::LengthMismatch { expected, found }) }
    }
}
