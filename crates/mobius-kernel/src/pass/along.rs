//! The lowest levels, which pair values within a register and between neighbouring ones.

use crate::butterfly::{Butterfly, Matrix};
use crate::prefetch::Prefetch;
use crate::simd::Vector;
use crate::tile::Tile;

/// # Safety
/// The CPU must have the instructions of `V`.
pub(super) unsafe fn along<V: Vector, B: Butterfly<V>, R: Tile<V>>(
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
                    ahead.advance(size_of::<R>() / V::TUNING.prefetch_passes);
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

/// Takes the values in blocks of rows, each a `Row` tile, and transforms a block's rows and then
/// its columns. With every stride a constant, even 16 lines need only one address register.
///
/// # Safety
/// The CPU must have the instructions of `V`.
pub(super) unsafe fn opening<V: Vector, B: Butterfly<V>, Row: Tile<V>, Column: Tile<V>>(
    matrix: &Matrix<V::Lane>,
    values: &mut [V::Lane],
    prefetch: &mut Prefetch,
) {
    // SAFETY: the rows and the columns each cover one block, and the caller vouches for the CPU.
    unsafe {
        V::enable(
            #[inline(always)]
            move || {
                let butterfly = B::new(matrix);
                let mut ahead = *prefetch;
                let width = Row::VECTORS * V::LANES;
                for block in values.chunks_exact_mut(Column::VECTORS * width) {
                    let block = block.as_mut_ptr();
                    for row in 0..Column::VECTORS {
                        let tile = block.add(row * width);
                        ahead.advance(size_of::<Row>() / V::TUNING.prefetch_passes);
                        let row = Row::transformed(&butterfly, tile, V::LANES, u32::MAX);
                        row.store(tile, V::LANES, None);
                    }
                    for column in 0..Row::VECTORS {
                        let tile = block.add(column * V::LANES);
                        ahead.advance(size_of::<Column>() / V::TUNING.prefetch_passes);
                        let column = Column::transformed(&butterfly, tile, width, 0);
                        column.store(tile, width, B::UNCHANGED);
                    }
                }
                *prefetch = ahead;
            },
        );
    }
}
