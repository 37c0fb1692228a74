//! The variance of the output given each subset of the inputs, in constant time a subset.
//!
//! The subsets are the leaves of a tree: at each input, either condition on it or drop it. A node
//! holds the LDLᵀ factor of the remaining inputs and the output (see [`Vectors::factor`]).
//! Conditioning skips the factor's first column and costs nothing. Dropping adds that column back
//! to the others, a rank-one update that only ever increases variances. Most nodes are near the
//! leaves, where the factor has a few entries.
//!
//! The eight subsets of the first three inputs ride in the lanes of a SIMD vector. No
//! multiplication is fused with an addition, so every instruction set gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use rayon::prelude::*;

use super::MAX_GROUP_INPUTS;
use super::vectors::{KNOWN, Vectors};

const LANE_INPUTS: usize = 3;
/// The inputs that vary within a block, the unit of parallel work: its variances fill 128 kB.
const BLOCK_INPUTS: usize = 14;

pub(super) struct Walk {
    inputs: usize,
    /// The factor of the lanes' inputs and then the others, highest first: so leaves come in the
    /// order of their subsets' bits.
    root: Vec<f64>,
}

impl Walk {
    pub(super) fn new(vectors: &Vectors) -> Self {
        let inputs = vectors.inputs.len();
        Self { inputs, root: vectors.factor(order(inputs)) }
    }

    /// The number of subsets in a block.
    pub(super) fn block_len(&self) -> usize {
        1 << self.inputs.min(BLOCK_INPUTS)
    }

    /// The bits of the first subset of each block.
    pub(super) fn block_starts(&self) -> impl Iterator<Item = u64> + use<> {
        (0..1 << self.inputs).step_by(self.block_len())
    }

    /// The variances of all blocks.
    pub(super) fn table(&self) -> Vec<f64> {
        let mut table = vec![0.0; 1 << self.inputs];
        let blocks = table.par_chunks_mut(self.block_len()).enumerate();
        blocks.for_each(|(number, block)| self.fill((number * block.len()) as u64, block));
        table
    }

    /// Fills a `block` with the variances given the subsets from `start` on.
    pub(super) fn fill(&self, start: u64, block: &mut [f64]) {
        dispatch!(Level::new(), simd => self.fill_with(simd, start, block));
    }

    #[inline(always)]
    fn fill_with<S: Simd>(&self, simd: S, start: u64, block: &mut [f64]) {
        let depth = self.inputs.min(BLOCK_INPUTS).saturating_sub(LANE_INPUTS);
        let mut factor: Vec<_> = self.root.iter().map(|&x| f64x8::splat(simd, x)).collect();
        let mut column = [f64x8::splat(simd, 0.0); MAX_GROUP_INPUTS + 1];
        let mut node = &mut factor[..];
        // Down to the block's own node. Lanes go different ways, so every lane drops the input,
        // but those that condition on it add back none of its variance.
        for (step, input) in order(self.inputs).take(self.inputs - depth).enumerate() {
            let len = self.inputs - step + 1;
            column[..len].copy_from_slice(&node[..len]);
            column[0] *= f64x8::from_fn(simd, |lane| (!(start | lane as u64) >> input & 1) as f64);
            node = &mut node[len..];
            add_back(&mut column[..len], node);
        }
        let mut scratch = vec![column[0]; (3..=depth).map(|m| (m + 1) * (m + 2) / 2).sum()];
        match depth {
            0 => block.copy_from_slice(&node[0].as_slice()[..block.len()]),
            _ => descend(simd, depth, node, &mut scratch, block),
        }
    }
}

fn order(inputs: usize) -> impl Iterator<Item = usize> {
    (0..inputs.min(LANE_INPUTS)).chain((LANE_INPUTS..inputs).rev())
}

/// Fills the `leaves` under a `node` that has so many `inputs` left, at least 1.
fn descend<S: Simd>(
    simd: S,
    inputs: usize,
    node: &[f64x8<S>],
    scratch: &mut [f64x8<S>],
    leaves: &mut [f64],
) {
    simd.vectorize(
        #[inline(always)]
        || match inputs {
            1 => last_input(node, leaves),
            // Half of all calls would be these: of a fixed size, they stay in registers.
            2 => {
                let (dropped, given) = leaves[..32].split_at_mut(16);
                let mut child = [node[3], node[4], node[5]];
                last_input(&child, given);
                add_back(&mut [node[0], node[1], node[2]], &mut child);
                last_input(&child, dropped);
            }
            _ => {
                let (dropped, given) = leaves.split_at_mut(leaves.len() / 2);
                descend(simd, inputs - 1, &node[inputs + 1..], scratch, given);
                let (copy, scratch) = scratch.split_at_mut(node.len());
                copy.copy_from_slice(node);
                let (column, child) = copy.split_at_mut(inputs + 1);
                add_back(column, child);
                descend(simd, inputs - 1, child, scratch, dropped);
            }
        },
    );
}

#[inline(always)]
fn last_input<S: Simd>(node: &[f64x8<S>], leaves: &mut [f64]) {
    let (variance, slope, unexplained) = (node[0], node[1], node[2]);
    (unexplained + variance * slope * slope).store_slice(&mut leaves[..8]);
    unexplained.store_slice(&mut leaves[8..16]);
}

/// Adds to the `factor` of some variables the part that a dropped input explained. Its `column`
/// holds its variance and then each variable's slope on it. These are Givens rotations without
/// square roots.
#[inline(always)]
fn add_back<S: Simd>(column: &mut [f64x8<S>], mut factor: &mut [f64x8<S>]) {
    let mut weight = column[0];
    let (zero, one) = (f64x8::splat(weight.simd, 0.0), f64x8::splat(weight.simd, 1.0));
    for k in 1..column.len() - 1 {
        let (slope, later) = (column[k], &mut column[k + 1..]);
        let own;
        (own, factor) = factor.split_at_mut(1 + later.len());
        let variance = own[0] + weight * slope * slope;
        // An input that is still known takes no part: its slope is only rounding.
        let is_known = variance.simd_lt(KNOWN);
        let scale = one / variance;
        let keep = is_known.select(one, own[0] * scale);
        let gain = is_known.select(zero, weight * slope * scale);
        own[0] = is_known.select(zero, variance);
        for (old, new) in own[1..].iter_mut().zip(later) {
            (*old, *new) = (keep * *old + gain * *new, *new - slope * *old);
        }
        weight *= keep;
    }
    let slope = column[column.len() - 1];
    factor[0] += weight * slope * slope;
}
