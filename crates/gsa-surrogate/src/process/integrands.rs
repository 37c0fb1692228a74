//! Sums of Sobol terms of a product ∏(1 + xⱼ) − 1, for many vectors x at once.
//!
//! The term of a set is the product of its xⱼ, so each sum has a closed form that costs far less
//! than its 2^d terms.

use std::ops::{Add, Div, Mul};

use faer::{Mat, c64};
use fearless_simd::{Level, dispatch};

use super::entrywise::one_plus;
use crate::quadrature::gauss_legendre;
use crate::sum::Sum;

/// Shapley effects are exact for terms of up to twice so many factors.
const MAX_NODES: usize = 12;

/// A real or a complex number.
pub(crate) trait Scalar:
    Copy
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
}

impl Scalar for c64 {
    const ZERO: Self = Self::new(0.0, 0.0);
    const ONE: Self = Self::new(1.0, 0.0);
}

/// What the sums share, for vectors of one length.
pub(crate) struct Integrands<T> {
    /// The nodes for Shapley effects, if any is asked for.
    rule: Vec<(f64, f64)>,
    /// ∏(1 + xⱼ) − 1.
    all: Vec<T>,
    /// ∏(1 + xⱼ).
    product: Vec<T>,
    /// For each factor, xⱼ / (1 + xⱼ).
    ratios: Mat<T>,
    /// For each factor, ∫₀¹ xⱼ ∏ₖ≠ⱼ(1 + t xₖ) dt.
    shapley: Mat<T>,
    /// The elementary symmetric polynomials, from degree 0 to the highest that is asked for.
    orders: Mat<T>,
}

impl<T: Scalar> Integrands<T> {
    /// Room for these `sums`, of so many `factors` with `len` values each.
    pub(crate) fn new(sums: &[Sum], factors: usize, len: usize) -> Self {
        let has_shapley = sums.iter().any(|sum| matches!(sum, Sum::Shapley(_)));
        let order = |sum: &Sum| if let Sum::Order(order) = sum { *order } else { 0 };
        Self {
            rule: gauss_legendre(if has_shapley { factors.div_ceil(2).min(MAX_NODES) } else { 0 }),
            all: vec![T::ZERO; len],
            product: vec![T::ZERO; len],
            ratios: Mat::full(len, factors, T::ZERO),
            shapley: Mat::full(len, factors, T::ZERO),
            orders: Mat::full(len, 1 + sums.iter().map(order).max().unwrap_or(0), T::ONE),
        }
    }

    /// Works out the shared parts for the vectors `x`, which come as one slice for each factor.
    pub(crate) fn prepare(&mut self, x: &[&[T]]) {
        dispatch!(Level::new(), _ => {
            self.prepare_shapley(x);
            self.prepare_orders(x);
            self.prepare_products(x);
        });
    }

    #[inline(always)]
    fn prepare_products(&mut self, x: &[&[T]]) {
        self.all.fill(T::ZERO);
        self.product.fill(T::ONE);
        for (j, x) in x.iter().enumerate() {
            update(&mut self.all, x, |all, x| all + x * (all + 1.0));
            update(&mut self.product, x, |product, x| product * one_plus(x));
            update(self.ratios.col_as_slice_mut(j), x, |_, x| x / one_plus(x));
        }
    }

    #[inline(always)]
    fn prepare_shapley(&mut self, x: &[&[T]]) {
        self.shapley.fill(T::ZERO);
        for &(t, weight) in &self.rule {
            // The product of the factors before j, and then that of those after it.
            self.product.fill(T::ONE * weight);
            for (j, x) in x.iter().enumerate() {
                self.ratios.col_as_slice_mut(j).copy_from_slice(&self.product);
                update(&mut self.product, x, |before, x| before * (x * t + 1.0));
            }
            self.product.fill(T::ONE);
            for (j, x) in x.iter().enumerate().rev() {
                let sides = self.ratios.col_as_slice(j).iter().zip(&mut self.product).zip(*x);
                for (sum, ((before, after), x)) in
                    self.shapley.col_as_slice_mut(j).iter_mut().zip(sides)
                {
                    *sum = *sum + *before * *after * *x;
                    *after = *after * (*x * t + 1.0);
                }
            }
        }
    }

