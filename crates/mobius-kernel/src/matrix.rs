//! Borrowed matrices, row-major or column-major.

use crate::Error;
use crate::panel::Panel;

/// The side from which a transform `K` multiplies a matrix `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// `K A`: transforms every column.
    Left,
    /// `A Kᵀ`: transforms every row.
    Right,
    /// `K A Kᵀ`, which takes the covariance matrix of `x` to that of `K x`.
    ///
    /// The direction that is adjacent in memory goes first, so the two layouts round differently.
    Both,
}

/// Which lines of a matrix are adjacent in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Row after row, as in C and NumPy.
    RowMajor,
    /// Column after column, as in faer, nalgebra and Fortran.
    ColumnMajor,
}

/// A matrix borrowed for [`Plan::apply_matrix`](crate::Plan::apply_matrix).
///
/// A nalgebra matrix goes in through `as_mut_slice`. With the `faer` feature, a `faer::MatMut`
/// converts with `try_into`. Nothing is copied.
#[derive(Debug)]
pub struct MatrixMut<'a, T> {
    pub(crate) panel: Panel<'a, T>,
    pub(crate) layout: Layout,
}

impl<'a, T> MatrixMut<'a, T> {
    /// Views the start of `values` as a matrix of shape `(rows, columns)` with no gaps.
    ///
    /// # Errors
    /// [`Error::SliceTooShort`] if the matrix does not fit.
    pub fn new(values: &'a mut [T], shape: (usize, usize), layout: Layout) -> Result<Self, Error> {
        Self::with_stride(values, shape, layout, layout.lines_and_width(shape).1)
    }

    /// Views `values` as a matrix whose rows (if row-major) or columns start `stride` apart.
    /// What lies between them is neither read nor written.
    ///
    /// # Errors
    /// [`Error::StrideTooShort`] if entries would overlap; [`Error::SliceTooShort`] if the matrix
    /// does not fit.
    pub fn with_stride(
        values: &'a mut [T],
        shape: (usize, usize),
        layout: Layout,
        stride: usize,
    ) -> Result<Self, Error> {
        let (lines, width) = layout.lines_and_width(shape);
        if stride < width {
            return Err(Error::StrideTooShort { stride, needed: width });
        }
        let needed = match (lines, width) {
            (0, _) | (_, 0) => 0,
            _ => (lines - 1).saturating_mul(stride).saturating_add(width),
        };
        if values.len() < needed {
            return Err(Error::SliceTooShort { len: values.len(), needed });
        }
        // SAFETY: the lines were just shown to be disjoint parts of the slice.
        let panel = unsafe { Panel::new(values.as_mut_ptr(), lines, width, stride) };
        Ok(Self { panel, layout })
    }

    /// Views the entries `start[i * strides.0 + j * strides.1]` as a matrix of shape
    /// `(rows, columns)`. This suits views, such as ndarray's, that do not own their gaps.
    ///
    /// # Errors
    /// [`Error::UnsupportedStrides`] unless one stride is 1 and the other steps over a whole row
    /// or column. The stride of a direction with a single entry does not matter.
    ///
    /// # Safety
    /// `start` must be aligned and not null. The entries must lie in one allocation, be
    /// initialised, and be read or written by nothing else during `'a`.
    pub unsafe fn from_raw_parts(
        start: *mut T,
        shape: (usize, usize),
        strides: (isize, isize),
    ) -> Result<Self, Error> {
        let (row_stride, column_stride) = strides;
        let candidates = [
            (Layout::ColumnMajor, row_stride, column_stride),
            (Layout::RowMajor, column_stride, row_stride),
        ];
        for (layout, step, stride) in candidates {
            let (lines, width) = layout.lines_and_width(shape);
            let is_empty = lines == 0 || width == 0;
            let stride = if is_empty || lines == 1 { width } else { stride.max(0).unsigned_abs() };
            if (is_empty || width == 1 || step == 1) && stride >= width {
                // SAFETY: the lines do not overlap, and the caller vouches for the rest.
                let panel = unsafe { Panel::new(start, lines, width, stride) };
                return Ok(Self { panel, layout });
            }
        }
        Err(Error::UnsupportedStrides { row_stride, column_stride })
    }
}

impl Layout {
    fn lines_and_width(self, (rows, columns): (usize, usize)) -> (usize, usize) {
        match self {
            Self::RowMajor => (rows, columns),
            Self::ColumnMajor => (columns, rows),
        }
    }
}

/// Fails with [`Error::UnsupportedStrides`] on a view that is reversed or skips entries both ways.
#[cfg(feature = "faer")]
impl<'a, T> TryFrom<faer::MatMut<'a, T>> for MatrixMut<'a, T> {
    type Error = Error;

    fn try_from(view: faer::MatMut<'a, T>) -> Result<Self, Error> {
        let strides = (view.row_stride(), view.col_stride());
        // SAFETY: a `MatMut` is an exclusive borrow of exactly these entries.
        unsafe { Self::from_raw_parts(view.as_ptr_mut(), view.shape(), strides) }
    }
}
