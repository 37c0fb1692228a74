//! The inputs of an analysis's runs.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Dataset, Plan, Schedule};

/// The input values made at once on a thread.
const PIECE_VALUES: usize = 1 << 16;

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

    /// Makes `count` columns of values for some `runs`, which must rise. `column` gets their points
    /// piece by piece, as one column for each input, and the number of the column to make.
    pub(super) fn columns(
        &self,
        runs: &[u64],
        count: usize,
        column: impl Fn(&[Vec<f64>], usize) -> Vec<f64> + Sync,
    ) -> Vec<Vec<f64>> {
        let inputs = match self {
            Self::Planned(plan) => plan.inputs().as_slice().len(),
            Self::Given(dataset) => dataset.points().len(),
        };
        let len = (PIECE_VALUES / inputs).max(128) as u64;
        let piece = |runs: &[u64]| {
            let picked = |column: &Vec<f64>, first: u64| -> Vec<f64> {
                runs.iter().map(|run| column[(run - first) as usize]).collect()
            };
            let points: Vec<Vec<f64>> = match self {
                Self::Planned(plan) => {
                    let spanned = plan.points(runs[0]..runs[runs.len() - 1] + 1);
                    spanned.iter().map(|column| picked(column, runs[0])).collect()
                }
                Self::Given(dataset) => {
                    dataset.points().iter().map(|column| picked(column, 0)).collect()
                }
            };
            (0..count).map(|k| column(&points, k)).collect()
        };
        let pieces: Vec<Vec<Vec<f64>>> =
            runs.par_chunk_by(|a, b| a / len == b / len).map(piece).collect();
        (0..count).map(|k| pieces.iter().flat_map(|piece| &piece[k]).copied().collect()).collect()
    }
}

pub(super) fn runs_of(schedule: &Schedule, row: u64) -> Range<u64> {
    schedule.run_count(row)..schedule.run_count(row + 1)
}
