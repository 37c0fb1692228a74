//! The order of the passes: which levels go together, on which block, on which thread.
//!
//! Every value meets its levels from the lowest to the highest, however the work is cut. That is
//! why the bits of a result depend on nothing in this file.

use crate::butterfly::Matrix;
use crate::panel::Panel;
use crate::pass::{PASS_LEVELS, Passes};
use crate::prefetch::{CACHE_LINE, Prefetch};
use crate::simd::Lane;

/// A block that stays in the first-level cache.
pub(crate) const L1_BYTES: usize = 32 << 10;
/// A block that stays in the second-level cache, beside the next one.
const L2_BYTES: usize = 256 << 10;
/// A block that stays in the third-level cache, which other cores use too.
const L3_BYTES: usize = 8 << 20;
/// A strip of columns that stays in cache through its passes.
const STRIP_BYTES: usize = 512 << 10;
/// Lines no longer than this are not cut further: memory is slow to start a new run.
const RUN_BYTES: usize = 3 << 10;
/// Less work than this is not worth another thread.
const TASK_BYTES: usize = 128 << 10;

/// Lines no further apart than this spread over enough sets for a deeper pass.
const NEAR_BYTES: usize = 1 << 10;

/// One job: the passes to use, and what decides their order.
pub(crate) struct Schedule<'a, T: 'static> {
    pub(crate) vector: &'static Passes<T>,
    /// For what cannot fill a register.
    pub(crate) scalar: &'static Passes<T>,
    pub(crate) matrix: &'a Matrix<T>,
    pub(crate) parallel: bool,
    pub(crate) total_bytes: usize,
}

