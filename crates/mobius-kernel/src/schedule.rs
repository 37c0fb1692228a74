//! The order of the passes: which levels go together, on which block, on which thread.
//!
//! Every value meets its levels from the lowest to the highest, however the work is cut. That is
//! why the bits of a result depend on nothing in this file.

use crate::butterfly::Matrix;
use crate::panel::Panel;
use crate::pass::Passes;
use crate::prefetch::{CACHE_LINE, Prefetch};
use crate::simd::Lane;

/// A block that stays in the first-level cache.
const L1_BYTES: usize = 32 << 10;
/// A block that stays in the second-level cache, beside the next one.
const L2_BYTES: usize = 256 << 10;
/// A block that stays in the third-level cache, which other cores use too.
const L3_BYTES: usize = 8 << 20;
/// The piece of each line that a strip aims for, and the least: memory is slow to start a new run.
const STRIP_BYTES: usize = 512 << 10;
const MIN_RUN_BYTES: usize = 2 << 10;
/// Less work than this is not worth another thread.
const TASK_BYTES: usize = 128 << 10;
const STREAM_BYTES: usize = 8 << 20;
const STRIP_PREFETCH: usize = 1;
const ROUND: usize = 3;

/// Levels a pass. Lines a power of two apart share a cache set, and sets hold as few as 8.
const PASS_LEVELS: u32 = 3;
/// Lines no further apart than this spread over enough sets for a deeper pass.
const NEAR_BYTES: usize = 1 << 10;

pub(crate) struct Schedule<'a, T: 'static> {
    vector: &'static Passes<T>,
    /// For what cannot fill a register.
    scalar: &'static Passes<T>,
    matrix: &'a Matrix<T>,
    parallel: bool,
    /// Whether the values come from main memory, so that prefetching pays.
    streaming: bool,
}

impl<'a, T: Lane> Schedule<'a, T> {
    #[inline(always)]
    pub(crate) fn new(
        vector: &'static Passes<T>,
        scalar: &'static Passes<T>,
        matrix: &'a Matrix<T>,
        parallel: bool,
        panel: &Panel<'_, T>,
    ) -> Self {
        Self { vector, scalar, matrix, parallel, streaming: panel.bytes() > STREAM_BYTES }
    }

    /// Applies `along` levels along each line, then `across` levels across the lines.
    #[inline(always)]
    pub(crate) fn run(&self, mut panel: Panel<'_, T>, along: u32, across: u32) {
        let width = panel.width();
        match panel.as_slice() {
            Some([]) => {}
            // Rows and then columns of a matrix without gaps are the levels of one long vector.
            Some(values) if along > 0 => self.dense(values, 1, along + across),
            Some(values) => self.dense(values, width, across),
            None if width == 0 => {}
            None => self.gapped(panel, along, across),
        }
    }

    /// Applies `levels` levels, of which the lowest pairs values `unit` apart, to each run of
    /// `unit << levels` values.
    #[inline(always)]
    fn dense(&self, values: &mut [T], unit: usize, levels: u32) {
        if size_of_val(values) <= L1_BYTES {
            self.in_l1(values, unit, levels, &mut { Prefetch::NONE });
        } else {
            self.beyond_l1(values, unit, levels);
        }
    }

    fn beyond_l1(&self, values: &mut [T], unit: usize, levels: u32) {
        let (bytes, span) = (size_of_val(values), unit << levels);
        if levels == 0 {
        } else if bytes <= L2_BYTES {
            let mut prefetch = Prefetch::NONE;
            if self.streaming {
                let first = if unit == 1 { self.vector.along_levels() } else { PASS_LEVELS };
                let passes = 1 + levels.saturating_sub(first).div_ceil(PASS_LEVELS);
                prefetch = Prefetch::after(&Panel::dense(values, values.len()), passes);
            }
            self.in_l2(values, unit, levels, &mut prefetch);
        } else if values.len() > span {
            let (left, right) = values.split_at_mut(values.len() / span / 2 * span);
            self.join(bytes, || self.dense(left, unit, levels), || self.dense(right, unit, levels));
        } else {
            // All the levels that reach beyond the cache share one trip through memory.
            let far = bytes.div_ceil(L3_BYTES).next_power_of_two().ilog2();
            let top = far.next_multiple_of(ROUND as u32).max(PASS_LEVELS).min(levels);
            self.dense(values, unit, levels - top);
            self.strips(Panel::dense(values, span >> top), 0, top, far > 0);
        }
    }

    fn in_l2(&self, values: &mut [T], unit: usize, levels: u32, prefetch: &mut Prefetch) {
        let span = unit << levels;
        let spans_in_l1 = L1_BYTES / size_of::<T>() / span;
        if spans_in_l1 > 0 {
            for block in values.chunks_mut(spans_in_l1 * span) {
                self.in_l1(block, unit, levels, prefetch);
            }
        } else if levels > 0 {
            let top = PASS_LEVELS.min(levels);
            for block in values.chunks_mut(span) {
                self.in_l2(block, unit, levels - top, prefetch);
                self.across(Panel::dense(block, span >> top), (0, top), prefetch);
            }
        }
    }

