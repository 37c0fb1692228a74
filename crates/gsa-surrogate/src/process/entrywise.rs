//! The loops over all entries of a kernel's matrices.

use std::ops::Add;

use faer::Mat;
use fearless_simd::{Level, dispatch};

/// Replaces each p by (1 + p)(1 + x) − 1, in a form that keeps the digits of small values.
pub(super) fn compound(product: &mut Mat<f64>, factor: &Mat<f64>) {
    dispatch!(Level::new(), _ => for column in 0..product.ncols() {
        for (p, x) in product.col_as_slice_mut(column).iter_mut().zip(factor.col_as_slice(column)) {
            *p += x * (1.0 + *p);
        }
    });
}

/// Sets `quotient` to `whole` / (1 + `factor`), which takes one factor out of a product again.
pub(super) fn divide_out(quotient: &mut Mat<f64>, whole: &Mat<f64>, factor: &Mat<f64>) {
    dispatch!(Level::new(), _ => for column in 0..whole.ncols() {
        let entries = whole.col_as_slice(column).iter().zip(factor.col_as_slice(column));
        for (quotient, (whole, &x)) in quotient.col_as_slice_mut(column).iter_mut().zip(entries) {
            *quotient = whole / one_plus(x);
        }
    });
}

/// 1 + x, kept from 0 so that it can be divided by.
#[inline(always)]
pub(crate) fn one_plus<T: Add<f64, Output = T>>(x: T) -> T {
    x + 1.0 + f64::EPSILON * f64::EPSILON
}
