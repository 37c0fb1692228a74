//! Levels across lines that cannot be in the first-level cache together.
//!
//! AMD's Zen finds data in that cache by a hash of their address, and keeps one entry a hash. The
//! hash ignores the high bits, so lines that differ only in those evict each other at every load
//! and store, which makes a plain pass several times slower.

use std::mem::MaybeUninit;

use crate::butterfly::{Butterfly, Matrix};
use crate::panel::Panel;
use crate::simd::Vector;
use crate::tile::Tile;

/// Lines are far if they are a multiple of this apart.
pub(super) const FAR_BYTES: usize = 256 << 20;

/// Takes a run of columns in the lower half of each group of lines, then in the upper half, and
/// keeps the lower on the stack meanwhile.
///
/// # Safety
/// The CPU must have the instructions of `V`, and the panel's lines must be a multiple of
/// `2 * Half::VECTORS << first`.
pub(super) unsafe fn far<V: Vector, B: Butterfly<V>, Half: Tile<V>>(
    matrix: &Matrix<V::Lane>,
    panel: &mut Panel<'_, V::Lane>,
    first: u32,
) {
    /// Registers a run. Shorter runs pay too often for changing halves.
    const RUN: usize = 64;

    // SAFETY: each tile takes whole registers from lines of the panel, whose shape the caller
    // vouches for, as for the CPU. The first loop fills all of `kept` that the others read.
    unsafe {
        V::enable(
            #[inline(always)]
            move || {
                let butterfly = B::new(matrix);
                let (stride, registers) = (panel.stride() << first, panel.width() / V::LANES);
                let unchanged_in_upper = B::UNCHANGED.filter(|&half| half == 1);
                let is_lower_done_first = B::UNCHANGED == Some(0);
                let mut kept = [MaybeUninit::<Half>::uninit(); RUN];
                for group in 0..panel.lines() / (2 * Half::VECTORS) {
                    let line = panel.group_start(group, first, 2 * Half::VECTORS);
                    for run in (0..registers).step_by(RUN) {
                        let kept = &mut kept[..RUN.min(registers - run)];
                        let lower = |index| line.add((run + index) * V::LANES);
                        for (index, kept) in kept.iter_mut().enumerate() {
                            let x = Half::transformed(&butterfly, lower(index), stride, 0);
                            kept.write(x);
                            if is_lower_done_first {
                                x.store(lower(index), stride, B::UNCHANGED);
                            }
                        }
                        for (index, kept) in kept.iter_mut().enumerate() {
                            let upper = lower(index).add(Half::VECTORS * stride);
                            let y = Half::transformed(&butterfly, upper, stride, 0);
                            let (x, y) = kept.assume_init().across(y, &butterfly);
                            y.store(upper, stride, unchanged_in_upper);
                            if !is_lower_done_first {
                                kept.write(x);
                            }
                        }
                        if !is_lower_done_first {
                            for (index, kept) in kept.iter().enumerate() {
                                kept.assume_init().store(lower(index), stride, None);
                            }
                        }
                    }
                }
            },
        );
    }
}
