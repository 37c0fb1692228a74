//! Tiles: `2^k` vectors that stay in registers while `k` levels are applied to them.
//!
//! A tile is a vector or a pair of tiles, so every loop over one is unrolled by construction.

use crate::butterfly::Butterfly;
use crate::simd::Vector;

pub(crate) trait Tile<V: Vector>: Copy {
    const VECTORS: usize;

    /// Loads vectors that lie `stride` values apart, applies `lane_levels` levels within each,
    /// then all the levels across them, lowest first.
    ///
    /// # Safety
    /// The CPU must have the instructions of `V`, and the vectors must be readable.
    unsafe fn transformed(
        butterfly: &impl Butterfly<V>,
        from: *const V::Lane,
        stride: usize,
        lane_levels: u32,
    ) -> Self;

    /// Applies the butterfly to each vector of `self` and its counterpart in `upper`.
    fn across(self, upper: Self, butterfly: &impl Butterfly<V>) -> (Self, Self);

    /// Stores the vectors, but for the one reached by always taking the half `unchanged`.
    ///
    /// # Safety
    /// The vectors must be writable.
    unsafe fn store(self, to: *mut V::Lane, stride: usize, unchanged: Option<usize>);
}

#[derive(Clone, Copy)]
pub(crate) struct Tile1<V>(V);
#[derive(Clone, Copy)]
pub(crate) struct Pair<Half>(Half, Half);

pub(crate) type Tile2<V> = Pair<Tile1<V>>;
pub(crate) type Tile4<V> = Pair<Tile2<V>>;
pub(crate) type Tile8<V> = Pair<Tile4<V>>;
pub(crate) type Tile16<V> = Pair<Tile8<V>>;

impl<V: Vector> Tile<V> for Tile1<V> {
    const VECTORS: usize = 1;

    #[inline(always)]
    unsafe fn transformed(
        butterfly: &impl Butterfly<V>,
        from: *const V::Lane,
        _: usize,
        lane_levels: u32,
    ) -> Self {
        // SAFETY: the caller's promise.
        let mut v = unsafe { V::load(from) };
        // Written out, so that each distance is a constant from the start.
        if const { V::LANES > 1 } && lane_levels > 0 {
            v = butterfly.within(v, 1);
        }
        if const { V::LANES > 2 } && lane_levels > 1 {
            v = butterfly.within(v, 2);
        }
        if const { V::LANES > 4 } && lane_levels > 2 {
            v = butterfly.within(v, 4);
        }
        if const { V::LANES > 8 } && lane_levels > 3 {
            v = butterfly.within(v, 8);
        }
        Self(v)
    }

    #[inline(always)]
    fn across(self, upper: Self, butterfly: &impl Butterfly<V>) -> (Self, Self) {
        let (x, y) = butterfly.across(self.0, upper.0);
        (Self(x), Self(y))
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut V::Lane, _: usize, unchanged: Option<usize>) {
        if unchanged.is_none() {
            // SAFETY: the caller's promise.
            unsafe { self.0.store(to) }
        }
    }
}

impl<V: Vector, Half: Tile<V>> Tile<V> for Pair<Half> {
    const VECTORS: usize = 2 * Half::VECTORS;

    #[inline(always)]
    unsafe fn transformed(
        butterfly: &impl Butterfly<V>,
        from: *const V::Lane,
        stride: usize,
        lane_levels: u32,
    ) -> Self {
        // SAFETY: the halves are the vectors that the caller vouches for.
        let (lower, upper) = unsafe {
            (
                Half::transformed(butterfly, from, stride, lane_levels),
                Half::transformed(butterfly, from.add(Half::VECTORS * stride), stride, lane_levels),
            )
        };
        let (lower, upper) = lower.across(upper, butterfly);
        Self(lower, upper)
    }

    #[inline(always)]
    fn across(self, upper: Self, butterfly: &impl Butterfly<V>) -> (Self, Self) {
        let (x0, y0) = self.0.across(upper.0, butterfly);
        let (x1, y1) = self.1.across(upper.1, butterfly);
        (Self(x0, x1), Self(y0, y1))
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut V::Lane, stride: usize, unchanged: Option<usize>) {
        let (in_lower, in_upper) = match unchanged {
            Some(0) => (unchanged, None),
            _ => (None, unchanged),
        };
        // SAFETY: the halves are the vectors that the caller vouches for.
        unsafe {
            self.0.store(to, stride, in_lower);
            self.1.store(to.add(Half::VECTORS * stride), stride, in_upper);
        }
    }
}
