//! The memory in which a program keeps its intermediate tables.

use crate::table::{LANES, Table, Vector};

/// Kept from call to call, so that evaluation does not allocate.
#[derive(Default)]
pub(crate) struct Memory {
    values: Vec<f64>,
    axes: Vec<usize>,
}

impl Memory {
    /// `count` slots of `capacity` vectors each, aligned to cache lines.
    pub(crate) fn slots(&mut self, count: usize, capacity: usize) -> Slots<'_> {
        // The extra vector keeps the slots' starts from sharing a set of the cache.
        let stride = capacity + 1;
        let length = count * stride * LANES;
        self.values.resize(self.values.len().max(length + LANES), 0.0);
        self.axes.resize(count, 0);
        let start = self.values.as_ptr().align_offset(size_of::<Vector>()).min(LANES);
        let vectors = self.values[start..][..length].as_chunks_mut().0;
        Slots { vectors, axes: &mut self.axes, stride }
    }
}

pub(crate) struct Slots<'a> {
    vectors: &'a mut [Vector],
    axes: &'a mut [usize],
    stride: usize,
}

impl Slots<'_> {
    pub(crate) fn all(&self) -> Readable<'_> {
        Readable { before: self.vectors, after: &[], axes: self.axes, stride: self.stride }
    }

    /// One slot to write, and the others to read.
    #[inline]
    pub(crate) fn split(&mut self, slot: usize) -> (&mut [Vector], Readable<'_>) {
        let (before, rest) = self.vectors.split_at_mut(slot * self.stride);
        let (written, after) = rest.split_at_mut(self.stride);
        (written, Readable { before, after, axes: self.axes, stride: self.stride })
    }

    pub(crate) fn set_axes(&mut self, slot: usize, axes: usize) {
        self.axes[slot] = axes;
    }
}

/// The slots on either side of the one that is being written.
pub(crate) struct Readable<'a> {
    before: &'a [Vector],
    after: &'a [Vector],
    axes: &'a [usize],
    stride: usize,
}

impl<'a> Readable<'a> {
    #[inline]
    pub(crate) fn table(&self, slot: usize) -> Table<'a> {
        let start = slot * self.stride;
        let vectors = match start.checked_sub(self.before.len()) {
            None => &self.before[start..],
            Some(past) => &self.after[past - self.stride..],
        };
        Table { vectors, axes: self.axes[slot] }
    }
}
