//! The Sobol′ sequence on Joe & Kuo's (2008) direction numbers, with Owen's (1995) scrambling.

use std::sync::LazyLock;

use sobol::params::JoeKuoD6;

use crate::chance::{mix, score};

/// The direction numbers of each dimension.
#[derive(Clone, Debug)]
pub(super) struct Sequence(Vec<Vec<u32>>);

impl Sequence {
    /// `None` past the 21,201 dimensions that Joe & Kuo give.
    pub(super) fn new(dimensions: usize) -> Option<Self> {
        // The tables are compressed text, and the largest takes tens of milliseconds to read.
        static TABLES: [LazyLock<JoeKuoD6>; 3] = [
            LazyLock::new(JoeKuoD6::minimal),
            LazyLock::new(JoeKuoD6::standard),
            LazyLock::new(JoeKuoD6::extended),
        ];
        let table = TABLES.iter().find(|table| table.max_dims >= dimensions)?;
        Some(Self(sobol::Sobol::<u32>::init_direction_vals::<u32>(dimensions, 32, &**table)))
    }

    /// One coordinate of point `index`, under the scramble that `key` picks.
    pub(super) fn score(&self, dimension: usize, index: u32, key: u64) -> f64 {
        score(scramble(self.digits(dimension, index), key))
    }

    fn digits(&self, dimension: usize, index: u32) -> u32 {
        let directions = &self.0[dimension][..(u32::BITS - index.leading_zeros()) as usize];
        let terms = directions.iter().zip(0..).map(|(v, bit)| v * ((index >> bit) & 1));
        terms.fold(0, |digits, term| digits ^ term)
    }
}

/// Flips each binary digit by a coin that depends on all the digits before it.
///
/// This is the full nested scramble, whose errors are close to normal, as intervals from a few
/// batches need. The coins form a binary tree, and one hash holds the 63 of a six-level subtree.
/// Below the 30th digit the tree is a single hash of the whole coordinate.
fn scramble(digits: u32, key: u64) -> u64 {
    // A leading 1 makes each prefix a node number that no other level has.
    let leaf = 1 << 32 | u64::from(digits);
    let coins = |node: u64| mix(key ^ node.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut flips = 0;
    for depth in [0, 6, 12, 18, 24] {
        let subtree = coins(leaf >> (32 - depth));
        let path = 64 | (leaf >> (26 - depth)) & 63;
        for level in 0..6 {
            flips = flips << 1 | (subtree >> (path >> (6 - level))) & 1;
        }
    }
    leaf << 32 ^ flips << 34 ^ coins(leaf) >> 30
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unscrambled_points_are_those_of_scipy() {
        // scipy.stats.qmc.Sobol(3, scramble=False).random(8) * 8, which comes in Gray-code order.
        let expected = [
            [0, 0, 0],
            [4, 4, 4],
            [6, 2, 2],
            [2, 6, 6],
            [3, 3, 5],
            [7, 7, 1],
            [5, 1, 7],
            [1, 5, 3],
        ];
        let sequence = Sequence::new(3).unwrap();
        for (point, k) in expected.into_iter().zip(0u32..) {
            assert_eq!([0, 1, 2].map(|j| sequence.digits(j, k ^ (k >> 1)) >> 29), point);
        }
    }

    #[test]
    fn scrambling_keeps_one_point_in_every_cell() {
        let sequence = Sequence::new(20_000).unwrap();
        let cell = |dimension: usize, k, bits: u32| {
            (sequence.score(dimension, k, mix(dimension as u64)) * f64::from(1 << bits)) as u32
        };
        let assert_all_cells = |mut cells: Vec<u32>| {
            cells.sort_unstable();
            assert!(cells.into_iter().eq(0..1 << 13));
        };
        assert_all_cells((0..1 << 13).map(|k| cell(19_999, k, 13)).collect());
        for bits in 0..=13 {
            let square = |k| cell(0, k, bits) << (13 - bits) | cell(1, k, 13 - bits);
            assert_all_cells((0..1 << 13).map(square).collect());
        }
    }

    #[test]
    fn the_error_of_a_mean_is_that_of_stratified_sampling() {
        // With one independent uniform point in each of n cells, Var(mean) = 1/(12 n³).
        let (sequence, n, keys) = (Sequence::new(1).unwrap(), 256, 2000);
        let error =
            |key| (0..n).map(|k| sequence.score(0, k, mix(key)) - 0.5).sum::<f64>() / f64::from(n);
        let variance = (0..keys).map(|key| error(key).powi(2)).sum::<f64>() / keys as f64;
        let ratio = variance * 12.0 * f64::from(n).powi(3);
        assert!((ratio - 1.0).abs() < 4.0 * (2.0 / keys as f64).sqrt(), "{ratio}");
    }
}
