//! The transforms written in the plainest way, and values to feed them.

use std::fmt::Debug;

use mobius_kernel::{Element, Transform};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) trait Number: Element + Debug {
    fn small(value: i8) -> Self;
    /// Floats whose sums round, and integers whose sums wrap.
    fn from_noise(noise: u64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn bits(self) -> u64;
}

macro_rules! numbers {
    ($($number:ty),+; $from_noise:expr, $plus:expr, $times:expr, $bits:expr) => {$(
        impl Number for $number {
            fn small(value: i8) -> Self {
                value as Self
            }
            fn from_noise(noise: u64) -> Self {
                $from_noise(noise) as Self
            }
            fn plus(self, other: Self) -> Self {
                $plus(self, other)
            }
            fn times(self, other: Self) -> Self {
                $times(self, other)
            }
            fn bits(self) -> u64 {
                $bits(self) as u64
            }
        }
    )+};
}

numbers!(f64, f32; |n| n as i64 as f64 / 1e19, |a, b| a + b, |a, b| a * b, Self::to_bits);
numbers!(u64, u32, i64, i32; |n| n, Self::wrapping_add, Self::wrapping_mul, |n| n);

pub(crate) fn noise<T: Number>(len: usize) -> Vec<T> {
    let mut rng = Pcg64Mcg::seed_from_u64(len as u64);
    (0..len).map(|_| T::from_noise(rng.next_u64())).collect()
}

/// Every transform, with its 2×2 matrix.
pub(crate) fn transforms<T: Number>() -> [(Transform<T>, [[i8; 2]; 2]); 6] {
    let general = [[3, -1], [2, 5]];
    [
        (Transform::Zeta, [[1, 0], [1, 1]]),
        (Transform::Mobius, [[1, 0], [-1, 1]]),
        (Transform::SupersetZeta, [[1, 1], [0, 1]]),
        (Transform::SupersetMobius, [[1, -1], [0, 1]]),
        (Transform::WalshHadamard, [[1, 1], [1, -1]]),
        (Transform::Kronecker(general.map(|row| row.map(T::small))), general),
    ]
}

/// Entry `(i, j)` of the Kronecker power, by its definition.
pub(crate) fn entry(matrix: [[i8; 2]; 2], d: u32, i: usize, j: usize) -> i64 {
    (0..d).map(|bit| i64::from(matrix[i >> bit & 1][j >> bit & 1])).product()
}

/// Transforms the `len` values at `first`, `first + step`, …, one level at a time, lowest first.
pub(crate) fn level_by_level<T: Number>(
    matrix: [[i8; 2]; 2],
    values: &mut [T],
    (first, step, len): (usize, usize, usize),
) {
    let combine = |row: [i8; 2], x: T, y: T| match row {
        [a, 0] => T::small(a).times(x),
        [0, b] => T::small(b).times(y),
        [a, b] => T::small(a).times(x).plus(T::small(b).times(y)),
    };
    for bit in (0..len.ilog2()).map(|level| 1 << level) {
        for without in (0..len).filter(|i| i & bit == 0) {
            let (i, j) = (first + without * step, first + (without | bit) * step);
            let (x, y) = (values[i], values[j]);
            (values[i], values[j]) = (combine(matrix[0], x, y), combine(matrix[1], x, y));
        }
    }
}

/// Runs `work` on a copy of `input` that starts `offset` values after a cache line does, and
/// demands the bits of `expected` there and no change around it.
#[track_caller]
pub(crate) fn assert_gives<T: Number>(
    input: &[T],
    offset: usize,
    work: impl FnOnce(&mut [T]),
    expected: &[T],
    case: impl Debug,
) {
    let guard = T::small(77);
    let mut memory = vec![guard; input.len() + 64];
    let start = memory.as_ptr().align_offset(64) + 16 + offset;
    let range = start..start + input.len();
    memory[range.clone()].copy_from_slice(input);
    work(&mut memory[range.clone()]);
    let wrong = memory[range.clone()].iter().zip(expected).position(|(a, b)| a.bits() != b.bits());
    assert_eq!(wrong, None, "first wrong entry, at offset {offset}, of {case:?}");
    let mut around = memory[..start].iter().chain(&memory[range.end..]);
    assert!(around.all(|value| value.bits() == guard.bits()), "stray write by {case:?}");
}
