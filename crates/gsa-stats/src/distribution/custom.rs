//! A distribution known only by its quantile function.

use std::fmt;
use std::sync::Arc;

use super::error::{self, DistributionError};
use super::quadrature;
use super::tails::{LEAST_PART_OF_TAIL, LEAST_SCORE};

type Quantiles = dyn Fn(&mut [f64]) + Send + Sync;

#[derive(Clone)]
pub(super) struct Custom(Arc<Quantiles>);

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Custom").finish_non_exhaustive()
    }
}

fn inside(u: f64) -> f64 {
    u.clamp(LEAST_SCORE, 1.0 - LEAST_SCORE)
}

impl Custom {
    pub(super) fn new(quantiles: impl Fn(&mut [f64]) + Send + Sync + 'static) -> Self {
        Self(Arc::new(quantiles))
    }

    pub(super) fn quantiles(&self, scores: &mut [f64]) {
        (self.0)(scores);
    }

    pub(super) fn cdf(&self, x: f64) -> f64 {
        self.cdfs(&[x])[0]
    }

    /// Inverts the quantile function by bisection, to 2^−53, for all `values` at once.
    pub(super) fn cdfs(&self, values: &[f64]) -> Vec<f64> {
        let (mut reached, mut step) = (vec![0.0; values.len()], 0.5);
        while step >= LEAST_SCORE {
            let mut probes: Vec<f64> = reached.iter().map(|u| u + step).collect();
            self.quantiles(&mut probes);
            for ((u, probe), x) in reached.iter_mut().zip(probes).zip(values) {
                *u += if probe <= *x { step } else { 0.0 };
            }
            step /= 2.0;
        }
        reached.into_iter().map(|u| if u == 1.0 - LEAST_SCORE { 1.0 } else { u }).collect()
    }

    pub(super) fn mean(&self) -> f64 {
        let (mut values, weights): (Vec<f64>, Vec<f64>) =
            quadrature::nodes().map(|(tails, weight)| (inside(tails.below), weight)).unzip();
        self.quantiles(&mut values);
        values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
    }

    pub(super) fn shifted(self, location: f64) -> Self {
        Self::new(move |scores| {
            self.quantiles(scores);
            scores.iter_mut().for_each(|value| *value += location);
        })
    }

    pub(super) fn truncated(self, min: f64, max: f64) -> Result<Self, DistributionError> {
        let (low, high) = (self.cdf(min.next_down()), self.cdf(max));
        if high - low < LEAST_PART_OF_TAIL {
            return Err(error::no_mass(min, max, low > 0.5));
        }
        Ok(Self::new(move |scores| {
            for u in scores.iter_mut() {
                *u = inside((low + (high - low) * *u).clamp(low + LEAST_SCORE, high));
            }
            self.quantiles(scores);
        }))
    }
}
