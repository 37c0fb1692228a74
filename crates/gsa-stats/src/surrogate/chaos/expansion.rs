//! A fitted chaos: a sum of products of orthonormal polynomials.

use gsa_core::Decomposition;

use super::polynomials::{PolynomialValues, Polynomials};

/// The points evaluated at once: their polynomials stay in the L2 cache.
const BLOCK: usize = 512;
/// The relative error that rounding gives a decomposition, even in a perfect basis.
const MIN_DECOMPOSITION_ERROR: f64 = 1e-13;

/// An input that a chaos may depend on, with the polynomials chosen for it.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) input: usize,
    pub(super) factor: usize,
    pub(super) polynomials: Polynomials,
}

/// A product of polynomials, as pairs of an axis and a degree of 1 or more, in rising order of
/// axis. The empty product is the constant.
pub(super) type Term = Vec<(usize, usize)>;

/// The polynomials of each axis, evaluated at the same points.
pub(super) type BasisValues = Vec<PolynomialValues>;

/// Multiplies `column` by a `term`'s values.
pub(super) fn multiply(column: &mut [f64], term: &[(usize, usize)], basis: &BasisValues) {
    for &(axis, degree) in term {
        column
            .iter_mut()
            .zip(basis[axis].of_degree(degree))
            .for_each(|(value, factor)| *value *= factor);
    }
}

/// The factors that a `term` depends on, in rising order.
pub(super) fn factors_of(term: &[(usize, usize)], axes: &[Axis]) -> Vec<usize> {
    let mut factors: Vec<usize> = term.iter().map(|&(axis, _)| axes[axis].factor).collect();
    factors.sort_unstable();
    factors.dedup();
    factors
}

/// A polynomial chaos expansion.
#[derive(Clone, Debug)]
pub(crate) struct Chaos {
    pub(super) axes: Vec<Axis>,
    /// The terms and their coefficients, in the order of their choice. The constant comes first.
    pub(super) terms: Vec<(Term, f64)>,
}

impl Chaos {
    /// The values at points given as one column for each input. A value's bits depend neither on
    /// the other points, nor on an input that no term holds.
    pub(crate) fn predict(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut degrees = vec![0; self.axes.len()];
        for &(axis, degree) in self.terms.iter().flat_map(|(term, _)| term) {
            degrees[axis] = degrees[axis].max(degree);
        }
        let (mut values, mut column) = (vec![0.0; points[0].len()], [0.0; BLOCK]);
        for (block, values) in values.chunks_mut(BLOCK).enumerate() {
            let polynomials = |(axis, &degree): (&Axis, &usize)| match degree {
                0 => PolynomialValues::default(),
                _ => axis
                    .polynomials
                    .at(&points[axis.input][block * BLOCK..][..values.len()], degree),
            };
            let basis: BasisValues = self.axes.iter().zip(&degrees).map(polynomials).collect();
            // Small terms first, for the least rounding.
            for (term, coefficient) in self.terms.iter().rev() {
                column.fill(*coefficient);
                multiply(&mut column, term, &basis);
                values.iter_mut().zip(&column).for_each(|(value, term)| *value += term);
            }
        }
        values
    }

    /// Its mean and Sobol terms. The terms of a chaos are orthonormal, so each adds the square of
    /// its coefficient to the Sobol term of its factors.
    pub(crate) fn decomposition(&self) -> Decomposition {
        let parts = self.terms.iter().map(|(term, c)| (factors_of(term, &self.axes), c * c));
        Decomposition::new(self.terms[0].1, parts)
    }

    /// The part of the function in which exactly these `factors` act.
    pub(crate) fn sobol_term(&self, factors: &[usize]) -> Self {
        let own = self.terms.iter().filter(|(term, _)| factors_of(term, &self.axes) == factors);
        let terms = std::iter::once((Term::new(), 0.0)).chain(own.cloned()).collect();
        Self { axes: self.axes.clone(), terms }
    }

    /// The number of terms, the constant aside.
    pub(crate) fn term_count(&self) -> usize {
        self.terms.len() - 1
    }

    /// A bound on the relative error of the [`decomposition`](Self::decomposition), which takes the
    /// polynomials to be exactly orthonormal although they come from quadrature.
    pub(crate) fn decomposition_error(&self) -> f64 {
        let defect = |&(axis, degree): &(usize, usize)| self.axes[axis].polynomials.defect(degree);
        let misses =
            self.terms.iter().map(|(term, c)| c.abs() * term.iter().map(defect).sum::<f64>());
        MIN_DECOMPOSITION_ERROR.max(misses.sum::<f64>() / self.decomposition().variance().sqrt())
    }
}
