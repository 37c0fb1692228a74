//! Fetches from memory what the passes will need next.
//!
//! The CPU's own prefetcher works only during the first pass over a block. Without help, memory
//! would idle through the others.

pub(crate) const CACHE_LINE: usize = 64;

/// How far along their lines the tiles of [`Prefetch::Lines`] look.
const LOOKAHEAD_BYTES: usize = 512;

/// What a pass fetches while it works. Nothing is read, so the addresses need not exist.
#[derive(Clone, Copy)]
pub(crate) enum Prefetch {
    Nothing,
    /// The next block, from this address on, at a pace that covers it in three passes.
    Block(usize),
    /// The continuation of each line that a tile draws on.
    Lines,
}

impl Prefetch {
    /// Fetches a tile's share of the next block, if that is the task.
    #[inline(always)]
    pub(crate) fn next_block(&mut self, tile_bytes: usize) {
        if let Self::Block(next) = self {
            let bytes = tile_bytes / 3;
            for line in 0..bytes.div_ceil(CACHE_LINE) {
                fetch(next.wrapping_add(line * CACHE_LINE));
            }
            *next = next.wrapping_add(bytes);
        }
    }

    /// Fetches further along the `lines` of a tile, if that is the task.
    #[inline(always)]
    pub(crate) fn along_lines<T>(&self, tile: *const T, lines: usize, stride: usize) {
        if let Self::Lines = self {
            for line in 0..lines {
                fetch(tile.wrapping_add(line * stride).addr().wrapping_add(LOOKAHEAD_BYTES));
            }
        }
    }
}

/// Asks for a cache line in the second-level cache. Stable Rust can do so only on x86.
#[inline(always)]
fn fetch(address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
