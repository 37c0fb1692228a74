//! How many terms a fit should have.

use super::ceilings::Ceilings;
use super::chaos::{Axis, Term};
use super::pursuit::Pursuit;

/// The rounds of growth that may pass without a better fit.
const PATIENCE: usize = 3;

/// Some terms with their coefficients, and how well they do in the runs that validate.
pub(super) struct Trial {
    pub(super) terms: Vec<(Term, f64)>,
    residuals: Vec<f64>,
    /// The mean square of the residuals.
    pub(super) error: f64,
    /// The error, raised for what those runs do not see.
    pub(super) risk: f64,
}

impl Trial {
    /// Adds terms while they lower the risk, up to `most`, and returns the best set.
    pub(super) fn best(
        mut pursuit: Pursuit<'_>,
        most: usize,
        axes: &[Axis],
        ceilings: &Ceilings,
    ) -> Self {
        let (mut trials, mut best) = (vec![Self::new(&pursuit, &[])], 0);
        while trials.len() - best <= PATIENCE && trials[best].error > ceilings.rounding {
            let size = pursuit.terms.len();
            if size >= most || !pursuit.grow((3 + size / 3).min(most - size), axes, ceilings) {
                break;
            }
            let trial = Self::new(&pursuit, &trials);
            if trial.risk < trials[best].risk {
                best = trials.len();
            }
            trials.push(trial);
        }
        trials.swap_remove(best)
    }

    /// High degrees have much of their variance in tails and corners that no run reaches. But the
    /// distance to each of the `smaller` fits is known exactly, and the part of it that the runs
    /// miss tells how far they understate the error. This is Schuurmans' adjusted distance.
    fn new(pursuit: &Pursuit<'_>, smaller: &[Self]) -> Self {
        let (terms, residuals) = (pursuit.terms.clone(), pursuit.unseen().to_vec());
        let understatement = |other: &Self| {
            let before = other.terms.iter().map(|(_, c)| *c).chain(std::iter::repeat(0.0));
            let exact: f64 = terms.iter().zip(before).map(|((_, a), b)| (a - b).powi(2)).sum();
            let seen = residuals.iter().zip(&other.residuals).map(|(a, b)| (a - b).powi(2));
            exact * residuals.len() as f64 / seen.sum::<f64>()
        };
        let error = pursuit.validation_error();
        let risk = error * smaller.iter().map(understatement).fold(1.0, f64::max);
        Self { terms, residuals, error, risk }
    }
}
