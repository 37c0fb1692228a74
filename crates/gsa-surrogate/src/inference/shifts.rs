//! How a fit changes when inputs that were estimated from the runs are off by their own error.
//!
//! The fit g under other inputs is g∘T under the estimated ones, where T takes each draw to its
//! counterpart. So between the two of a pair, a weighted sum of Sobol terms changes by 2⟨h, r⟩ for
//! r = g∘T₊ − g∘T₋, as a [`Tally`](super::tally::Tally) does with a residual. Their errors are
//! opposite, so the terms N(r) cancel. With a discrete input those would be as large as the change.

use faer::Mat;
use gsa_stats::{Error, Inputs};
use rayon::prelude::*;

use crate::algebra::{columns, mean};
use crate::blend::{Blend, WHOLE};
use crate::domain::draws;
use crate::progress::Progress;
use crate::runs::Points;

/// Fewer draws would widen the intervals of small shares by their own noise.
const DRAWS: u64 = 1024;

/// Empty if the inputs are exact.
#[derive(Clone, Debug, Default)]
pub(super) struct Shifts {
    /// Draws of the estimated inputs, as one column for each.
    points: Vec<Vec<f64>>,
    /// For each output, what makes a sum over the points 2⟨h, r⟩: a column for each point, and a
    /// line for each pair.
    weights: Vec<Mat<f64>>,
    /// For each output, the standard error of its mean.
    means: Vec<f64>,
}

impl Shifts {
    pub(super) fn new(
        blend: &Blend,
        inputs: &Inputs,
        pairs: &[[Inputs; 2]],
        progress: &Progress<'_>,
    ) -> Result<Self, Error> {
        if pairs.is_empty() {
            return Ok(Self::default());
        }
        let predict = |inputs: &Inputs| {
            progress.check()?;
            let points = draws(inputs, DRAWS)?;
            let points = Points::new(points.iter().map(Vec::as_slice));
            Ok::<_, Error>(blend.predict(WHOLE, &points, blend.outputs()))
        };
        let changes = pairs.par_iter().map(|[a, b]| Ok(predict(a)? - predict(b)?));
        let changes: Vec<Mat<f64>> = changes.collect::<Result<_, Error>>()?;
        let means = Vec::from_iter(changes.iter().map(|r| Vec::from_iter(columns(r).map(mean))));
        let of_output = |k: usize| {
            let weights = Mat::from_fn(pairs.len(), DRAWS as usize, |pair, point| {
                2.0 * (changes[pair][(point, k)] - means[pair][k]) / DRAWS as f64
            });
            (weights, second_moment(means.iter().map(|means| means[k].powi(2))).sqrt())
        };
        let (weights, means) = blend.outputs().map(of_output).unzip();
        Ok(Self { points: draws(inputs, DRAWS)?, weights, means })
    }

    pub(super) fn points(&self) -> Option<Points<'_>> {
        (!self.points.is_empty()).then(|| Points::new(self.points.iter().map(Vec::as_slice)))
    }

    /// The weight in each pair of h at one of the [`points`](Self::points).
    pub(super) fn weights(&self, output: usize, point: usize) -> &[f64] {
        self.weights[output].col_as_slice(point)
    }

    pub(super) fn mean_se(&self, output: usize) -> f64 {
        self.means.get(output).copied().unwrap_or(0.0)
    }
}

/// A quantity of a fit.
#[derive(Clone, Debug)]
pub(super) struct Measured {
    pub(super) value: f64,
    pub(super) se: f64,
    /// Its difference within each pair of inputs.
    shifts: Vec<f64>,
}

impl Measured {
    /// Adds the error that the `shifts` show to the fit's own `se`.
    pub(super) fn new(value: f64, se: f64, shifts: Vec<f64>) -> Self {
        Self { value, se: se.hypot(second_moment(shifts.iter().map(|x| x * x)).sqrt()), shifts }
    }

    /// The covariance of the errors that it and an `other` owe to the inputs.
    pub(super) fn covariance(&self, other: &Self) -> f64 {
        second_moment(self.shifts.iter().zip(&other.shifts).map(|(a, b)| a * b))
    }
}

/// The mean of the pairs' `products`; 0 if there are none. Counting two fewer gives a standard error
/// the variance of Student's t.
fn second_moment(products: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = (products.len() as f64 - 2.0).max(1.0);
    products.sum::<f64>() / count
}
