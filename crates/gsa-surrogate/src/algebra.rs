//! Dense algebra through faer, always on one thread, so that no bit depends on their number.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Col, Mat, MatMut, MatRef, Par};

/// Sets `result` to `left`·`right`.
pub(crate) fn set_product(result: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(result, Accum::Replace, left, right, 1.0, Par::Seq);
}

/// Adds `left`·`right` to `sum`.
pub(crate) fn add_product(sum: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(sum, Accum::Add, left, right, 1.0, Par::Seq);
}

pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    set_product(result.as_mut(), left, right);
    result
}

/// The lower triangle of the inner products of a `matrix`'s lines.
pub(crate) fn lower_gram(matrix: MatRef<'_, f64>) -> Mat<f64> {
    let (mut gram, whole) =
        (Mat::zeros(matrix.nrows(), matrix.nrows()), BlockStructure::Rectangular);
    let (lower, right) = (BlockStructure::TriangularLower, matrix.transpose());
    triangular::matmul(
        gram.as_mut(),
        lower,
        Accum::Replace,
        matrix,
        whole,
        right,
        whole,
        1.0,
        Par::Seq,
    );
    gram
}

/// Each column times the root of its variance.
pub(crate) fn scale(features: &Mat<f64>, variances: &[f64]) -> Mat<f64> {
    scaled_columns(features.nrows(), columns(features).zip(variances.iter().copied()))
}

/// Likewise for some `features` of one length, each with its variance.
pub(crate) fn scaled_columns<'a>(
    len: usize,
    features: impl ExactSizeIterator<Item = (&'a [f64], f64)>,
) -> Mat<f64> {
    let mut scaled = Mat::zeros(len, features.len());
    for (column, (values, variance)) in features.enumerate() {
        let (pairs, root) =
            (scaled.col_as_slice_mut(column).iter_mut().zip(values), variance.sqrt());
        pairs.for_each(|(scaled, value)| *scaled = root * value);
    }
    scaled
}

/// Each line times its weight.
pub(crate) fn scale_lines(matrix: &Mat<f64>, weights: &[f64]) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |line, k| weights[line] * matrix[(line, k)])
}

pub(crate) fn side_by_side(parts: &[Mat<f64>]) -> Mat<f64> {
    let all = Vec::from_iter(parts.iter().flat_map(columns));
    let mut joined = Mat::zeros(parts.first().map_or(0, Mat::nrows), all.len());
    all.iter()
        .enumerate()
        .for_each(|(k, column)| joined.col_as_slice_mut(k).copy_from_slice(column));
    joined
}

/// The columns of a `matrix`, as slices.
pub(crate) fn columns(matrix: &Mat<f64>) -> impl ExactSizeIterator<Item = &[f64]> {
    (0..matrix.ncols()).map(|column| matrix.col_as_slice(column))
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (left, right)| sum + left * right)
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The factor L of a positive definite matrix LLᵀ.
pub(crate) struct Cholesky(Mat<f64>);

impl Cholesky {
    /// Factors `matrix` + `ridge`·I, of which it reads the lower triangle. `None` if that is not
    /// positive definite.
    pub(crate) fn new(mut matrix: Mat<f64>, ridge: f64) -> Option<Self> {
        let size = matrix.nrows();
        (0..size).for_each(|i| matrix[(i, i)] += ridge);
        let scratch = llt::factor::cholesky_in_place_scratch::<f64>(size, Par::Seq, <_>::default());
        llt::factor::cholesky_in_place(
            matrix.as_mut(),
            <_>::default(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
            <_>::default(),
        )
        .ok()?;
        Some(Self(matrix))
    }

    /// Replaces `x` by L⁻¹x.
    pub(crate) fn forward(&self, x: MatMut<'_, f64>) {
        solve_lower_triangular_in_place(self.0.as_ref(), x, Par::Seq);
    }

    /// Replaces `x` by L⁻ᵀx.
    pub(crate) fn backward(&self, x: MatMut<'_, f64>) {
        solve_upper_triangular_in_place(self.0.transpose(), x, Par::Seq);
    }

    /// (LLᵀ)⁻¹x.
    pub(crate) fn solve(&self, mut x: Mat<f64>) -> Mat<f64> {
        self.forward(x.as_mut());
        self.backward(x.as_mut());
        x
    }

    /// The lower triangle of (LLᵀ)⁻¹.
    pub(crate) fn inverse(&self) -> Mat<f64> {
        let size = self.0.nrows();
        let mut inverse = Mat::zeros(size, size);
        let mut buffer = MemBuffer::new(llt::inverse::inverse_scratch::<f64>(size, Par::Seq));
        let stack = MemStack::new(&mut buffer);
        llt::inverse::inverse(inverse.as_mut(), self.0.as_ref(), Par::Seq, stack);
        inverse
    }

    pub(crate) fn log_determinant(&self) -> f64 {
        (0..self.0.nrows()).map(|i| 2.0 * self.0[(i, i)].ln()).sum()
    }
}

/// The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns. `None`
/// if an entry is not finite.
pub(crate) fn eigen(matrix: MatRef<'_, f64>) -> Option<(Vec<f64>, Mat<f64>)> {
    let size = matrix.is_all_finite().then_some(matrix.nrows())?;
    let (mut values, mut vectors) = (Col::zeros(size), Mat::zeros(size, size));
    let scratch =
        self_adjoint_evd_scratch::<f64>(size, ComputeEigenvectors::Yes, Par::Seq, <_>::default());
    self_adjoint_evd(
        matrix,
        values.as_diagonal_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        <_>::default(),
    )
    .ok()?;
    Some((values.iter().rev().copied().collect(), vectors.reverse_cols().to_owned()))
}