    #[inline(always)]
    fn in_l1(&self, values: &mut [T], unit: usize, levels: u32, prefetch: &mut Prefetch) {
        let mut done = 0;
        if unit == 1 {
            done = levels.min(self.vector.along_levels());
            let (whole, rest) = values.split_at_mut(values.len() & !(self.vector.lanes - 1));
            self.vector.along(self.matrix, whole, done, prefetch);
            if !rest.is_empty() {
                self.scalar.along(self.matrix, rest, done, prefetch);
            }
        }
        if done < levels {
            self.rest_in_l1(values, unit << done, levels - done, prefetch);
        }
    }

    fn rest_in_l1(
        &self,
        values: &mut [T],
        mut unit: usize,
        mut levels: u32,
        prefetch: &mut Prefetch,
    ) {
        while levels > 0 {
            let is_near = unit >= self.vector.lanes && unit * size_of::<T>() <= NEAR_BYTES;
            let saves_a_pass = is_near && levels % PASS_LEVELS == 1;
            let count = levels.min(if saves_a_pass { self.vector.depth } else { PASS_LEVELS });
            self.across(Panel::dense(values, unit), (0, count), prefetch);
            (unit, levels) = (unit << count, levels - count);
        }
    }

    /// [`Self::run`] for a panel with gaps between its lines.
    fn gapped(&self, mut panel: Panel<'_, T>, along: u32, across: u32) {
        let (bytes, lines) = (panel.bytes(), panel.lines());
        if lines == 1 {
            self.run(panel, along, 0);
        } else if across == 0 {
            let (upper, lower) = panel.split_lines(lines / 2);
            self.join(bytes, || self.gapped(upper, along, 0), || self.gapped(lower, along, 0));
        } else {
            // The lowest levels across go first, to groups of lines that stay in cache.
            let far = bytes.div_ceil(L3_BYTES).next_power_of_two().ilog2();
            let top = far.next_multiple_of(PASS_LEVELS).max(PASS_LEVELS).min(across);
            self.groups(panel.reborrow(), along, across - top);
            self.strips(panel, across - top, top, far > 0);
        }
    }

    /// [`Self::gapped`] for each group of `2^across` lines.
    fn groups(&self, panel: Panel<'_, T>, along: u32, across: u32) {
        let (bytes, lines) = (panel.bytes(), panel.lines());
        if lines == 1 << across {
            self.gapped(panel, along, across);
        } else if along + across > 0 {
            let (upper, lower) = panel.split_lines(lines / 2);
            self.join(
                bytes,
                || self.groups(upper, along, across),
                || self.groups(lower, along, across),
            );
        }
    }

    /// Applies `count` levels, from `first` on, across the lines, a strip of columns at a time.
    fn strips(&self, mut panel: Panel<'_, T>, first: u32, count: u32, from_memory: bool) {
        let (bytes, run_bytes) = (panel.bytes(), panel.width() * size_of::<T>());
        let wants_cut = count > PASS_LEVELS || self.parallel || (from_memory && STRIP_PREFETCH > 1);
        if wants_cut && bytes > STRIP_BYTES && run_bytes >= 2 * MIN_RUN_BYTES {
            // Cut where a cache line ends.
            let middle = panel.width() / 2;
            let excess = panel.start().wrapping_add(middle).addr() % CACHE_LINE / size_of::<T>();
            let (left, right) = panel.split_columns(middle - excess);
            return self.join(
                bytes,
                || self.strips(left, first, count, from_memory),
                || self.strips(right, first, count, from_memory),
            );
        }
        let passes = count.div_ceil(PASS_LEVELS);
        let mut prefetch = if from_memory && wants_cut && STRIP_PREFETCH > 0 {
            Prefetch::after(&panel, passes)
        } else {
            Prefetch::NONE
        };
        for done in (0..count).step_by(PASS_LEVELS as usize) {
            let levels = (first + done, PASS_LEVELS.min(count - done));
            self.across(panel.reborrow(), levels, &mut prefetch);
        }
    }

    #[inline(always)]
    fn across(&self, mut panel: Panel<'_, T>, levels: (u32, u32), prefetch: &mut Prefetch) {
        let passes = if panel.width() >= self.vector.lanes { self.vector } else { self.scalar };
        passes.across(self.matrix, &mut panel, levels, prefetch);
    }

    /// Does two independent halves of a job of `bytes`.
    fn join(&self, bytes: usize, left: impl FnOnce() + Send, right: impl FnOnce() + Send) {
        if self.parallel && bytes > TASK_BYTES {
            #[cfg(feature = "rayon")]
            return rayon::join(left, right).0;
        }
        left();
        right();
    }
}
