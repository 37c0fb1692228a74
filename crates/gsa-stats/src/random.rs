//! Counter-based randomness: every value is a pure function of the seed and a position. So any
//! thread or process can make any row, without making those before it.

use gsa_core::Row;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// What a random value is for. Each purpose gets independent values from the same seed.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Scores = 1,
    Scramble = 2,
    BatchAssignment = 3,
    Design = 4,
    RunSeed = 5,
}

/// The finaliser of SplitMix64 (Steele, Lea & Flood 2014), with Stafford's constants.
#[inline]
pub(crate) fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A key that depends on both words, and on their order.
#[inline]
pub(crate) fn combine(key: u64, word: u64) -> u64 {
    mix(mix(key.wrapping_add(0x9e37_79b9_7f4a_7c15)) ^ word)
}

/// The key of the value or stream at `place` among those of one `purpose`.
pub(crate) fn key(seed: u64, purpose: Purpose, place: u64) -> u64 {
    combine(combine(seed, purpose as u64), place)
}

/// The seed of a noisy model's `run`, from 1 to 2^31 − 1, which every simulator accepts.
///
/// It is a keyed permutation of that range. So no two runs share a seed, and neighbouring runs have
/// unrelated ones, which weak generators need.
pub(crate) fn run_seed(seed: u64, run: u64) -> u32 {
    const MASK: u64 = (1 << 31) - 1;
    let round = |bits: u64, round: u64| {
        let key = key(seed, Purpose::RunSeed, round);
        let bits = (bits ^ key).wrapping_mul(0x9e37_79b1) & MASK;
        bits ^ (bits >> 15)
    };
    // Many simulators take 0 for "use the clock". Stepping past it keeps the map one-to-one.
    let mut bits = run % MASK + 1;
    loop {
        bits = (0..3).fold(bits, round);
        if bits != 0 {
            return bits as u32;
        }
    }
}

/// A uniform score from the top 52 `bits`. It is the midpoint of one of 2^52 equal cells, so it
/// lies strictly inside (0, 1) and its distribution is symmetric.
#[inline]
pub(crate) fn score(bits: u64) -> f64 {
    ((bits >> 12) as f64 + 0.5) * f64::EPSILON
}

/// Moves a computed score into the range that [`score`] can give.
pub(crate) fn clamp_score(u: f64) -> f64 {
    u.clamp(score(0), score(u64::MAX))
}

/// A reproducible stream of random choices for a design, such as the order of its factors.
///
/// It takes only raw words from the PCG generator, and shuffles by itself. Stored runs are found by
/// their values, so the points must not change when a library changes its algorithms.
#[derive(Clone, Debug)]
pub struct RandomStream(Pcg64Mcg);

impl RandomStream {
    /// The stream numbered `stream` of this `row`, independent of the row's draws.
    pub fn of(row: Row, stream: u64) -> Self {
        Self::keyed(combine(key(row.seed, Purpose::Design, row.number), stream))
    }

    pub(crate) fn keyed(key: u64) -> Self {
        Self(Pcg64Mcg::new(u128::from(key) << 64 | u128::from(combine(key, 0))))
    }

    /// A uniform score strictly inside (0, 1).
    pub fn score(&mut self) -> f64 {
        score(self.0.next_u64())
    }

    /// The numbers below `len` in uniformly random order, by the Fisher–Yates shuffle.
    pub fn permutation(&mut self, len: u32) -> Vec<u32> {
        let mut order: Vec<u32> = (0..len).collect();
        for last in (1..order.len()).rev() {
            let pick = (u128::from(self.0.next_u64()) * (last as u128 + 1)) >> 64;
            order.swap(last, pick as usize);
        }
        order
    }
}
