//! Turning each axis's polynomials towards the shapes that the function has along it.
//!
//! A product of d functions of one input, each of p polynomials, has p^d terms. If each axis's first
//! polynomial is that function, it has 2^d. A rotation keeps the polynomials orthonormal, and the
//! best one is the principal axes of a fit's coefficients: their higher-order singular vectors.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::chaos::{Axis, Term};

/// The `axes` in which the function with these `terms` is sparsest.
pub(super) fn adapted(axes: &[Axis], terms: &[(Term, f64)]) -> Vec<Axis> {
    let mut axes = axes.to_vec();
    for (number, axis) in axes.iter_mut().enumerate() {
        // What multiplies each product of the other axes' polynomials.
        let mut shapes = BTreeMap::<Term, Vec<(usize, f64)>>::new();
        for (term, coefficient) in terms {
            if let Ok(place) = term.binary_search_by_key(&number, |part| part.0) {
                let mut rest = term.clone();
                let (_, degree) = rest.remove(place);
                shapes.entry(rest).or_default().push((degree - 1, *coefficient));
            }
        }
        if shapes.values().any(|shape| shape.len() > 1) {
            axis.polynomials.rotate(&principal_axes(shapes.values()));
        }
    }
    axes
}

/// An orthogonal matrix whose first columns span some sparse `vectors` best. The coordinates that
/// none of them has come last, unmixed.
fn principal_axes<'a>(
    vectors: impl Iterator<Item = &'a Vec<(usize, f64)>> + Clone,
) -> DMatrix<f64> {
    let held = |k: &usize| vectors.clone().flatten().any(|(place, _)| place == k);
    let size = vectors.clone().flatten().fold(0, |size, (place, _)| size.max(place + 1));
    let (used, unused): (Vec<usize>, Vec<usize>) = (0..size).partition(held);
    let mut moments = DMatrix::zeros(used.len(), used.len());
    for vector in vectors.clone() {
        let entry = |k: &usize| vector.iter().find(|(place, _)| place == k).map_or(0.0, |e| e.1);
        let vector = DVector::from_vec(used.iter().map(entry).collect());
        moments.ger(1.0, &vector, &vector, 1.0);
    }
    let eigen = moments.symmetric_eigen();
    let mut order: Vec<usize> = (0..used.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    DMatrix::from_fn(size, size, |row, column| match order.get(column) {
        Some(&k) => used.binary_search(&row).map_or(0.0, |row| eigen.eigenvectors[(row, k)]),
        None => f64::from(row == unused[column - used.len()]),
    })
}
