//! Fetches from memory what the passes will need next.
//!
//! The CPU's own prefetcher works only during the first pass over a block. Without help, memory
//! would idle through the others.

use crate::panel::Panel;

pub(crate) const CACHE_LINE: usize = 64;

/// What is left to fetch: equally spaced lines of bytes, as in a panel. Nothing is read, so the
/// addresses need not exist.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefetch {
    lines: usize,
    line: usize,
    column: usize,
    width: usize,
    stride: usize,
}

impl Prefetch {
    /// As many columns as `panel` has, on its right: the block or strip that comes next.
    /// What is not `from_memory` is in cache already.
    pub(crate) fn after<T>(panel: &Panel<'_, T>, from_memory: bool) -> Self {
        Self {
            lines: if from_memory { panel.lines() } else { 0 },
            line: panel.start().wrapping_add(panel.width()).addr(),
            column: 0,
            width: panel.width() * size_of::<T>(),
            stride: panel.stride() * size_of::<T>(),
        }
    }

    /// Fetches the next `bytes`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, bytes: usize) {
        if self.lines == 0 {
            return;
        }
        for index in 0..bytes.div_ceil(CACHE_LINE) {
            fetch(self.line.wrapping_add(self.column + index * CACHE_LINE));
        }
        self.column += bytes;
        if self.column >= self.width {
            self.lines -= 1;
            self.line = self.line.wrapping_add(self.stride);
            self.column = 0;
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
