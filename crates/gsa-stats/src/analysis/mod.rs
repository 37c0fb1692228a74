//! The one loop: outputs in, batch sums out.
//!
//! Outputs are fetched in *waves* of many rows, so that the model can run on all threads. Rows are
//! then checked, and only then do they change the analysis. A failure therefore leaves it in a
//! state that an unbroken analysis passes through too.

mod accumulator;
mod correction;
mod sample;
mod source;

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use accumulator::Accumulator;
use accumulator::KeptRow;
pub(crate) use correction::{Correction, RowOutputs};
use rayon::prelude::*;
pub(crate) use sample::Shape;
pub use source::Source;

use crate::units::Extent;
use crate::{Error, Failure, OnFailure, Options, Schedule};

/// The output values of one wave. So many stay in the last-level cache until they are summed.
const WAVE_VALUES: usize = 1 << 18;
/// If rows are long, a wave grows until every thread has one to sum, but not past this.
const LARGE_WAVE_VALUES: usize = 1 << 23;
/// How many failed runs an error names.
const NAMED_FAILURES: usize = 5;
/// How many failed runs are remembered when rows are dropped.
const REMEMBERED_FAILURES: usize = 1024;

/// Fits a [`Correction`] for each output to the first rows of an analysis.
pub(crate) trait CorrectionFitter: Debug + Send + Sync {
    /// Checks that its corrections can be computed for so many `rows`.
    fn check_rows(&self, schedule: &Schedule, rows: u64) -> Result<(), Error>;

    /// The most rows that it is fitted to.
    fn training_rows(&self, schedule: &Schedule, output_count: usize) -> u64;

