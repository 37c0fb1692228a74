//! Imported runs, as the source of an analysis.

use std::ops::Range;

use gsa_core::ModelError;
use gsa_stats::{Error as StatsError, Plan, Schedule, Source};

use super::layout::Layout;
use super::outputs::Outputs;
use super::points::Points;

/// X and Y in the order of a design's runs.
#[derive(Clone, Copy)]
pub(crate) struct Imported<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) layout: &'a Layout,
    /// The study's own points, which are exact where X may be rounded.
    pub(super) plan: Option<&'a Plan>,
    pub(super) x: Option<&'a Points>,
    pub(super) y: &'a Outputs,
}

impl Imported<'_> {
    /// How many rows have a line of Y for each of their runs.
    pub(super) fn whole_rows(&self) -> u64 {
        let places = 0..self.schedule.design().runs_per_row();
        let is_whole =
            |&row: &u64| places.clone().all(|place| self.y.has(self.layout.run((row, place))));
        (0..self.schedule.options().n).filter(is_whole).count() as u64
    }
}

impl Source for Imported<'_> {
    fn output_count(&self) -> usize {
        self.y.names.len()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), StatsError> {
        let runs: Vec<u64> = runs.map(|run| self.number(run)).collect();
        Ok(self.y.fill(&runs, outputs).map_err(|error| ModelError::Other(error.into()))?)
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        if let Some(plan) = self.plan {
            return Some(runs.iter().map(|&run| plan.point(run)).collect());
        }
        let table = &self.x?.table;
        let values = table.read(runs.iter().map(|&run| self.number(run))).ok()?;
        Some(values.chunks_exact(table.width()).map(<[f64]>::to_vec).collect())
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        self.y.failure_reason(self.number(run))
    }

    fn number(&self, run: u64) -> u64 {
        self.layout.run(self.schedule.locate(run))
    }
}
