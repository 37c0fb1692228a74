//! Standard errors from half-samples, and p-values from permutations.

use gsa_core::Row;
use gsa_stats::Estimate;
use gsa_stats::design::RandomStream;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

/// A statistic that is this near to the observed one counts as equal, whatever its rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Resampling {
    pub(super) halves: usize,
    pub(super) permutations: usize,
    pub(super) seed: u64,
    pub(super) level: f64,
}

/// What a random order is for.
#[derive(Clone, Copy)]
enum Purpose {
    // Designs number their streams from 0, and their points must not bear on these.
    Half = 1 << 20,
    Permutation,
    Ties,
}

/// The values of a statistic when the output is independent of the input.
pub(super) struct Null(Vec<f64>);

impl Resampling {
    pub(super) fn for_inputs(inputs: usize) -> Self {
        Self { halves: 100, permutations: 100 * inputs.max(10) - 1, seed: 0, level: 0.95 }
    }

    fn order(&self, purpose: Purpose, number: usize, runs: usize) -> Vec<u32> {
        let row = Row { seed: self.seed, number: number as u64 };
        RandomStream::of(row, purpose as u64).permutation(runs as u32)
    }

    /// The permutation of so many `runs` that has this `number`.
    pub(super) fn permutation(&self, number: usize, runs: usize) -> Vec<u32> {
        self.order(Purpose::Permutation, number, runs)
    }

    /// An order in which runs are taken where an `input` has ties.
    pub(super) fn tie_breaks(&self, input: usize, runs: usize) -> Vec<u32> {
        self.order(Purpose::Ties, input, runs)
    }

    /// A `statistic` of each permutation of so many `runs`.
    pub(super) fn null(&self, runs: usize, statistic: impl Fn(&[u32]) -> f64 + Sync) -> Null {
        let of = |number| statistic(&self.permutation(number, runs));
        Null((0..self.permutations).into_par_iter().map(of).collect())
    }

    /// The standard errors of some `statistics`, which are given a mask of the runs to use.
    ///
    /// A statistic varies over random halves of a sample as much as it does over whole samples.
    /// Unlike the bootstrap, this makes no duplicate runs, which would pass for a dependence.
    pub(super) fn standard_errors(
        &self,
        runs: usize,
        count: usize,
        statistic: impl Fn(usize, &[bool]) -> f64 + Sync,
    ) -> Vec<f64> {
        let of_half = |number| {
            let ranks = self.order(Purpose::Half, number, runs);
            let is_kept = Vec::from_iter(ranks.iter().map(|&rank| (rank as usize) < runs / 2));
            Vec::from_iter((0..count).map(|which| statistic(which, &is_kept)))
        };
        let values: Vec<Vec<f64>> = (0..self.halves).into_par_iter().map(of_half).collect();
        let spread = |which: usize| {
            let (values, halves) = (values.iter().map(|all| all[which]), self.halves as f64);
            let mean = values.clone().sum::<f64>() / halves;
            (values.map(|x| (x - mean).powi(2)).sum::<f64>() / (halves - 1.0)).sqrt()
        };
        (0..count).map(|which| if self.halves < 2 { f64::NAN } else { spread(which) }).collect()
    }

    /// The half-width of an interval, in standard errors.
    pub(super) fn critical(&self) -> f64 {
        Normal::standard().inverse_cdf(0.5 + self.level / 2.0)
    }

    /// A `value` with an interval that reaches past the `least` and the `most` that it would be but
    /// for sampling error. It ends at 0 and 1, unless the value lies outside.
    pub(super) fn estimate(&self, value: f64, se: f64, [least, most]: [f64; 2]) -> Estimate {
        let reach = self.critical() * se;
        let [low, high] = [least - reach, (most + reach).max(reach / 2.0)];
        Estimate::new(
            value,
            se,
            low.clamp(value.min(0.0), value),
            high.clamp(value, value.max(1.0)),
        )
    }
}

impl Null {
    /// The estimator's floor: its mean where there is no effect.
    pub(super) fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len().max(1) as f64
    }

    /// The observed value counts as one of the permutations, which makes the test exact.
    pub(super) fn p_value(&self, observed: f64) -> f64 {
        let larger = self.0.iter().filter(|&&value| is_as_large(value, observed)).count();
        (larger + 1) as f64 / (self.0.len() + 1) as f64
    }
}

pub(super) fn is_as_large(value: f64, observed: f64) -> bool {
    value >= observed - ROUNDING * observed.abs()
}
