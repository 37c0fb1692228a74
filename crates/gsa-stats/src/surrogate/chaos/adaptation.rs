//! Basis adaptation: rotating each axis's polynomials so that the function needs fewer terms.
//!
//! Take a product of d functions of one input each. If each needs p polynomials, the product needs
//! p^d terms. If instead the first polynomial of each axis is that axis's function, it needs 2^d.
//!
//! An orthogonal rotation keeps the polynomials orthonormal, so one can be chosen freely. This
//! takes the higher-order singular vectors of an earlier fit's tensor of coefficients.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::expansion::{Axis, Term};

/// The `axes`, rotated to suit the function with these `terms`.
pub(super) fn adapted(axes: &[Axis], terms: &[(Term, f64)]) -> Vec<Axis> {
    let mut axes = axes.to_vec();
    for (number, axis) in axes.iter_mut().enumerate() {
        // Terms that agree on all other axes form one function along this axis: its shape there.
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

/// The eigenvectors of Σ v·vᵀ over some sparse `vectors`, as the columns of an orthogonal matrix,
/// largest eigenvalue first. Coordinates that are 0 in every vector come last, and are not rotated.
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
