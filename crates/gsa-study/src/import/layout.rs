//! Where in the files each run of a design stands.

use std::ops::ControlFlow;

use super::parsed::BLOCK_VALUES;
use super::table::Table;
use crate::{Error, Watch};

/// The order in which files hold rows of `len` runs. Place 0 of a row is X, and the last is X′.
#[derive(Clone, Copy)]
pub(super) struct Arrangement {
    pub(super) len: usize,
    pub(super) order: Order,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// Row after row.
    Rows,
    /// One matrix of `rows` lines for each place: X and X′, or X′
    /// and X if swapped, and then the mixtures.
    Stacked { rows: u64, is_swapped: bool },
    /// Winding stairs, so many side by side. Row after row, but each row after the first of its
    /// stair leaves out its first run, which is the last run of the row before it in that stair.
    Stairs(u64),
    /// Row after row, with each run so many times over. They count as so many copies of the row.
    Replicated(u64),
}

impl Arrangement {
    /// The files' run at a `place` of a `row`.
    pub(super) fn run(self, row: u64, place: usize) -> u64 {
        let (len, place) = (self.len as u64, place as u64);
        match self.order {
            Order::Rows => row * len + place,
            Order::Stacked { rows, is_swapped } => {
                let matrix = match place {
                    0 => u64::from(is_swapped),
                    _ if place == len - 1 => u64::from(!is_swapped),
                    _ => place + 1,
                };
                matrix * rows + row
            }
            Order::Replicated(copies) => (row / copies * len + place) * copies + row % copies,
            Order::Stairs(stairs) if row < stairs => row * len + place,
            Order::Stairs(stairs) if place == 0 => self.run(row - stairs, self.len - 1),
            Order::Stairs(stairs) => row * (len - 1) + stairs + place - 1,
        }
    }

    /// The files' runs at X and X′, for each of these `rows`.
    pub(super) fn ends(self, rows: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
        rows.flat_map(move |row| [0, self.len - 1].map(|end| self.run(row, end)))
    }

    /// The whole rows among so many `runs`, and the runs left over.
    pub(super) fn rows_in(self, runs: u64) -> (u64, u64) {
        let len = self.len as u64;
        match self.order {
            Order::Stairs(stairs) if runs > stairs * len => {
                ((runs - stairs) / (len - 1), (runs - stairs) % (len - 1))
            }
            Order::Replicated(copies) => (runs / (len * copies) * copies, runs % (len * copies)),
            _ => (runs / len, runs % len),
        }
    }

    /// Shows `visit` the number of each whole row of `x` and its points, until it has seen enough.
    /// The values of a run that `x` lacks are NaN.
    pub(super) fn scan<T>(
        self,
        x: &Table,
        watch: &Watch,
        mut visit: impl FnMut(u64, &[f64]) -> ControlFlow<T>,
    ) -> Result<Option<T>, Error> {
        let (rows, row_values) = (self.rows_in(x.run_count()).0, self.len * x.width());
        let mut first = 0;
        while first < rows {
            watch.check()?;
            // Small blocks at first, since most arrangements that are tried fail at once.
            let end = rows.min(first + first.clamp(1, BLOCK_VALUES.div_ceil(row_values) as u64));
            let runs = (first..end).flat_map(|row| (0..self.len).map(move |p| self.run(row, p)));
            for (row, points) in (first..).zip(x.read(runs)?.chunks_exact(row_values)) {
                if let ControlFlow::Break(found) = visit(row, points) {
                    return Ok(Some(found));
                }
            }
            first = end;
        }
        Ok(None)
    }
}

/// The place in the files' rows of each run of the design's rows. The files may hold more, such
/// as repeated points and the runs that move a constant.
pub(super) enum Places {
    Same,
    Fixed(Vec<usize>),
    /// So many places for each row, row after row.
    ByRow(usize, Vec<u32>),
    /// Not places but runs, so many for each row: a row of the design is several of the files'.
    Gathered(usize, Vec<u64>),
}

pub(super) struct Layout {
    pub(super) arrangement: Arrangement,
    pub(super) places: Places,
}

impl Layout {
    /// The files' run for a `place` of a `row` of the design.
    pub(super) fn run(&self, (row, place): (u64, usize)) -> u64 {
        let place = match &self.places {
            Places::Same => place,
            Places::Fixed(places) => places[place],
            Places::ByRow(len, places) => places[row as usize * len + place] as usize,
            Places::Gathered(len, runs) => return runs[row as usize * len + place],
        };
        self.arrangement.run(row, place)
    }
}