    /// Fits one output of the first `rows`. `None` if they are too few, or do not vary.
    fn fit(&self, schedule: &Schedule, rows: &[RowOutputs<'_>]) -> Option<Arc<dyn Correction>>;

    /// Whether the correction of an `output` has made its estimates clearly worse.
    fn is_harmful(&self, analysis: &Analysis, output: usize) -> bool;
}

/// The sums of a study's rows, one vector for each batch and output.
///
/// Its memory does not depend on the number of rows, more rows can be added at any time, and every
/// index, contrast and test can be had from it afterwards through [`output`](Self::output).
#[derive(Clone, Debug)]
pub struct Analysis {
    schedule: Schedule,
    rows: u64,
    /// The kept rows of each batch.
    pub(crate) counts: Vec<u64>,
    pub(crate) accumulators: Vec<Accumulator>,
    failed_runs: Vec<u64>,
    /// For each output and batch, the last output of the last summed row. It is empty unless the
    /// design continues rows, as winding stairs does.
    last_outputs: Vec<Vec<f64>>,
    /// The control variate, if any. It is fitted to the first wave.
    pub(crate) fitter: Option<Arc<dyn CorrectionFitter>>,
    is_fitted: bool,
}

impl Analysis {
    /// An analysis of no rows yet.
    ///
    /// # Errors
    ///
    /// If there is no output, or more memory would be needed than [`Options::max_memory`].
    pub fn new(schedule: Schedule, output_count: usize) -> Result<Self, Error> {
        Self::check_memory(&schedule, output_count)?;
        let batches = schedule.batch_count();
        let carried = if schedule.design().continues_rows() { batches } else { 0 };
        Ok(Self {
            rows: 0,
            counts: vec![0; batches],
            accumulators: (0..output_count).map(|_| Accumulator::new(&schedule)).collect(),
            failed_runs: Vec::new(),
            last_outputs: vec![vec![f64::NAN; carried]; output_count],
            fitter: None,
            is_fitted: false,
            schedule,
        })
    }

    /// The checks of [`new`](Self::new), without allocating.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn check_memory(schedule: &Schedule, output_count: usize) -> Result<(), Error> {
        if output_count == 0 {
            return Err(Error::Mismatch("the model has no output".into()));
        }
        let (design, batches) = (schedule.design(), schedule.batch_count());
        let (statistics, runs) = (design.statistic_count() as f64, design.runs_per_row());
        let whole_rows = 1 + 2 * Accumulator::extreme_rows_per_side(runs);
        let per_output = batches as f64 * (statistics + 4.0) + (whole_rows * runs) as f64;
        let bytes = 8.0 * (output_count as f64 * per_output + 6.0 * statistics);
        let allowed = schedule.options().max_memory as f64;
        if bytes <= allowed {
            return Ok(());
        }
        let problem = format!(
            "is {:.3} GB, but {batches} batches of {statistics} sums for {output_count} output(s) \
             need {:.3} GB; lower `batches`, group some inputs, analyse fewer outputs, take a \
             cheaper design, or raise `max_memory`",
            allowed / 1e9,
            bytes / 1e9,
        );
        Err(Error::option("max_memory", problem))
    }

    /// Adds rows from `source` until there are `rows`.
    ///
    /// `on_doubling` sees the analysis at 16 rows, 32, 64 and so on, to trace how it settles.
    ///
    /// After an error you can call this again. It goes on from [`rows`](Self::rows), so it may ask
    /// the source for some runs a second time, and ends with the same bits as if nothing had
    /// failed.
    ///
    /// # Errors
    ///
    /// If the source fails, a run gives no number and rows are not to be dropped, or fewer than two
    /// batches are left with a row. Also if a control variate could not be fitted because an
    /// earlier call dropped nearly all its rows.
    pub fn extend(
        &mut self,
        source: &mut dyn Source,
        rows: u64,
        mut on_doubling: impl FnMut(&Self),
    ) -> Result<(), Error> {
        Options { n: rows, batches: None, ..self.schedule.options().clone() }.validate()?;
        if source.output_count() != self.accumulators.len() {
            let (found, expected) = (source.output_count(), self.accumulators.len());
            return Err(Error::Mismatch(format!("the source has {found} outputs, not {expected}")));
        }
        if self.is_fitted && rows > self.rows && self.check_enough_rows().is_err() {
            let problem = "could not be fitted, as nearly all of the first rows were dropped; \
                           start a new analysis";
            return Err(Error::option("control_variate", problem));
        }
        let per_row = self.schedule.design().runs_per_row();
        let row_values = per_row * self.accumulators.len();
        let one_per_thread = rayon::current_num_threads().min(LARGE_WAVE_VALUES / row_values);
        let wave_rows = (WAVE_VALUES / row_values).max(one_per_thread).max(1) as u64;
        let mut wave = vec![Vec::new(); self.accumulators.len()];
        while self.rows < rows {
            let wave_start = self.rows;
            let wave_end = rows.min(self.training_rows(rows)?.unwrap_or(wave_start + wave_rows));
            self.fetch(source, wave_start..wave_end, &mut wave)?;
            self.fit_corrections(source, &wave)?;
            while self.rows < wave_end {
                let doubling = next_doubling(self.rows);
                let place = |row: u64| (row - wave_start) as usize * per_row;
                let part = place(self.rows)..place(doubling.min(wave_end));
                self.absorb(
                    source,
                    wave.iter_mut().map(|column| &mut column[part.clone()]).collect(),
                )?;
                if self.rows == doubling {
                    on_doubling(self);
                }
            }
        }
        self.withdraw_harmful_corrections();
        self.check_enough_rows()
    }

    /// The most rows that the control variate is to be fitted to, or `None` if no fit is due. It is
    /// an error if the control variate lacks the points of so many `rows`.
    fn training_rows(&self, rows: u64) -> Result<Option<u64>, Error> {
        let Some(fitter) = &self.fitter else { return Ok(None) };
        if !self.is_fitted
            || self.accumulators.iter().any(|accumulator| accumulator.correction.is_some())
        {
            fitter.check_rows(&self.schedule, rows)?;
        }
        Ok((!self.is_fitted).then(|| fitter.training_rows(&self.schedule, self.output_count())))
    }

    /// Fits the control variate, if that is due, to the first rows, whose outputs are `wave`.
    fn fit_corrections(&mut self, source: &dyn Source, wave: &[Vec<f64>]) -> Result<(), Error> {
        let Some(fitter) = self.fitter.clone().filter(|_| !self.is_fitted) else { return Ok(()) };
        let per_row = self.schedule.design().runs_per_row();
        let runs_of = |row: u64| row as usize * per_row..(row as usize + 1) * per_row;
        let rows = 0..(wave[0].len() / per_row) as u64;
        let is_finite =
            |row: u64| wave.iter().flat_map(|column| &column[runs_of(row)]).all(|y| y.is_finite());
        let is_kept: Vec<bool> = rows.clone().map(is_finite).collect();

        // A fit is final, so it must not leave out a row that a retry would bring back.
        if self.schedule.options().on_failure == OnFailure::Stop
            && let Some(failed) = is_kept.iter().position(|&is_kept| !is_kept)
        {
            let checked = next_doubling(failed as u64).min(rows.end) as usize;
            self.note_failures(source, wave, &is_kept[..checked])?;
        }

        let schedule = &self.schedule;
        let numbered = rows.clone().zip(schedule.batches_of(rows));
        let kept: Vec<_> = numbered.filter(|&(row, _)| is_kept[row as usize]).collect();
        self.accumulators.par_iter_mut().zip(wave).for_each(|(accumulator, column)| {
            let row =
                |&(number, batch)| RowOutputs { number, batch, outputs: &column[runs_of(number)] };
            accumulator.set_correction(fitter.fit(schedule, &Vec::from_iter(kept.iter().map(row))));
        });
        self.is_fitted = true;
        Ok(())
    }

    fn withdraw_harmful_corrections(&mut self) {
        let Some(fitter) = &self.fitter else { return };
        let outputs = (0..self.output_count()).into_par_iter();
        let harmed: Vec<_> = outputs.filter(|&output| fitter.is_harmful(self, output)).collect();
        harmed.into_iter().for_each(|output| self.accumulators[output].withdraw_correction());
    }

    /// Sets `wave` to the outputs of whole `rows`, one column for each output. If a row shares its
    /// first run with an earlier row, that output is repeated, so that all rows are equally long.
    fn fetch(
        &self,
        source: &mut dyn Source,
        rows: Range<u64>,
        wave: &mut [Vec<f64>],
    ) -> Result<(), Error> {
        let runs = self.schedule.run_count(rows.start)..self.schedule.run_count(rows.end);
        wave.iter_mut()
            .for_each(|column| column.resize((runs.end - runs.start) as usize, f64::NAN));
        source.outputs(
            runs.clone(),
            &mut wave.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        )?;
        if self.schedule.design().continues_rows() {
            for (column, last_outputs) in wave.iter_mut().zip(&self.last_outputs) {
                // A copy: the analysis moves on only when these rows are summed.
                let mut last_outputs = last_outputs.clone();
                let mut fresh = std::mem::take(column).into_iter();
                for (row, places) in self.schedule.parts(runs.clone()) {
                    let last = &mut last_outputs[(row % self.counts.len() as u64) as usize];
                    column.extend((places.start == 1).then_some(*last));
                    column.extend(fresh.by_ref().take(places.len()));
                    *last = column[column.len() - 1];
                }
            }
        }
        Ok(())
    }

    /// Sums the next rows, whose outputs are `columns`. On an error nothing has changed.
    fn absorb(&mut self, source: &dyn Source, columns: Vec<&mut [f64]>) -> Result<(), Error> {
        let per_row = self.schedule.design().runs_per_row();
        let rows = self.rows..self.rows + (columns[0].len() / per_row) as u64;
        let extents_of = |column: &&mut [f64]| column.par_chunks(per_row).map(Extent::of).collect();
        let extents: Vec<Vec<_>> = columns.par_iter().map(extents_of).collect();
        let is_kept = |place: usize| extents.iter().all(|extents| extents[place].is_some());
        let kept: Vec<bool> = (0..extents[0].len()).map(is_kept).collect();
        self.note_failures(source, &columns, &kept)?;

        self.remember_last_outputs(rows.clone(), &columns);
        let batches = self.schedule.batches_of(rows.clone());
        batches.iter().zip(&kept).for_each(|(&batch, &kept)| self.counts[batch] += u64::from(kept));
        self.accumulators.par_iter_mut().zip(columns).zip(&extents).for_each(
            |((accumulator, column), extents)| {
                let kept_rows =
                    column.chunks_mut(per_row).enumerate().filter_map(|(place, outputs)| {
                        let extent = extents[place].filter(|_| kept[place])?;
                        Some(KeptRow {
                            number: rows.start + place as u64,
                            batch: batches[place],
                            extent,
                            outputs,
                        })
                    });
                accumulator.add(&self.schedule, kept_rows.collect());
            },
        );
        self.rows = rows.end;
        Ok(())
    }

    /// Records where each of these `rows` ended, if the design starts the next row there.
    fn remember_last_outputs(&mut self, rows: Range<u64>, columns: &[&mut [f64]]) {
        let design = self.schedule.design();
        if !design.continues_rows() {
            return;
        }
        let (per_row, batches) = (design.runs_per_row(), self.schedule.batch_count() as u64);
        for (last_outputs, column) in self.last_outputs.iter_mut().zip(columns) {
            for (row, outputs) in rows.clone().zip(column.chunks(per_row)) {
                last_outputs[(row % batches) as usize] = outputs[per_row - 1];
            }
        }
    }

    /// Deals with those of the next rows that are not `kept`: it records their failed runs if rows
    /// may be dropped, and otherwise returns the error that names them.
    fn note_failures(
        &mut self,
        source: &dyn Source,
        columns: &[impl AsRef<[f64]>],
        kept: &[bool],
    ) -> Result<(), Error> {
        let per_row = self.schedule.design().runs_per_row();
        // The first failed run of each row, with the first output at fault.
        let failures = (0..kept.len()).filter(|&place| !kept[place]).filter_map(|place| {
            (0..per_row).find_map(|run| {
                let outputs = columns.iter().map(|column| column.as_ref()[place * per_row + run]);
                let output = outputs.enumerate().find(|(_, y)| !y.is_finite())?;
                Some((self.schedule.run_at(self.rows + place as u64, run), output))
            })
        });
        if self.schedule.options().on_failure == OnFailure::Drop {
            let room = REMEMBERED_FAILURES - self.failed_runs.len();
            let runs: Vec<u64> = failures.map(|(run, _)| run).take(room).collect();
            self.failed_runs.extend(runs);
            return Ok(());
        }
        let (runs, outputs): (Vec<u64>, Vec<_>) = failures.take(NAMED_FAILURES).unzip();
        outputs.first().map_or(Ok(()), |&output| Err(Failure::of(source, runs, Some(output), None)))
    }

    /// The batches that have a kept row.
    pub(crate) fn filled_batches(&self) -> Vec<usize> {
        (0..self.counts.len()).filter(|&batch| self.counts[batch] > 0).collect()
    }

    pub(crate) fn check_enough_rows(&self) -> Result<(), Error> {
        match self.filled_batches().len() {
            0 | 1 => {
                Err(Error::TooFewRows { kept: self.rows - self.dropped_rows(), rows: self.rows })
            }
            _ => Ok(()),
        }
    }

    /// The design and options.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The number of outputs.
    pub fn output_count(&self) -> usize {
        self.accumulators.len()
    }

    /// The number of rows so far, dropped ones included.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The number of rows left out for a failed run.
    pub fn dropped_rows(&self) -> u64 {
        self.rows - self.counts.iter().sum::<u64>()
    }

    /// The first failed run of each dropped row, for the first 1,024 of them.
    pub fn failed_runs(&self) -> &[u64] {
        &self.failed_runs
    }
}

/// The first number of rows above `rows` at which `on_doubling` is called.
fn next_doubling(rows: u64) -> u64 {
    (rows + 1).next_power_of_two().max(16)
}
