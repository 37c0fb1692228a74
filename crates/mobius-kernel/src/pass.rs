//! The kernel: the two loops that carry tiles through memory, generic over vector and butterfly.

use crate::butterfly::{Butterfly, Matrix};
use crate::panel::Panel;
use crate::prefetch::Prefetch;
use crate::simd::Vector;
use crate::tile::{Tile, Tile1, Tile2, Tile4, Tile8, Tile16};

type AlongPass<T> = unsafe fn(&Matrix<T>, &mut [T], u32, &mut Prefetch);
type AcrossPass<T> = unsafe fn(&Matrix<T>, &mut Panel<'_, T>, u32, &mut Prefetch);

/// The passes of one butterfly on one instruction set, which this CPU has.
pub(crate) struct Passes<T> {
    pub(crate) lanes: usize,
    /// The most levels that one pass applies across vectors.
    pub(crate) depth: u32,
    /// By the number of levels across vectors, from 0.
    along: [Option<AlongPass<T>>; 5],
    /// By the number of levels, from 1.
    across: [Option<AcrossPass<T>>; 4],
}

impl<T> Passes<T> {
    /// # Safety
    /// The CPU must have the instructions of `V`.
    #[inline(always)]
    pub(crate) unsafe fn of<V: Vector<Lane = T>, B: Butterfly<V>>() -> &'static Self {
        &const {
            Self {
                lanes: V::LANES,
                depth: B::DEPTH,
                // What is not in these tables is not compiled.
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
}

/// # Safety
/// The CPU must have the instructions of `V`.
unsafe fn along<V: Vector, B: Butterfly<V>, R: Tile<V>>(
    matrix: &Matrix<V::Lane>,
    values: &mut [V::Lane],
    levels: u32,
    prefetch: &mut Prefetch,
) {
    // SAFETY: each chunk is exactly one tile, and the caller vouches for the CPU.
    unsafe {
        V::enable(
            #[inline(always)]
            move || {
                let butterfly = B::new(matrix);
                let lane_levels = if R::VECTORS == 1 { levels } else { u32::MAX };
                let mut ahead = *prefetch;
                for chunk in values.chunks_exact_mut(R::VECTORS * V::LANES) {
                    let tile = chunk.as_mut_ptr();
                    ahead.advance(size_of::<R>());
                    R::transformed(&butterfly, tile, V::LANES, lane_levels).store(
                        tile,
                        V::LANES,
                        None,
                    );
                }
                *prefetch = ahead;
            },
        );
    }
}

/// # Safety
/// The CPU must have the instructions of `V`. The panel must be at least a register wide, and its
/// lines a multiple of `R::VECTORS << first`.
unsafe fn across<V: Vector, B: Butterfly<V>, R: Tile<V>>(
    matrix: &Matrix<V::Lane>,
    panel: &mut Panel<'_, V::Lane>,
    first: u32,
    prefetch: &mut Prefetch,
) {
    // SAFETY: each tile takes columns up to `last` from lines of the panel, whose shape the caller
    // vouches for, as for the CPU.
    unsafe {
        V::enable(
            #[inline(always)]
            move || {
                let butterfly = B::new(matrix);
                let mut ahead = *prefetch;
                let (start, lines, line_stride) = (panel.start(), panel.lines(), panel.stride());
                let (stride, last) = (line_stride << first, panel.width() - V::LANES);
                for group in 0..lines / R::VECTORS {
                    let below = group & ((1 << first) - 1);
                    let line = start.add(((group - below) * R::VECTORS + below) * line_stride);

                    // An unaligned register spans two cache lines, so the loop keeps to aligned
                    // columns. What it misses at each end is covered by a tile that overlaps it,
                    // loaded before and stored after: the overlap gets the same values twice.
                    let mut column = line.addr().wrapping_neg() / size_of::<V::Lane>() % V::LANES;
                    let ends = if column == 0 && last % V::LANES == 0 {
                        None
                    } else {
                        let head = R::transformed(&butterfly, line, stride, 0);
                        Some((head, R::transformed(&butterfly, line.add(last), stride, 0)))
                    };
                    while column <= last {
                        let tile = line.add(column);
                        ahead.advance(size_of::<R>());
                        R::transformed(&butterfly, tile, stride, 0).store(
                            tile,
                            stride,
                            B::UNCHANGED,
                        );
                        column += V::LANES;
                    }
                    if let Some((head, tail)) = ends {
                        head.store(line, stride, B::UNCHANGED);
                        tail.store(line.add(last), stride, B::UNCHANGED);
                    }
                }
                *prefetch = ahead;
            },
        );
    }
}
