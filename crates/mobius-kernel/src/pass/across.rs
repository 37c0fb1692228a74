//! Levels across the lines of a panel, at any distance and alignment.

use crate::butterfly::{Butterfly, Matrix};
use crate::panel::Panel;
use crate::prefetch::Prefetch;
use crate::simd::Vector;
use crate::tile::Tile;

/// # Safety
/// The CPU must have the instructions of `V`. The panel must be at least a register wide, and its
/// lines a multiple of `R::VECTORS << first`.
pub(super) unsafe fn across<V: Vector, B: Butterfly<V>, R: Tile<V>>(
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
                // A copy, which the stores below cannot be taken to change.
                let panel = panel.reborrow();
                let (stride, last) = (panel.stride() << first, panel.width() - V::LANES);
                for group in 0..panel.lines() / R::VECTORS {
                    let line = panel.group_start(group, first, R::VECTORS);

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
                        ahead.advance(size_of::<R>() / V::TUNING.prefetch_passes);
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
