//! A transform with its length, back end and threads settled.

use crate::dispatch::Job;
use crate::panel::Panel;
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
    /// Always one that this CPU has.
    backend: Backend,
    parallel: bool,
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
        Ok(Self { transform, levels: len.ilog2(), backend: Backend::best(), parallel: false })
    }

    /// Forces a back end.
    ///
    /// # Errors
    /// [`Error::BackendUnavailable`] if this CPU cannot run it.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        if !backend.is_available() {
            return Err(Error::BackendUnavailable(backend));
        }
        Ok(Self { backend, ..self })
    }

    /// Shares large vectors, batches and matrices among the threads of the current rayon pool.
    /// The result has the same bits. Needs the `rayon` feature.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(self) -> Self {
        Self { parallel: true, ..self }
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
        self.run(Panel::dense(values, vector_len), true, false);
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
        self.run(matrix.panel, along, across);
        Ok(())
    }

    #[inline]
    fn check(&self, found: usize) -> Result<(), Error> {
        let expected = 1 << self.levels;
        if found == expected { Ok(()) } else { Err(Error::LengthMismatch { expected, found }) }
    }

    #[inline]
    fn run(&self, panel: Panel<'_, T>, along: bool, across: bool) {
        let Self { transform, levels, backend, parallel } = *self;
        let (along, across) = (if along { levels } else { 0 }, if across { levels } else { 0 });
        // SAFETY: both constructors see to it that the CPU has the back end.
        unsafe { T::run(&transform, panel, Job { along, across, backend, parallel }) }
    }
}
