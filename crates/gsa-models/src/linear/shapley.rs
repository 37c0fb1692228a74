//! Shapley effects from conditional variances, a block of subsets at a time.
//!
//! With v(u) the variance given the subset u of p inputs, and w(k) = k!(p − k − 1)!/p!, the effect
//! of input i is Σ w(|u|) v(u) over the u without i, less Σ w(|u| − 1) v(u) over the u with i. That
//! is a sum common to all inputs, less the *charge* Σ (w(|u|) + w(|u| − 1)) v(u) over the u with i.
//! The common sum follows from the total of the effects, so only charges are gathered.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::LinearError;
use super::walk::Walk;

/// The blocks between two reports of progress: some tens of milliseconds of work.
const ROUND: usize = 1024;

/// The charges of the inputs of one model.
pub(super) struct Charges {
    /// For each number of inputs given beyond the first three, the weights of the eight subsets.
    weights: Vec<[f64; 8]>,
    sums: Vec<f64>,
}

impl Charges {
    pub(super) fn new(inputs: usize) -> Self {
        let mut w = vec![0.0; inputs + 5];
        w[1] = 1.0 / inputs as f64;
        // `w[k + 1]` is w(k), and w(−1) = w(p) = 0.
        (1..inputs).for_each(|k| w[k + 1] = w[k] * k as f64 / (inputs - k) as f64);
        let eight = |high: usize| {
            let sizes = std::array::from_fn(|low| high + low.count_ones() as usize);
            sizes.map(|size| w[size + 1] + w[size])
        };
        Self { weights: (0..=inputs).map(eight).collect(), sums: vec![0.0; inputs] }
    }

    /// What an aligned `block` of variances, from the subset `start` on, adds to each charge.
    /// The block is used up.
    pub(super) fn of_block(&self, start: u64, block: &mut [f64]) -> Vec<f64> {
        let weights = &self.weights[start.count_ones() as usize..];
        for (number, eight) in block.chunks_mut(8).enumerate() {
            let weights = &weights[number.count_ones() as usize];
            eight.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        }
        // The upper half holds the highest input. Folding it down removes that input.
        let varying = block.len().ilog2() as usize;
        let mut charges = vec![0.0; self.sums.len()];
        for input in (0..varying).rev() {
            let (without, with) = block[..2 << input].split_at_mut(1 << input);
            without.iter_mut().zip(&*with).for_each(|(low, high)| *low += high);
            charges[input] = pairwise_sum(with);
        }
        for (input, charge) in charges.iter_mut().enumerate().skip(varying) {
            *charge = if start >> input & 1 == 1 { block[0] } else { 0.0 };
        }
        charges
    }

    pub(super) fn add(&mut self, charges: &[f64]) {
        self.sums.iter_mut().zip(charges).for_each(|(sum, charge)| *sum += charge);
    }

    /// The effects, given the variance that all inputs together explain.
    pub(super) fn effects(&self, explained: f64) -> Vec<f64> {
        let common = (explained + self.sums.iter().sum::<f64>()) / self.sums.len() as f64;
        self.sums.iter().map(|charge| common - charge).collect()
    }
}

/// The sum of 2^k values, which are used up.
fn pairwise_sum(mut values: &mut [f64]) -> f64 {
    while values.len() > 1 {
        let high;
        (values, high) = values.split_at_mut(values.len() / 2);
        values.iter_mut().zip(high).for_each(|(low, high)| *low += *high);
    }
    values[0]
}

/// Walks every block of each model, on all threads, and adds up their charges in a fixed order.
pub(super) fn gather(
    models: &mut [(Walk, Charges)],
    mut progress: impl FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<(), LinearError> {
    let starts: Vec<_> = models.iter().map(|(walk, _)| walk.block_starts()).collect();
    let mut blocks =
        starts.into_iter().enumerate().flat_map(|(m, s)| s.map(move |start| (m, start)));
    let total = models.iter().map(|(_, charges)| 1 << charges.sums.len()).sum();
    let mut done = 0;
    while done < total {
        let round: Vec<(usize, u64)> = blocks.by_ref().take(ROUND).collect();
        let charge = |block: &mut Vec<f64>, &(model, start): &(usize, u64)| {
            let (walk, charges) = &models[model];
            block.resize(walk.block_len(), 0.0);
            walk.fill(start, block);
            charges.of_block(start, block)
        };
        let found: Vec<Vec<f64>> = round.par_iter().map_init(Vec::new, charge).collect();
        for (&(model, _), found) in round.iter().zip(found) {
            let (walk, charges) = &mut models[model];
            charges.add(&found);
            done += walk.block_len() as u64;
        }
        if progress(done, total).is_break() {
            return Err(LinearError::Interrupted);
        }
    }
    Ok(())
}
