//! Orthonormal polynomials, by Stieltjes' procedure.

use faer::Mat;
use gsa_stats::surrogate::RecurrenceStep;

use crate::quadrature::Marginal;

const MAX_DEGREE: usize = 20;
/// A polynomial with a higher fourth moment has its variance where a study has no runs.
const MAX_KURTOSIS: f64 = 5000.0;
/// The most by which rounding may spoil a polynomial's orthogonality.
const MAX_DEFECT: f64 = 1e-8;

/// The polynomials of degree 1 and up.
#[derive(Clone, Debug)]
pub(super) struct Polynomials(Vec<RecurrenceStep>);

impl Polynomials {
    /// For a variable that is `t` at the nodes of a `marginal`.
    pub(super) fn new(marginal: &Marginal, t: &[f64]) -> Self {
        Self::up_to(MAX_DEGREE, marginal, t)
    }

    /// The same, with no more than the `highest` degree.
    pub(super) fn up_to(highest: usize, marginal: &Marginal, t: &[f64]) -> Self {
        let inner = |a: &[f64], b: &[f64]| marginal.expect(a.iter().zip(b).map(|(a, b)| a * b));
        let (mut steps, mut below) = (Vec::new(), 0.0);
        let mut lower = vec![vec![0.0; t.len()], vec![1.0; t.len()]];
        for degree in 1..=highest.min(t.len() - 1) {
            let (previous, current) = (&lower[degree - 1], &lower[degree]);
            let centre = marginal.expect(t.iter().zip(current).map(|(t, value)| t * value * value));
            let unscaled = RecurrenceStep { centre, below, norm: 1.0 }.apply(t, current, previous);
            let step = RecurrenceStep { centre, below, norm: inner(&unscaled, &unscaled).sqrt() };
            let next = step.apply(t, current, previous);
            let is_orthogonal = lower.iter().all(|other| inner(&next, other).abs() <= MAX_DEFECT);
            let kurtosis = marginal.expect(next.iter().map(|value| value.powi(4)));
            if !(is_orthogonal && (degree == 1 || kurtosis <= MAX_KURTOSIS)) {
                break;
            }
            below = step.norm;
            steps.push(step);
            lower.push(next);
        }
        Self(steps)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn at(&self, t: &[f64]) -> Mat<f64> {
        let mut values = Mat::zeros(t.len(), self.len());
        let (mut previous, mut current) = (vec![0.0; t.len()], vec![1.0; t.len()]);
        for (column, step) in self.0.iter().enumerate() {
            let next = step.apply(t, &current, &previous);
            values.col_as_slice_mut(column).copy_from_slice(&next);
            (previous, current) = (current, next);
        }
        values
    }
}
