//! Choosing the number of terms, by Schuurmans' adjusted distance.
//!
//! The error in the validation runs flatters a large fit: polynomials of high degree have much of
//! their variance in tails and corners that no run reaches. But that blindness can be measured. The
//! true distance between two fits is known, since their terms are orthonormal, and can be compared
//! with the distance that the validation runs see. So the risk of fit k is
//!
//! ```text
//! risk(k) = validation error(k) · max(1, max over j < k of ‖gₖ − gⱼ‖² / seen ‖gₖ − gⱼ‖²)
//! ```
//!
//! See Schuurmans (1997), *A new metric-based approach to model selection*, AAAI-97.

use super::bounds::VarianceBounds;
use super::expansion::{Axis, Term, factors_of};
use super::selection::ForwardSelection;

/// The rounds of growth that may pass without a better fit.
const PATIENCE: usize = 3;

/// Some terms with their coefficients, and how well they do in the validation runs.
pub(super) struct ValidatedFit {
    pub(super) terms: Vec<(Term, f64)>,
    residuals: Vec<f64>,
    /// The mean square of the residuals.
    pub(super) error: f64,
    /// The error, adjusted for what the validation runs do not see.
    pub(super) risk: f64,
}

impl ValidatedFit {
    /// Adds terms while they lower the risk, up to `most`, and returns the best set.
    pub(super) fn best(
        mut selection: ForwardSelection<'_>,
        most: usize,
        axes: &[Axis],
        bounds: &VarianceBounds,
    ) -> Self {
        let bound = |term: &[(usize, usize)]| bounds.of(&factors_of(term, axes));
        let (mut fits, mut best) = (vec![Self::new(&selection, &[])], 0);
        while fits.len() - best <= PATIENCE && fits[best].error > bounds.rounding {
            let size = selection.terms.len();
            let count = (3 + size / 3).min(most.saturating_sub(size));
            if count == 0 || !selection.grow(count, bounds.rounding, &bound) {
                break;
            }
            let fit = Self::new(&selection, &fits);
            if fit.risk < fits[best].risk {
                best = fits.len();
            }
            fits.push(fit);
        }
        fits.swap_remove(best)
    }

    /// Scores the present terms of a `selection`, given the `smaller` fits that it passed through.
    fn new(selection: &ForwardSelection<'_>, smaller: &[Self]) -> Self {
        let (terms, residuals) =
            (selection.terms.clone(), selection.validation_residuals().to_vec());
        let understatement = |other: &Self| {
            let before = other.terms.iter().map(|(_, c)| *c).chain(std::iter::repeat(0.0));
            let exact: f64 = terms.iter().zip(before).map(|((_, a), b)| (a - b).powi(2)).sum();
            let seen = residuals.iter().zip(&other.residuals).map(|(a, b)| (a - b).powi(2));
            exact * residuals.len() as f64 / seen.sum::<f64>()
        };
        let error = selection.validation_error();
        let risk = error * smaller.iter().map(understatement).fold(1.0, f64::max);
        Self { terms, residuals, error, risk }
    }
}