    #[inline(always)]
    fn prepare_orders(&mut self, x: &[&[T]]) {
        let highest = self.orders.ncols() - 1;
        self.orders.get_mut(.., 1..).fill(T::ZERO);
        for (j, x) in x.iter().enumerate() {
            for order in (1..=highest.min(j + 1)).rev() {
                let (lower, own) = self.orders.as_mut().two_cols_mut(order - 1, order);
                let [lower, own] = [lower, own].map(|column| {
                    column.try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()
                });
                for (own, (lower, x)) in own.iter_mut().zip(lower.iter().zip(*x)) {
                    *own = *own + *lower * *x;
                }
            }
        }
    }

    /// Sets a column of `values` to each of the `sums`, for the `x` that was last prepared.
    pub(crate) fn fill(&self, sums: &[Sum], x: &[&[T]], values: &mut Mat<T>) {
        dispatch!(Level::new(), _ => for (column, sum) in sums.iter().enumerate() {
            let values = values.col_as_slice_mut(column);
            match sum {
                Sum::Term(set) => {
                    values.copy_from_slice(x[set[0]]);
                    for &j in &set[1..] {
                        update(values, x[j], |term, x| term * x);
                    }
                }
                Sum::Closed(set) => {
                    values.fill(T::ZERO);
                    for &j in set {
                        update(values, x[j], |sum, x| sum + x * (sum + 1.0));
                    }
                }
                Sum::Superset(set) => {
                    values.copy_from_slice(if set.is_empty() { &self.all } else { &self.product });
                    for &j in set {
                        update(values, self.ratios.col_as_slice(j), |sum, ratio| sum * ratio);
                    }
                }
                Sum::Shapley(j) => values.copy_from_slice(self.shapley.col_as_slice(*j)),
                Sum::Order(order) => values.copy_from_slice(self.orders.col_as_slice(*order)),
            }
        });
    }
}

#[inline(always)]
fn update<T: Copy>(values: &mut [T], x: &[T], rule: impl Fn(T, T) -> T) {
    for (value, &x) in values.iter_mut().zip(x) {
        *value = rule(*value, x);
    }
}

#[cfg(test)]
mod tests {
    use gsa_core::Sets;

    use super::*;

    #[test]
    fn closed_forms_match_the_sum_over_all_sets() {
        // A factor of −1 makes the product 0.
        let x = [[0.3, 2.0], [-1.0, 0.1], [1e-3, -3.0], [4.0, 0.5], [-0.2, 0.0]];
        let x: Vec<&[f64]> = x.iter().map(|values| &values[..]).collect();
        let of_set =
            |set: Vec<usize>| [Sum::Term, Sum::Closed, Sum::Superset].map(|f| f(set.clone()));
        let mut sums: Vec<Sum> = Sets::All(5).iter().flat_map(of_set).collect();
        sums.extend((0..5).flat_map(|j| [Sum::Shapley(j), Sum::Order(j + 1), Sum::VARIANCE]));
        let (mut integrands, mut values) =
            (Integrands::new(&sums, 5, 2), Mat::zeros(2, sums.len()));
        integrands.prepare(&x);
        integrands.fill(&sums, &x, &mut values);
        for (column, sum) in sums.iter().enumerate() {
            for entry in 0..2 {
                let term = |set: &[usize]| set.iter().map(|&j| x[j][entry]).product::<f64>();
                let naive: f64 = Sets::All(5).iter().map(|set| sum.weight(&set) * term(&set)).sum();
                assert!((values[(entry, column)] - naive).abs() < 1e-12, "{sum:?}");
            }
        }
    }
}
