//! The Möbius transform as a product with its sparse matrix M, which has `3^d` entries.

use std::cell::RefCell;

use faer::sparse::linalg::matmul::sparse_dense_matmul;
use faer::sparse::{SparseColMat, SparseRowMat, SymbolicSparseColMat};
use faer::{Accum, MatMut, MatRef, Par};

use crate::time;

/// M in both of faer's formats.
struct Matrices {
    by_column: SparseColMat<u32, f64>,
    by_row: SparseRowMat<u32, f64>,
}

thread_local!(static LAST: RefCell<Option<Matrices>> = const { RefCell::new(None) });

/// A matrix whose column `j` holds `(−1)^|i xor j|` in each row `i` of `rows(j)`.
fn signed<I: Iterator<Item = u32>>(n: u32, rows: impl Fn(u32) -> I) -> SparseColMat<u32, f64> {
    let (mut starts, mut indices, mut signs) = (vec![0], Vec::new(), Vec::new());
    for j in 0..n {
        for i in rows(j) {
            indices.push(i);
            signs.push(if (i ^ j).count_ones() % 2 == 0 { 1.0 } else { -1.0 });
        }
        starts.push(u32::try_from(indices.len()).unwrap());
    }
    let n = n as usize;
    SparseColMat::new(SymbolicSparseColMat::new_checked(n, n, starts, None, indices), signs)
}

/// The subsets of `set`, in increasing order.
fn subsets(set: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(0), move |&last: &u32| {
        (last != set).then(|| last.wrapping_sub(set) & set)
    })
}

impl Matrices {
    fn new(n: u32) -> Self {
        Self {
            by_column: signed(n, |j| subsets((n - 1) ^ j).map(move |extra| extra | j)),
            by_row: signed(n, subsets).into_transpose(),
        }
    }
}

/// Times M x for a vector, or M T Mᵀ for a square matrix. M and the buffers are made beforehand.
pub(crate) fn run(by_row: bool, d: u32, values: &mut [f64], repeats: u32) -> f64 {
    let n = 1 << d;
    let m = LAST.take().filter(|m| m.by_row.nrows() == n).unwrap_or_else(|| Matrices::new(1 << d));
    let columns = values.len() / n;
    let (input, mut middle) = (values.to_vec(), values.to_vec());
    let input = MatRef::from_column_major_slice(&input, n, columns);
    let mut middle = MatMut::from_column_major_slice_mut(&mut middle, n, columns);
    let product = |to: MatMut<'_, f64>, from: MatRef<'_, f64>| {
        if by_row {
            sparse_dense_matmul(to, Accum::Replace, m.by_row.as_ref(), from, 1.0, Par::Seq);
        } else {
            sparse_dense_matmul(to, Accum::Replace, m.by_column.as_ref(), from, 1.0, Par::Seq);
        }
    };
    let seconds = time(values, repeats, |output| {
        let output = MatMut::from_column_major_slice_mut(output, n, columns);
        if columns == 1 {
            product(output, input);
        } else {
            // (M (M T)ᵀ)ᵀ, with each product reading adjacent values.
            product(middle.as_mut().transpose_mut(), input);
            product(output.transpose_mut(), middle.as_ref());
        }
    });
    LAST.set(Some(m));
    seconds
}
