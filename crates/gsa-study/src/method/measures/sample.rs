//! The runs of an analysis that are independent of each other.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use gsa_stats::{Dataset, Schedule, Source};

use crate::design::{DesignName, RowMethod};
use crate::method::evidence::RunTable;

/// The rows of a pick-freeze design that are kept. Its own memory does not grow with them.
const MAX_ROWS: u64 = 1 << 14;
/// Runs meet by chance if the inputs' values have fewer combinations than this, for each point.
const CELLS_A_POINT: f64 = 10.0;

pub(in crate::method) struct Sample {
    /// The inputs that vary.
    pub(super) inputs: Vec<usize>,
    /// A column for each of those.
    points: Vec<Vec<f64>>,
    /// A column for each output. A run that failed in it has no finite value.
    outputs: Vec<Vec<f64>>,
}

impl Sample {
    /// `None` if the runs of the `table` share draws.
    pub(in crate::method) fn of_table(table: &RunTable) -> Option<Self> {
        let is_independent = !table.has_shared_draws && !table.dataset.has_mixed_runs();
        is_independent.then(|| Self::new(&table.dataset, &table.outputs))
    }

    /// Of the runs at one point only the first is kept, since the others would pass for a dependence.
    /// Discrete inputs alone meet again by chance, and keep all.
    fn new(dataset: &Dataset, outputs: &[Vec<f64>]) -> Self {
        let (columns, runs) = (dataset.input_columns(), dataset.run_count());
        let repeats = dataset.repeated_points();
        let mut repeats =
            HashSet::<usize>::from_iter(repeats.iter().flat_map(|runs| runs[1..].to_vec()));
        let distinct =
            |column: &Vec<f64>| HashSet::<u64>::from_iter(column.iter().map(|x| x.to_bits())).len();
        let counts = Vec::from_iter(columns.iter().map(distinct));
        let cells: f64 = counts.iter().map(|&count| count as f64).product();
        if cells < CELLS_A_POINT * (runs - repeats.len()) as f64 {
            repeats.clear();
        }
        let kept = |column: &Vec<f64>| {
            Vec::from_iter((0..runs).filter(|run| !repeats.contains(run)).map(|run| column[run]))
        };
        let inputs = Vec::from_iter((0..columns.len()).filter(|&input| counts[input] > 1));
        let points = inputs.iter().map(|&input| kept(&columns[input])).collect();
        Self { inputs, points, outputs: outputs.iter().map(kept).collect() }
    }

    pub(super) fn run_count(&self) -> usize {
        self.outputs[0].len()
    }

    /// The points and the values of an `output`, in the runs where that did not fail.
    pub(super) fn without_failed(&self, output: usize) -> (Cow<'_, [Vec<f64>]>, Cow<'_, [f64]>) {
        let values = &self.outputs[output];
        if values.iter().all(|y| y.is_finite()) {
            return (self.points[..].into(), values[..].into());
        }
        let kept = |column: &Vec<f64>| -> Vec<f64> {
            column.iter().zip(values).filter(|(_, y)| y.is_finite()).map(|(&x, _)| x).collect()
        };
        (self.points.iter().map(kept).collect(), kept(values).into())
    }
}

/// Keeps the outputs of a design's independent runs as they pass.
pub(in crate::method) struct Recorder<'a> {
    schedule: &'a Schedule,
    has_single_runs: bool,
    outputs: BTreeMap<u64, Vec<f64>>,
}

impl<'a> Recorder<'a> {
    pub(in crate::method) fn new(schedule: &'a Schedule, design: DesignName) -> Self {
        let has_single_runs = matches!(design.properties().method, RowMethod::Surrogate);
        Self { schedule, has_single_runs, outputs: BTreeMap::new() }
    }

    pub(in crate::method) fn record(&mut self, runs: Range<u64>, outputs: &[&mut [f64]]) {
        let (design, start) = (self.schedule.design(), runs.start);
        let end = if self.has_single_runs {
            runs.end
        } else {
            runs.end.min(self.schedule.run_count(MAX_ROWS))
        };
        // A pick-freeze row goes from X to X′, and the runs between mix the two.
        let is_drawn = |&run: &u64| {
            let (_, place) = self.schedule.locate(run);
            self.has_single_runs || place == 0 || place + 1 == design.runs_per_row()
        };
        let values =
            |run: u64| outputs.iter().map(|column| column[(run - start) as usize]).collect();
        self.outputs.extend((start..end).filter(is_drawn).map(|run| (run, values(run))));
    }

    /// `None` if the `source` does not know the runs' points.
    pub(in crate::method) fn finish(self, source: &dyn Source) -> Option<Sample> {
        let points = source.points(&Vec::from_iter(self.outputs.keys().copied()))?;
        let mut runs = Vec::from_iter(points.iter().zip(self.outputs.values()));
        runs.retain(|(point, _)| point.iter().all(|x| x.is_finite()));
        let (point, values) = runs.first()?;
        let points = (0..point.len()).map(|k| runs.iter().map(|(x, _)| x[k]).collect());
        let outputs = (0..values.len()).map(|k| runs.iter().map(|(_, y)| y[k]).collect());
        Some(Sample::new(
            &Dataset::new(points.collect(), Vec::new()).ok()?,
            &Vec::from_iter(outputs),
        ))
    }
}
