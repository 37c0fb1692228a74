//! The inputs of an analysis's runs.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Dataset, Plan, Schedule};

/// The input values made at once on a thread.
const PIECE_VALUES: usize = 1 << 16;

/// Equally long columns, with one value for each run.
type Columns = Vec<Vec<f64>>;

/// Where the points come from: made on demand by a plan, or read from a table.
#[derive(Debug)]
pub(super) enum Points {
    Planned(Box<Plan>),
    Given(Dataset),
}

impl Points {
    pub(super) fn run_count(&self) -> u64 {
        match self {
            Self::Planned(_) => u64::MAX,
            Self::Given(dataset) => dataset.run_count() as u64,
        }
    }

    /// Evaluates `count` functions at the points of some `runs`, which must be in rising order.
    ///
    /// `column(points, k)` gives the values of function k. It is called on one piece of the points
    /// at a time, so that they never all need to be in memory.
    pub(super) fn columns(
        &self,
        runs: &[u64],
        count: usize,
        column: impl Fn(&[Vec<f64>], usize) -> Vec<f64> + Sync,
    ) -> Columns {
        let inputs = match self {
            Self::Planned(plan) => plan.inputs().as_slice().len(),
            Self::Given(dataset) => dataset.input_columns().len(),
        };
        let len = (PIECE_VALUES / inputs).max(128) as u64;
        let piece = |runs: &[u64]| {
            let picked = |column: &Vec<f64>, first: u64| -> Vec<f64> {
                runs.iter().map(|run| column[(run - first) as usize]).collect()
            };
            let points: Columns = match self {
                Self::Planned(plan) => {
                    let spanned = plan.points(runs[0]..runs[runs.len() - 1] + 1);
                    spanned.iter().map(|column| picked(column, runs[0])).collect()
                }
                Self::Given(dataset) => {
                    dataset.input_columns().iter().map(|column| picked(column, 0)).collect()
                }
            };
            (0..count).map(|k| column(&points, k)).collect()
        };
        let pieces: Vec<Columns> =
            runs.par_chunk_by(|a, b| a / len == b / len).map(piece).collect();
        (0..count).map(|k| pieces.iter().flat_map(|piece| &piece[k]).copied().collect()).collect()
    }
}

pub(super) fn runs_of(schedule: &Schedule, row: u64) -> Range<u64> {
    schedule.run_count(row)..schedule.run_count(row + 1)
}
