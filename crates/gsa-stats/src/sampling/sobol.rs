//! The Sobol′ sequence on Joe & Kuo's (2008) direction numbers, with Owen's (1995) scrambling.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};
use sobol::params::JoeKuoD6;

use crate::random::{combine, mix, score};

/// For each bit of a point's number, the direction number of every dimension.
#[derive(Clone, Debug)]
pub(super) struct SobolSequence(Vec<Vec<u32>>);

impl SobolSequence {
    /// `None` past the 21,201 dimensions that Joe & Kuo give.
    pub(super) fn new(dimensions: usize) -> Option<Self> {
        // The tables are compressed text, and the largest takes tens of milliseconds to read.
        static TABLES: [LazyLock<JoeKuoD6>; 3] = [
            LazyLock::new(JoeKuoD6::minimal),
            LazyLock::new(JoeKuoD6::standard),
            LazyLock::new(JoeKuoD6::extended),
        ];
        let table = TABLES.iter().find(|table| table.max_dims >= dimensions)?;
        let directions = sobol::Sobol::<u32>::init_direction_vals::<u32>(dimensions, 32, &**table);
        Some(Self((0..32).map(|bit| directions.iter().map(|v| v[bit]).collect()).collect()))
    }

    /// The coordinates of some `points`, one point after another. Each is given by its number and
    /// the key that picks its scramble.
    pub(super) fn scores(&self, points: &[(u32, u64)]) -> Vec<f64> {
        dispatch!(Level::new(), _ => self.scores_in_lanes(points))
    }

    #[inline(always)]
    fn scores_in_lanes(&self, points: &[(u32, u64)]) -> Vec<f64> {
        let dimensions = self.0[0].len();
        let len = points.len() * dimensions;
        let (mut digits, mut keys, mut scores) = (vec![0; len], vec![0; len], vec![0.0; len]);
        let places = digits.chunks_exact_mut(dimensions).zip(keys.chunks_exact_mut(dimensions));
        for (&(number, key), (digits, keys)) in points.iter().zip(places) {
            self.add_digits(number, digits);
            for (dimension, own) in keys.iter_mut().enumerate() {
                *own = combine(key, dimension as u64);
            }
        }
        // One long loop fills the vector registers however few the dimensions are.
        for ((value, &digits), &key) in scores.iter_mut().zip(&digits).zip(&keys) {
            *value = score(scramble(digits, key));
        }
        scores
    }

    /// XORs into `digits` the direction numbers of each bit that is set in the point's `number`.
    #[inline(always)]
    fn add_digits(&self, mut number: u32, digits: &mut [u32]) {
        while number != 0 {
            for (digits, direction) in
                digits.iter_mut().zip(&self.0[number.trailing_zeros() as usize])
            {
                *digits ^= direction;
            }
            number &= number - 1;
        }
    }
}

/// Owen's nested uniform scramble: each binary digit is flipped, or not, by a random bit that
/// depends on all the digits before it.
///
/// Cheaper scrambles exist, but this one gives errors that are close to normal, which intervals
/// from a few batches rely on.
///
/// The random bits form a binary tree, with one node for each prefix of digits. One 64-bit hash
/// supplies the 63 nodes of a subtree of six levels, so five hashes serve the first 30 digits. A
/// sixth, of the whole coordinate, randomises the rest.
#[inline(always)]
fn scramble(digits: u32, key: u64) -> u64 {
    // A leading 1 makes each prefix a node number that no other level has.
    let leaf = 1 << 32 | u64::from(digits);
    let random_bits = |node: u64| mix(key ^ node.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut flips = 0;
    for depth in [0, 6, 12, 18, 24] {
        let subtree = random_bits(leaf >> (32 - depth));
        let path = 64 | (leaf >> (26 - depth)) & 63;
        for level in 0..6 {
            flips = flips << 1 | (subtree >> (path >> (6 - level))) & 1;
        }
    }
    leaf << 32 ^ flips << 34 ^ random_bits(leaf) >> 30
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
        let sequence = SobolSequence::new(3).unwrap();
        for (point, k) in expected.into_iter().zip(0u32..) {
            let mut digits = [0; 3];
            sequence.add_digits(k ^ (k >> 1), &mut digits);
            assert_eq!(digits.map(|digits| digits >> 29), point);
        }
    }

    #[test]
    fn scrambling_keeps_one_point_in_every_cell() {
        let points: Vec<_> = (0..1 << 10).map(|k| (k, 7)).collect();
        let scores = SobolSequence::new(2000).unwrap().scores(&points);
        let cell = |dimension: usize, k: usize, bits: u32| {
            (scores[2000 * k + dimension] * f64::from(1 << bits)) as u32
        };
        let assert_all_cells = |mut cells: Vec<u32>| {
            cells.sort_unstable();
            assert!(cells.into_iter().eq(0..1 << 10));
        };
        assert_all_cells((0..1 << 10).map(|k| cell(1999, k, 10)).collect());
        for bits in 0..=10 {
            let square = |k| cell(0, k, bits) << (10 - bits) | cell(1, k, 10 - bits);
            assert_all_cells((0..1 << 10).map(square).collect());
        }
    }

    #[test]
    fn the_error_of_a_mean_is_that_of_stratified_sampling() {
        // With one independent uniform point in each of n cells, Var(mean) = 1/(12 n³).
        let (sequence, n, keys) = (SobolSequence::new(1).unwrap(), 256, 2000);
        let error = |key| {
            let points: Vec<_> = (0..n).map(|k| (k, mix(key))).collect();
            sequence.scores(&points).iter().sum::<f64>() / f64::from(n) - 0.5
        };
        let variance = (0..keys).map(|key| error(key).powi(2)).sum::<f64>() / keys as f64;
        let ratio = variance * 12.0 * f64::from(n).powi(3);
        assert!((ratio - 1.0).abs() < 4.0 * (2.0 / keys as f64).sqrt(), "{ratio}");
    }
}
