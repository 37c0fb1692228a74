//! A sum of products of orthonormal polynomials.

use gsa_core::Decomposition;

use super::polynomials::Polynomials;

/// The points evaluated at once: their polynomials stay in the L2 cache.
const BLOCK: usize = 512;
/// What rounding alone takes from the orthonormality of a basis.
const LEAST_SLACK: f64 = 1e-13;

/// An input that a chaos may depend on.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) input: usize,
    pub(super) factor: usize,
    pub(super) polynomials: Polynomials,
}

/// A product of polynomials: axes in rising order, each with a degree of 1 or more.
pub(super) type Term = Vec<(usize, usize)>;

/// The polynomials at some points: for each axis, a column for each degree from 1.
pub(super) type Table = Vec<Vec<Vec<f64>>>;

/// Multiplies `column` by a `term`'s values.
pub(super) fn multiply(column: &mut [f64], term: &[(usize, usize)], table: &Table) {
    for &(axis, degree) in term {
        column
            .iter_mut()
            .zip(&table[axis][degree - 1])
            .for_each(|(value, factor)| *value *= factor);
    }
}

/// The factors of some axes of a term, in rising order.
pub(super) fn factors_of(term: &[(usize, usize)], axes: &[Axis]) -> Vec<usize> {
    let mut factors: Vec<usize> = term.iter().map(|&(axis, _)| axes[axis].factor).collect();
    factors.sort_unstable();
    factors.dedup();
    factors
}

#[derive(Clone, Debug)]
pub(super) struct Chaos {
    pub(super) axes: Vec<Axis>,
    /// The terms and their coefficients, in the order of their choice. The constant comes first.
    pub(super) terms: Vec<(Term, f64)>,
}

impl Chaos {
    /// The values at points given as one column for each input. A value's bits depend neither on
    /// the other points, nor on an input that no term holds.
    pub(super) fn at(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut degrees = vec![0; self.axes.len()];
        for &(axis, degree) in self.terms.iter().flat_map(|(term, _)| term) {
            degrees[axis] = degrees[axis].max(degree);
        }
        let (mut values, mut column) = (vec![0.0; points[0].len()], [0.0; BLOCK]);
        for (block, values) in values.chunks_mut(BLOCK).enumerate() {
            let polynomials = |(axis, &degree): (&Axis, &usize)| match degree {
                0 => Vec::new(),
                _ => axis
                    .polynomials
                    .at(&points[axis.input][block * BLOCK..][..values.len()], degree),
            };
            let table: Table = self.axes.iter().zip(&degrees).map(polynomials).collect();
            // Small terms first, for the least rounding.
            for (term, coefficient) in self.terms.iter().rev() {
                column.fill(*coefficient);
                multiply(&mut column, term, &table);
                values.iter_mut().zip(&column).for_each(|(value, term)| *value += term);
            }
        }
        values
    }

    /// The terms are orthonormal, so each adds the square of its coefficient to one Sobol term.
    pub(super) fn decomposition(&self) -> Decomposition {
        let parts = self.terms.iter().map(|(term, c)| (factors_of(term, &self.axes), c * c));
        Decomposition::new(self.terms[0].1, parts)
    }

    /// The part of the function in which exactly these `factors` act.
    pub(super) fn sobol_term(&self, factors: &[usize]) -> Self {
        let own = self.terms.iter().filter(|(term, _)| factors_of(term, &self.axes) == factors);
        let terms = std::iter::once((Term::new(), 0.0)).chain(own.cloned()).collect();
        Self { axes: self.axes.clone(), terms }
    }

    /// The number of terms, the constant aside.
    pub(super) fn term_count(&self) -> usize {
        self.terms.len() - 1
    }

    /// The relative error that the defects of the polynomials can give the decomposition.
    pub(super) fn slack(&self) -> f64 {
        let defect = |&(axis, degree): &(usize, usize)| self.axes[axis].polynomials.defect(degree);
        let misses =
            self.terms.iter().map(|(term, c)| c.abs() * term.iter().map(defect).sum::<f64>());
        LEAST_SLACK.max(misses.sum::<f64>() / self.decomposition().variance().sqrt())
    }
}
