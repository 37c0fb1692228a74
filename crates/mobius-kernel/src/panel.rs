//! Equally spaced lines of values: what is left of a matrix once its layout is forgotten.

use std::marker::PhantomData;

/// An exclusive borrow of `lines` runs of `width` adjacent values, whose starts are `stride` apart.
///
/// Unlike a slice it makes no claim on the gaps, so its columns can go to different threads.
#[derive(Debug)]
pub struct Panel<'a, T> {
    start: *mut T,
    lines: usize,
    width: usize,
    stride: usize,
    borrow: PhantomData<&'a mut T>,
}

// SAFETY: a panel is an exclusive borrow, like `&mut [T]`.
unsafe impl<T: Send> Send for Panel<'_, T> {}
// SAFETY: a shared panel gives no access to its values.
unsafe impl<T: Sync> Sync for Panel<'_, T> {}

impl<'a, T> Panel<'a, T> {
    /// # Safety
    /// `start` must be aligned and not null. The lines must not overlap, must lie in one
    /// allocation, and must be valid for reads and writes by no one else during `'a`.
    #[inline]
    pub(crate) unsafe fn new(start: *mut T, lines: usize, width: usize, stride: usize) -> Self {
        Self { start, lines, width, stride, borrow: PhantomData }
    }

    /// Cuts `values` into as many whole lines of `width` values as it holds.
    #[inline]
    pub(crate) fn dense(values: &'a mut [T], width: usize) -> Self {
        // SAFETY: the lines are disjoint parts of the slice.
        unsafe { Self::new(values.as_mut_ptr(), values.len() / width, width, width) }
    }

    pub(crate) fn start(&self) -> *mut T {
        self.start
    }

    pub(crate) fn lines(&self) -> usize {
        self.lines
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lines * self.width * size_of::<T>()
    }

    /// The first line of a group of `size` lines that are `2^first` apart.
    #[inline(always)]
    pub(crate) fn group_start(&self, group: usize, first: u32, size: usize) -> *mut T {
        let below = group & ((1 << first) - 1);
        self.start.wrapping_add(((group - below) * size + below) * self.stride)
    }

    pub(crate) fn reborrow(&mut self) -> Panel<'_, T> {
        Panel { ..*self }
    }

    /// All the values, if no gap lies between the lines.
    pub(crate) fn as_slice(&mut self) -> Option<&mut [T]> {
        (self.lines <= 1 || self.stride == self.width)
            // SAFETY: without gaps, the panel owns this whole range.
            .then(|| unsafe { std::slice::from_raw_parts_mut(self.start, self.lines * self.width) })
    }

    pub(crate) fn split_lines(self, at: usize) -> (Self, Self) {
        assert!(at <= self.lines);
        let start = self.start.wrapping_add(at * self.stride);
        (Self { lines: at, ..self }, Self { start, lines: self.lines - at, ..self })
    }

    pub(crate) fn split_columns(self, at: usize) -> (Self, Self) {
        assert!(at <= self.width);
        let start = self.start.wrapping_add(at);
        (Self { width: at, ..self }, Self { start, width: self.width - at, ..self })
    }

    /// # Safety
    /// `U` must have the layout of `T`, and each must accept every value of the other.
    #[inline]
    pub(crate) unsafe fn cast<U>(self) -> Panel<'a, U> {
        // SAFETY: the same borrow, of values that the caller says are interchangeable.
        unsafe { Panel::new(self.start.cast(), self.lines, self.width, self.stride) }
    }
}
