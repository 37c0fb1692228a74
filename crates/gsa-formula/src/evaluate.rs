//! A program run on columns of points, or on the corners of a cube.

use std::array;
use std::cell::RefCell;

use gsa_core::Cube;

use crate::program::Program;
use crate::slots::Memory;
use crate::table::{LANES, Table, Vector};

/// The slots of a tile should fit in this many vectors, 24 KiB, to stay in the first-level cache.
const CACHE_VECTORS: usize = 384;
/// A cube whose slots would take more vectors than this, 64 MiB, is left to be run as columns.
const MAX_CUBE_VECTORS: usize = 1 << 20;
const LANE_BITS: u32 = LANES.ilog2();

#[derive(Default)]
struct Scratch {
    memory: Memory,
    /// The inputs that are not read in place: a column's last few points, or a cube's two values.
    inputs: Vec<[Vector; 2]>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(crate) fn columns(program: &Program, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) {
    let points = outputs[0].len();
    let tile = LANES * (CACHE_VECTORS / program.slot_count().max(1)).clamp(8, 128);
    let whole = points - points % LANES;
    SCRATCH.with_borrow_mut(|Scratch { memory, inputs: padded }| {
        for start in (0..whole).step_by(tile) {
            let range = start..whole.min(start + tile);
            let length = range.len() / LANES;
            let input = |i: usize| Table { vectors: inputs[i][start..].as_chunks().0, axes: 1 };
            program.run(
                memory,
                length,
                |_| length,
                input,
                |k, table| {
                    write_points(table, &mut outputs[k][range.clone()]);
                },
            );
        }
        if whole < points {
            padded.resize(inputs.len(), Default::default());
            for &i in &program.used_inputs {
                padded[i][0] = array::from_fn(|lane| inputs[i][(whole + lane).min(points - 1)]);
            }
            let input = |i: usize| Table::constant(&padded[i][0]);
            program.run(
                memory,
                1,
                |_| 1,
                input,
                |k, table| {
                    outputs[k][whole..].copy_from_slice(&table.vectors[0][..points - whole]);
                },
            );
        }
    });
}

fn write_points(table: Table<'_>, out: &mut [f64]) {
    match table.axes {
        0 => out.fill(table.vectors[0][0]),
        _ => out.copy_from_slice(&table.vectors.as_flattened()[..out.len()]),
    }
}

/// Says whether it did the work.
pub(crate) fn cube(program: &Program, cube: &Cube<'_>, outputs: &mut [&mut [f64]]) -> bool {
    let capacity = outputs[0].len() / LANES;
    if capacity == 0 || capacity.saturating_mul(program.slot_count()) > MAX_CUBE_VECTORS {
        return false;
    }
    let all_axes = capacity - 1;
    SCRATCH.with_borrow_mut(|Scratch { memory, inputs }| {
        inputs.resize(cube.masks.len(), Default::default());
        for &i in &program.used_inputs {
            let (first, second, mask) = (cube.first[i], cube.second[i], cube.masks[i]);
            let lanes = array::from_fn(|lane| if lane & mask == 0 { first } else { second });
            inputs[i] = [lanes, [second; LANES]];
        }
        let input =
            |i: usize| Table { vectors: &inputs[i], axes: (cube.masks[i] >> LANE_BITS) & all_axes };
        let length = |axes: usize| 1 << axes.count_ones();
        program.run(memory, capacity, length, input, |k, table| {
            write_corners(table, outputs[k].as_chunks_mut().0);
        });
    });
    true
}

/// Copies `table` to `out`, a table along all axes.
fn write_corners(table: Table<'_>, out: &mut [Vector]) {
    if table.axes == out.len() - 1 {
        return out.copy_from_slice(&table.vectors[..out.len()]);
    }
    let top_axis = out.len() / 2;
    let (low, high) = out.split_at_mut(top_axis);
    let half = Table { axes: table.axes & !top_axis, ..table };
    write_corners(half, low);
    if table.axes & top_axis == 0 {
        high.copy_from_slice(low);
    } else {
        write_corners(
            Table { vectors: &half.vectors[1 << half.axes.count_ones()..], ..half },
            high,
        );
    }
}