impl<T: Lane> Schedule<'_, T> {
    /// Applies `along` levels along each line, then `across` levels across the lines.
    #[inline]
    pub(crate) fn run(&self, mut panel: Panel<'_, T>, along: u32, across: u32) {
        let width = panel.width();
        match panel.as_slice() {
            Some([]) => {}
            // Rows and then columns of a matrix without gaps are the levels of one long vector.
            Some(values) if along > 0 => self.dense(values, 1, along + across),
            Some(values) => self.dense(values, width, across),
            None => self.gapped(panel, along, across),
        }
    }

    /// Applies `levels` levels, of which the lowest pairs values `unit` apart, to each span of
    /// `unit << levels` values.
    fn dense(&self, values: &mut [T], unit: usize, levels: u32) {
        let (bytes, span) = (size_of_val(values), unit << levels);
        if bytes <= L1_BYTES || levels == 0 {
            self.in_l1(values, unit, levels, &mut Prefetch::default());
        } else if bytes <= L2_BYTES {
            let block = Panel::dense(values, values.len());
            let mut prefetch = Prefetch::after(&block, self.total_bytes > L3_BYTES);
            self.in_l2(values, unit, levels, &mut prefetch);
        } else if values.len() > span {
            let (left, right) = values.split_at_mut(values.len() / span / 2 * span);
            self.join(bytes, || self.dense(left, unit, levels), || self.dense(right, unit, levels));
        } else {
            let top = top_levels(bytes).min(levels);
            self.dense(values, unit, levels - top);
            self.strips(Panel::dense(values, span >> top), 0, top, bytes > L3_BYTES);
        }
    }

    /// [`Self::dense`] depth first, so that all but the top passes find their values in L1.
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
                self.across(&mut Panel::dense(block, span >> top), 0, top, prefetch);
            }
        }
    }

    /// [`Self::dense`] in whole passes, one after the other.
    fn in_l1(&self, values: &mut [T], mut unit: usize, mut levels: u32, prefetch: &mut Prefetch) {
        if unit == 1 && levels > 0 {
            let opened = self.vector.open(self.matrix, values, levels, prefetch);
            let first = opened.unwrap_or_else(|| self.along(values, levels, prefetch));
            (unit, levels) = (1 << first, levels - first);
        }
        while levels > 0 {
            let count = pass_levels(self.vector, levels, unit);
            self.across(&mut Panel::dense(values, unit), 0, count, prefetch);
            (unit, levels) = (unit << count, levels - count);
        }
    }

    /// Applies as many of the lowest `levels` as one pass can, and returns their number.
    fn along(&self, values: &mut [T], levels: u32, prefetch: &mut Prefetch) -> u32 {
        let first = levels.min(self.vector.along_levels());
        let (whole, rest) = values.split_at_mut(values.len() & !(self.vector.lanes - 1));
        self.vector.along(self.matrix, whole, first, prefetch);
        if !rest.is_empty() {
            self.across(&mut Panel::dense(rest, 1), 0, first, prefetch);
        }
        first
    }

    /// Applies `along` levels along each line of a panel with gaps, then `across` levels across
    /// each group of `2^across` lines.
    fn gapped(&self, mut panel: Panel<'_, T>, along: u32, across: u32) {
        let (bytes, lines) = (panel.bytes(), panel.lines());
        if along + across == 0 || bytes == 0 {
            return;
        }
        if lines == 1 {
            self.run(panel, along, 0);
        } else if lines > 1 << across {
            let (upper, lower) = panel.split_lines(lines / 2);
            let half = |half| self.gapped(half, along, across);
            self.join(bytes, || half(upper), || half(lower));
        } else {
            let top = top_levels(bytes).min(across);
            self.gapped(panel.reborrow(), along, across - top);
            self.strips(panel, across - top, top, bytes > L3_BYTES);
        }
    }

    /// Applies `count` levels, from `first` on, across the lines, a strip of columns at a time.
    fn strips(&self, mut panel: Panel<'_, T>, first: u32, count: u32, from_memory: bool) {
        let (bytes, width) = (panel.bytes(), panel.width());
        let is_worth_cutting = bytes > STRIP_BYTES && (from_memory || self.parallel);
        if is_worth_cutting && width * size_of::<T>() > RUN_BYTES {
            // Cut between cache lines, so that no two strips share one.
            let past_line = panel.start().wrapping_add(width / 2).addr() % CACHE_LINE;
            let (left, right) = panel.split_columns(width / 2 - past_line / size_of::<T>());
            let half = |half| self.strips(half, first, count, from_memory);
            self.join(bytes, || half(left), || half(right));
        } else {
            let prefetches = from_memory && self.vector.tuning.prefetches_strips;
            let mut prefetch = Prefetch::after(&panel, prefetches);
            self.across(&mut panel, first, count, &mut prefetch);
        }
    }

    /// Applies `count` levels, from `first` on, across the lines.
    fn across(
        &self,
        panel: &mut Panel<'_, T>,
        mut first: u32,
        count: u32,
        prefetch: &mut Prefetch,
    ) {
        let passes = if panel.width() >= self.vector.lanes { self.vector } else { self.scalar };
        let end = first + count;
        while first < end {
            let distance = panel.stride() << first;
            let mut count = pass_levels(passes, end - first, distance);
            if let Some(far_levels) = passes.far_levels(distance, count) {
                count = far_levels;
                let whole = panel.width() & !(passes.lanes - 1);
                let (mut whole, mut rest) = panel.reborrow().split_columns(whole);
                passes.far(self.matrix, &mut whole, (first, count));
                if rest.width() > 0 {
                    self.across(&mut rest, first, count, prefetch);
                }
            } else {
                passes.across(self.matrix, panel, (first, count), prefetch);
            }
            first += count;
        }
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

/// How many of the levels `left` go into the next pass, whose lines are `distance` values apart.
fn pass_levels<T>(passes: &Passes<T>, left: u32, distance: usize) -> u32 {
    let saves_a_pass = left % PASS_LEVELS == 1 && distance <= NEAR_BYTES / size_of::<T>();
    left.min(passes.depth).min(PASS_LEVELS + u32::from(saves_a_pass))
}

/// How many of a block's highest levels to apply together, last: all that reach beyond the caches,
/// so that they share one trip through memory, rounded up to whole passes.
fn top_levels(bytes: usize) -> u32 {
    let beyond = bytes.div_ceil(L3_BYTES).next_power_of_two().ilog2();
    beyond.next_multiple_of(PASS_LEVELS).max(PASS_LEVELS)
}
