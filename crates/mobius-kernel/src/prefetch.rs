//! Fetches the next block from memory, a little at a time, while the present one is in cache.
//!
//! The CPU's own prefetcher works only during a block's first pass. Without help, memory would
//! idle through the others.

use crate::panel::Panel;

pub(crate) const CACHE_LINE: usize = 64;

/// A cursor over the lines of a panel. It never reads them, so they need not exist.
#[derive(Clone, Copy)]
pub(crate) struct Prefetch {
    line: usize,
    offset: usize,
    width: usize,
    stride: usize,
    lines_left: usize,
    passes: usize,
}

impl Prefetch {
    pub(crate) const NONE: Self =
        Self { line: 0, offset: 0, width: 0, stride: 0, lines_left: 0, passes: 1 };

    /// Fetches what lies to the right of `panel`, over `passes` passes of it.
    pub(crate) fn after<T>(panel: &Panel<'_, T>, passes: u32) -> Self {
        let width = panel.width() * size_of::<T>();
        Self {
            line: panel.start().addr() + width,
            offset: 0,
            width,
            stride: panel.stride().wrapping_mul(size_of::<T>()),
            lines_left: panel.lines(),
            passes: passes.max(1) as usize,
        }
    }

    /// How many bytes to fetch for each tile of `tile_bytes` that is transformed.
    #[inline(always)]
    pub(crate) fn share(&self, tile_bytes: usize) -> usize {
        if self.lines_left == 0 { 0 } else { tile_bytes.div_ceil(self.passes) }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, bytes: usize) {
        if self.lines_left == 0 {
            return;
        }
        let end = self.offset + bytes;
        let mut offset = self.offset.next_multiple_of(CACHE_LINE);
        while offset < end {
            fetch(self.line.wrapping_add(offset));
            offset += CACHE_LINE;
        }
        self.offset = end;
        if end >= self.width {
            self.line = self.line.wrapping_add(self.stride);
            self.offset = 0;
            self.lines_left -= 1;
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
