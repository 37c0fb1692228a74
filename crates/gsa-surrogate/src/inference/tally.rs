//! A variance of a fit, with all that its standard error needs.
//!
//! Write the model as f = g + r, for the fit g. A weighted sum of Sobol terms is then
//! N(f) = N(g) + 2⟨h, r⟩ + N(r), where h is the same weighted sum of g's Sobol functions. Two
//! things show how large the middle term may be: the held-out residuals, and the folds' fits.

use super::shifts::Measured;
use crate::blend::WHOLE;
use crate::folds::FOLDS;

/// The runs' clusters are dealt into so many batches.
pub(super) const BATCHES: usize = 60;

/// Everything in it is linear, so that tallies add up to that of any contrast.
#[derive(Clone, Debug)]
pub(super) struct Tally {
    /// N(g) for the fit without each fold, and then for the [`WHOLE`] one.
    pub(super) fits: [f64; FOLDS + 1],
    /// Each batch's deviation in the estimate of 2⟨h, r⟩. Their squares sum to its variance.
    pub(super) batches: [f64; BATCHES],
    /// Its change within each pair of [`Shifts`](super::shifts::Shifts). Those left out are 0.
    pub(super) shifts: Vec<f64>,
}

pub(super) static ZERO: Tally =
    Tally { fits: [0.0; FOLDS + 1], batches: [0.0; BATCHES], shifts: Vec::new() };

impl Tally {
    pub(super) fn value(&self) -> f64 {
        self.fits[WHOLE]
    }

    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        let own = self.fits.iter_mut().chain(&mut self.batches);
        own.zip(other.fits.iter().chain(&other.batches)).for_each(|(sum, x)| *sum += weight * x);
        self.add_shifts(weight, &other.shifts);
    }

    pub(super) fn add_shifts(&mut self, weight: f64, shifts: &[f64]) {
        self.shifts.resize(self.shifts.len().max(shifts.len()), 0.0);
        self.shifts.iter_mut().zip(shifts).for_each(|(sum, x)| *sum += weight * x);
    }

    pub(super) fn measured(&self) -> Measured {
        Measured::new(self.value(), standard_error(&self.fits, self.batches), self.shifts.clone())
    }

    /// The share of the `variance`. A constant fit has shares of 0.
    pub(super) fn share_of(&self, variance: &Self) -> Measured {
        let over = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        let shares: [f64; FOLDS + 1] =
            std::array::from_fn(|k| over(self.fits[k], variance.fits[k]));
        let deviation =
            |(own, all): (&f64, &f64)| over(own - shares[WHOLE] * all, variance.value());
        let deviations = self.batches.iter().zip(&variance.batches).map(deviation);
        let shifts = self.shifts.iter().zip(&variance.shifts).map(deviation).collect();
        Measured::new(shares[WHOLE], standard_error(&shares, deviations), shifts)
    }
}

/// The larger of what the folds' `fits` and the batches' `deviations` show.
fn standard_error(fits: &[f64; FOLDS + 1], deviations: impl IntoIterator<Item = f64>) -> f64 {
    fold_spread(fits).max(deviations.into_iter().map(|x| x * x).sum::<f64>().sqrt())
}

/// The root mean square distance of the folds' `values` from the [`WHOLE`] fit's.
pub(super) fn fold_spread(values: &[f64; FOLDS + 1]) -> f64 {
    (values.iter().map(|value| (value - values[WHOLE]).powi(2)).sum::<f64>() / FOLDS as f64).sqrt()
}
