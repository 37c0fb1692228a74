//! The kernel: the loops that carry tiles through memory, generic over vector and butterfly.

mod across;
mod along;
mod far;

use across::across;
use along::{along, opening};
use far::{FAR_BYTES, far};

use crate::butterfly::{Butterfly, Matrix};
use crate::panel::Panel;
use crate::prefetch::Prefetch;
use crate::simd::{Lane, Vector};
use crate::tile::{Tile1, Tile2, Tile4, Tile8, Tile16};
use crate::tuning::Tuning;

/// Levels a pass. Lines a large power of two apart share a cache set, and sets hold as few as 8.
pub(crate) const PASS_LEVELS: u32 = 3;

type AlongPass<T> = unsafe fn(&Matrix<T>, &mut [T], u32, &mut Prefetch);
type Opening<T> = unsafe fn(&Matrix<T>, &mut [T], &mut Prefetch);
type AcrossPass<T> = unsafe fn(&Matrix<T>, &mut Panel<'_, T>, u32, &mut Prefetch);
type FarPass<T> = unsafe fn(&Matrix<T>, &mut Panel<'_, T>, u32);

/// The passes of one butterfly on one instruction set, which this CPU has.
pub(crate) struct Passes<T> {
    pub(crate) lanes: usize,
    /// The most levels that one pass applies across vectors.
    pub(crate) depth: u32,
    pub(crate) tuning: Tuning,
    /// The first two passes in one loop, by how many of them take a level more than usual.
    openings: Option<[Opening<T>; 3]>,
    /// By the number of levels across vectors, from 0.
    along: [Option<AlongPass<T>>; 5],
    /// By the number of levels, from 1.
    across: [Option<AcrossPass<T>>; 4],
    /// By the number of levels, from 1.
    far: Option<[FarPass<T>; 3]>,
}

impl<T: Lane> Passes<T> {
    /// # Safety
    /// The CPU must have the instructions of `V`.
    #[inline(always)]
    pub(crate) unsafe fn of<V: Vector<Lane = T>, B: Butterfly<V>>() -> &'static Self {
        &const {
            // The special passes take long to compile, so integers and general matrices go without.
            let is_special = T::KIND.is_float() && B::DEPTH == PASS_LEVELS;
            Self {
                lanes: V::LANES,
                depth: B::DEPTH,
                tuning: V::TUNING,
                // What is not in these tables is not compiled.
                openings: if V::TUNING.has_openings && is_special {
                    Some([
                        opening::<V, B, Tile8<V>, Tile8<V>>,
                        opening::<V, B, Tile8<V>, Tile16<V>>,
                        opening::<V, B, Tile16<V>, Tile16<V>>,
                    ])
                } else {
                    None
                },
                along: [
                    Some(along::<V, B, Tile1<V>>),
                    Some(along::<V, B, Tile2<V>>),
                    if B::DEPTH >= 2 { Some(along::<V, B, Tile4<V>>) } else { None },
                    if B::DEPTH >= 3 { Some(along::<V, B, Tile8<V>>) } else { None },
                    if B::DEPTH >= 4 { Some(along::<V, B, Tile16<V>>) } else { None },
                ],
                across: [
                    Some(across::<V, B, Tile2<V>>),
                    if B::DEPTH >= 2 { Some(across::<V, B, Tile4<V>>) } else { None },
                    if B::DEPTH >= 3 { Some(across::<V, B, Tile8<V>>) } else { None },
                    if B::DEPTH >= 4 { Some(across::<V, B, Tile16<V>>) } else { None },
                ],
                far: if V::TUNING.has_far_passes && is_special {
                    Some([far::<V, B, Tile1<V>>, far::<V, B, Tile2<V>>, far::<V, B, Tile4<V>>])
                } else {
                    None
                },
            }
        }
    }

    /// The most levels that [`Self::along`] applies.
    pub(crate) fn along_levels(&self) -> u32 {
        self.lanes.trailing_zeros() + self.depth
    }

    /// Applies the lowest `levels` levels to `values`: whole registers, and whole runs of
    /// `2^levels`.
    #[inline(always)]
    pub(crate) fn along(
        &self,
        matrix: &Matrix<T>,
        values: &mut [T],
        levels: u32,
        prefetch: &mut Prefetch,
    ) {
        let depth = levels.saturating_sub(self.lanes.trailing_zeros());
        let pass = self.along[depth as usize].expect("no more levels than `along_levels`");
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { pass(matrix, values, levels, prefetch) }
    }

    /// Applies the lowest of `levels` levels to whole runs of `2^levels` values, in two passes that
    /// leave a multiple of [`PASS_LEVELS`]. Returns how many it applied, or `None` if it cannot.
    #[inline(always)]
    pub(crate) fn open(
        &self,
        matrix: &Matrix<T>,
        values: &mut [T],
        levels: u32,
        prefetch: &mut Prefetch,
    ) -> Option<u32> {
        let fewest = self.lanes.trailing_zeros() + 2 * PASS_LEVELS;
        let extra = levels.checked_sub(fewest)? % PASS_LEVELS;
        let opening = self.openings?[extra as usize];
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { opening(matrix, values, prefetch) };
        Some(fewest + extra)
    }

    /// Applies `count` levels, from `first` on, across the lines of a panel at least a register
    /// wide. Level `k` pairs the lines that are `2^k` apart.
    #[inline(always)]
    pub(crate) fn across(
        &self,
        matrix: &Matrix<T>,
        panel: &mut Panel<'_, T>,
        (first, count): (u32, u32),
        prefetch: &mut Prefetch,
    ) {
        assert!(panel.width() >= self.lanes && panel.lines().trailing_zeros() >= first + count);
        let pass = self.across[count as usize - 1].expect("no more levels than `depth`");
        // SAFETY: `self` proves that the CPU has the instructions, and the shape was just checked.
        unsafe { pass(matrix, panel, first, prefetch) }
    }

    /// How many levels, from one whose lines are `distance` values apart, a far pass should take:
    /// it ends at the first that pairs far lines. `None` if none of the next `count` does.
    #[inline(always)]
    pub(crate) fn far_levels(&self, distance: usize, count: u32) -> Option<u32> {
        let near = FAR_BYTES.ilog2().saturating_sub((distance * size_of::<T>()).trailing_zeros());
        (near < count && self.far.is_some()).then_some(near + 1)
    }

    /// [`Self::across`] for whole registers, with the lines that the last level pairs never in use
    /// together.
    pub(crate) fn far(&self, matrix: &Matrix<T>, panel: &mut Panel<'_, T>, levels: (u32, u32)) {
        let (first, count) = levels;
        assert!(panel.width().is_multiple_of(self.lanes));
        assert!(panel.lines().trailing_zeros() >= first + count);
        let pass = self.far.expect("only after `far_levels`")[count as usize - 1];
        // SAFETY: `self` proves that the CPU has the instructions, and the shape was just checked.
        unsafe { pass(matrix, panel, first) }
    }
}
