//! What an analysis keeps of one output.

use std::sync::Arc;

use rayon::prelude::*;

use super::correction::{Correction, RowOutputs};
use super::sample::Sample;
use crate::Schedule;
use crate::units::{Extent, Units};

/// A row that is kept whole because one of its outputs is among the lowest or highest. Diagnostics
/// use it to tell whether a few runs dominate an estimate.
#[derive(Clone, Debug)]
pub(crate) struct ExtremeRow {
    pub(crate) row: u64,
    pub(crate) outputs: Vec<f64>,
    /// Its highest output, or minus its lowest: larger is more extreme on either side.
    extremity: f64,
}

/// A row without a failed run, on its way into the sums.
pub(super) struct KeptRow<'a> {
    pub(super) number: u64,
    pub(super) batch: usize,
    pub(super) extent: Extent,
    pub(super) outputs: &'a mut [f64],
}

impl KeptRow<'_> {
    fn as_outputs(&self) -> RowOutputs<'_> {
        RowOutputs { number: self.number, batch: self.batch, outputs: self.outputs }
    }
}

/// The running sums of one output, and what diagnostics need of its values.
#[derive(Clone, Debug)]
pub(crate) struct Accumulator {
    /// The design's statistics, summed over the rows of each batch, batch after batch.
    pub(crate) sums: Vec<f64>,
    /// What a control variate adds to each of those sums. Without one it is empty.
    pub(crate) corrections: Vec<f64>,
    /// See [`Correction::bias_bound`]. It is added to the standard errors, and is 0 without
    /// corrections.
    pub(crate) bias_bound: f64,
    /// The fitted control variate, in use or not.
    pub(crate) correction: Option<Arc<dyn Correction>>,
    pub(crate) units: Units,
    /// Whether the units were fitted to more than the first outputs: to a control variate's rows,
    /// or to a later run. Either may be far larger.
    pub(crate) has_wider_units: bool,
    /// The range of the outputs in all kept rows.
    pub(crate) extent: Option<Extent>,
    /// Some outputs of the first rows, for a histogram.
    pub(crate) sample: Sample,
    /// The rows with the lowest outputs, and those with the highest.
    pub(crate) extreme_rows: [Vec<ExtremeRow>; 2],
}

impl Accumulator {
    pub(super) fn new(schedule: &Schedule) -> Self {
        Self {
            sums: vec![0.0; schedule.batch_count() * schedule.design().statistic_count()],
            corrections: Vec::new(),
            bias_bound: 0.0,
            correction: None,
            units: Units { reference: 0.0, scale: 1.0 },
            has_wider_units: false,
            extent: None,
            sample: Sample::default(),
            extreme_rows: Default::default(),
        }
    }

    /// Sets the correction, before the first row.
    pub(super) fn set_correction(&mut self, correction: Option<Arc<dyn Correction>>) {
        if let Some(correction) = correction.as_ref().filter(|correction| correction.is_active()) {
            self.corrections = vec![0.0; self.sums.len()];
            self.bias_bound = correction.bias_bound();
            (self.units, self.has_wider_units) = (correction.units(), true);
        }
        self.correction = correction;
    }

    /// Goes back to the plain sums for good.
    pub(super) fn withdraw_correction(&mut self) {
        (self.corrections, self.bias_bound) = (Vec::new(), 0.0);
    }

    /// The correction, if it is in use.
    pub(crate) fn active_correction(&self) -> Option<Arc<dyn Correction>> {
        self.correction.clone().filter(|_| !self.corrections.is_empty())
    }

    /// How many rows are kept whole at each end of the output's range.
    pub(super) fn extreme_rows_per_side(runs_per_row: usize) -> usize {
        if runs_per_row <= 1 << 16 { 4 } else { 1 }
    }

    /// Adds the next `rows`. Batches are summed in parallel, but each takes its rows in order, so
    /// the bits depend neither on the threads nor on how the rows are split between calls.
    pub(super) fn add(&mut self, schedule: &Schedule, rows: Vec<KeptRow<'_>>) {
        if let Some(correction) = self.active_correction() {
            let rows: Vec<_> = rows.iter().map(KeptRow::as_outputs).collect();
            correction.add_rows(schedule, &rows, &mut self.corrections);
        }
        let mut batches: Vec<Vec<_>> = (0..schedule.batch_count()).map(|_| Vec::new()).collect();
        // The two ends of a pick-freeze row are independent draws. A row of search curves is long
        // and there are few of them, so each gives more values.
        let sampled_runs = if schedule.has_curves() { 251 } else { 2 };
        for row in rows {
            self.observe(&row, sampled_runs);
            if let Some(extent) = self.extent.filter(|&extent| !self.units.hold(extent)) {
                self.rescale(schedule, row.number, Units::new(self.units.reference, extent));
            }
            batches[row.batch].push(row);
        }
        let (design, units) = (schedule.design(), self.units);
        self.sums.par_chunks_mut(design.statistic_count()).zip(batches).for_each(|(sums, rows)| {
            for row in rows {
                units.convert(row.outputs);
                design.add_row(schedule.row(row.number), row.outputs, sums);
            }
        });
    }

    /// Moves the sums to other `units`, since the outputs have outgrown those of the first rows.
    ///
    /// A statistic is linear or quadratic in the outputs. Doubling some arbitrary ones shows which.
    fn rescale(&mut self, schedule: &Schedule, row: u64, units: Units) {
        let design = schedule.design();
        let [once, twice] = [1.0, 2.0].map(|times| {
            let arbitrary = |run: usize| times * (2.0 + (run as f64).powi(2).sin());
            let mut outputs = Vec::from_iter((0..design.runs_per_row()).map(arbitrary));
            let mut statistics = vec![0.0; design.statistic_count()];
            design.add_row(schedule.row(row), &mut outputs, &mut statistics);
            statistics
        });
        let factor = units.scale / self.units.scale;
        for (sum, (once, twice)) in self.sums.iter_mut().zip(once.iter().zip(&twice).cycle()) {
            let is_linear = *once != 0.0 && *twice == 2.0 * once;
            *sum *= if is_linear { factor } else { factor * factor };
        }
        (self.units, self.has_wider_units) = (units, true);
        self.sample.forget_shape();
        // Its polynomials were fitted to outputs that count for nothing beside these.
        self.withdraw_correction();
    }

    /// Updates the units, the range, the sample and the extreme rows.
    fn observe(&mut self, row: &KeptRow<'_>, sampled_runs: usize) {
        if self.extent.is_none() {
            self.units.reference = row.outputs[0];
        }
        let so_far = self.extent.unwrap_or(Extent { low: row.outputs[0], high: row.outputs[0] });
        let extent = so_far.with(row.extent);
        // While all outputs are equal every sum is 0, so the scale can wait for the first row that
        // differs.
        if so_far.low == so_far.high && extent.low < extent.high && !self.has_wider_units {
            self.units = Units::new(self.units.reference, extent);
        }
        self.extent = Some(extent);

        self.sample.add(row.outputs, sampled_runs);
        let room = Self::extreme_rows_per_side(row.outputs.len());
        for (extreme_rows, extremity) in
            self.extreme_rows.iter_mut().zip([-row.extent.low, row.extent.high])
        {
            let rank = extreme_rows.partition_point(|extreme| extreme.extremity >= extremity);
            if rank < room {
                extreme_rows.truncate(room - 1);
                extreme_rows.insert(
                    rank,
                    ExtremeRow { row: row.number, outputs: row.outputs.to_vec(), extremity },
                );
            }
        }
    }
}
