//! NumPy has a line for each run, and models a column for each input or output.

use numpy::ndarray::{Array2, ArrayView2};

pub(crate) fn columns(lines: ArrayView2<'_, f64>) -> Vec<Vec<f64>> {
    lines.columns().into_iter().map(|column| column.to_vec()).collect()
}

/// In C order, which is what a model that hands the array to compiled code will assume.
pub(crate) fn lines(columns: &[Vec<f64>]) -> Array2<f64> {
    let mut lines = Array2::zeros((columns.first().map_or(0, Vec::len), columns.len()));
    for (target, column) in lines.columns_mut().into_iter().zip(columns) {
        numpy::ndarray::aview1(column).assign_to(target);
    }
    lines
}
