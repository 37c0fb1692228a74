//! The one loop: outputs in, batch sums out.

mod source;
pub(crate) mod tally;

use std::ops::Range;

use rayon::prelude::*;
pub use source::{Failure, Source};
pub(crate) use tally::Tally;
use tally::{Extent, KeptRow};

use crate::{Error, Estimates, OnFailure, Options, Schedule};

/// The outputs fetched at once: they stay in the last-level cache until they are summed.
const WAVE_VALUES: usize = 1 << 18;
/// The most that a wave grows to so that every thread has a row to sum.
const LARGE_WAVE_VALUES: usize = 1 << 23;
/// How many failed runs an error names, and how many are remembered when rows are dropped.
const NAMED_FAILURES: usize = 5;
const REMEMBERED_FAILURES: usize = 1024;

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
    pub(crate) tallies: Vec<Tally>,
    failed_runs: Vec<u64>,
    /// For designs that continue rows: for each output, where each batch's last row ended.
    last_outputs: Vec<Vec<f64>>,
    /// A control variate that has yet to be fitted to the first rows.
    #[cfg(feature = "surrogate")]
    pub(crate) unfitted: Option<crate::surrogate::ControlVariate>,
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
            tallies: (0..output_count).map(|_| Tally::new(&schedule)).collect(),
            failed_runs: Vec::new(),
            last_outputs: vec![vec![f64::NAN; carried]; output_count],
            #[cfg(feature = "surrogate")]
            unfitted: None,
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
        let whole_rows = 1 + 2 * Tally::suspects_per_side(runs);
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
    /// # Errors
    ///
    /// If the source fails, a run gives no number and rows are not to be dropped, or fewer than two
    /// batches are left with a row. The rows before the failure stay in the analysis.
    pub fn extend(
        &mut self,
        source: &mut dyn Source,
        rows: u64,
        mut on_doubling: impl FnMut(&Self),
    ) -> Result<(), Error> {
        Options { n: rows, batches: None, ..self.schedule.options().clone() }.validate()?;
        if source.output_count() != self.tallies.len() {
            let (found, expected) = (source.output_count(), self.tallies.len());
            return Err(Error::Mismatch(format!("the source has {found} outputs, not {expected}")));
        }
        let per_row = self.schedule.design().runs_per_row();
        let row_values = per_row * self.tallies.len();
        let one_per_thread = rayon::current_num_threads().min(LARGE_WAVE_VALUES / row_values);
        let wave_rows = (WAVE_VALUES / row_values).max(one_per_thread).max(1) as u64;
        let mut wave = vec![Vec::new(); self.tallies.len()];
        while self.rows < rows {
            let wave_start = self.rows;
            let wave_end = rows.min(wave_start + wave_rows);
            #[cfg(feature = "surrogate")]
            let wave_end = self.rows_to_fit(rows)?.unwrap_or(wave_end);
            self.fetch(source, wave_start..wave_end, &mut wave)?;
            #[cfg(feature = "surrogate")]
            self.fit_control_variate(&wave);
            while self.rows < wave_end {
                let doubling = (self.rows + 1).next_power_of_two().max(16);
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
        #[cfg(feature = "surrogate")]
        self.withdraw_harmful_variates();
        self.check_enough_rows()
    }

    /// Sets `wave` to the outputs of whole `rows`, one column for each output.
    fn fetch(
        &mut self,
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
            for (column, last_outputs) in wave.iter_mut().zip(&mut self.last_outputs) {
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

    /// Sums the next rows, whose outputs are `columns`.
    fn absorb(&mut self, source: &dyn Source, columns: Vec<&mut [f64]>) -> Result<(), Error> {
        let per_row = self.schedule.design().runs_per_row();
        let rows = self.rows..self.rows + (columns[0].len() / per_row) as u64;
        let extents_of = |column: &&mut [f64]| column.par_chunks(per_row).map(Extent::of).collect();
        let extents: Vec<Vec<_>> = columns.par_iter().map(extents_of).collect();
        let is_kept = |place: usize| extents.iter().all(|extents| extents[place].is_some());
        let kept: Vec<bool> = (0..extents[0].len()).map(is_kept).collect();
        self.note_failures(source, &columns, &kept)?;

        let batches = self.schedule.batches_of(rows.clone());
        batches.iter().zip(&kept).for_each(|(&batch, &kept)| self.counts[batch] += u64::from(kept));
        self.tallies.par_iter_mut().zip(columns).zip(&extents).for_each(
            |((tally, column), extents)| {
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
                tally.add(&self.schedule, kept_rows.collect());
            },
        );
        self.rows = rows.end;
        Ok(())
    }

    fn note_failures(
        &mut self,
        source: &dyn Source,
        columns: &[&mut [f64]],
        kept: &[bool],
    ) -> Result<(), Error> {
        let per_row = self.schedule.design().runs_per_row();
        // The first failed run of each row, with the first output at fault.
        let failures = (0..kept.len()).filter(|&place| !kept[place]).filter_map(|place| {
            (0..per_row).find_map(|run| {
                let outputs = columns.iter().map(|column| column[place * per_row + run]);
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

    pub(crate) fn check_enough_rows(&self) -> Result<(), Error> {
        match self.counts.iter().filter(|&&count| count > 0).count() {
            0 | 1 => {
                Err(Error::TooFewRows { kept: self.rows - self.dropped_rows(), rows: self.rows })
            }
            _ => Ok(()),
        }
    }

    /// The estimates for the output numbered `output`.
    ///
    /// # Errors
    ///
    /// [`Error::NoVariance`] if the output is constant. Also if there is no such output, there are
    /// too few rows, or the variance overflows.
    pub fn output(&self, output: usize) -> Result<Estimates<'_>, Error> {
        let missing = || Error::Mismatch(format!("there is no output {output}; they count from 0"));
        let tally = self.tallies.get(output).ok_or_else(missing)?;
        self.check_enough_rows()?;
        Estimates::new(
            self,
            tally,
            (0..self.counts.len()).filter(|&b| self.counts[b] > 0).collect(),
        )
    }

    /// The design and options.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The number of outputs.
    pub fn output_count(&self) -> usize {
        self.tallies.len()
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
