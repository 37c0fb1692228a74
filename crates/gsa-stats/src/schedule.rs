//! How a study's runs are numbered, and its rows assigned to batches.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gsa_core::{Design, Row, Runs};

use crate::random::{self, Purpose, RandomStream};
use crate::{Error, Options, Sampler};

/// A design with its options: all that an analysis needs besides the outputs.
///
/// Runs are numbered from 0, row after row. Row k depends only on the seed, the number of batches
/// and k, so a longer study extends a shorter one.
#[derive(Clone)]
pub struct Schedule {
    design: Arc<dyn Design>,
    options: Options,
    batches: usize,
    /// Whether a plan has laid it over dependent factors, whose Sobol terms can be negative.
    pub(crate) has_dependent_factors: bool,
}

impl Schedule {
    /// Joins a design and options.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or the design needs another sampler.
    pub fn new(design: Arc<dyn Design>, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let (batches, has_dependent_factors) = (options.batch_count(), false);
        let schedule = Self { design, options: options.clone(), batches, has_dependent_factors };
        let reason = if schedule.design.continues_rows() {
            Some("consecutive Sobol′ points are dependent, which would bias it")
        } else {
            schedule.has_curves().then_some("its rows are independent repeats")
        };
        match reason {
            Some(reason) if options.sampler != Sampler::Random => {
                let name = schedule.design.name();
                Err(Error::option("sampler", format!("must be `random` for `{name}`: {reason}")))
            }
            _ => Ok(schedule),
        }
    }

    /// The design.
    pub fn design(&self) -> &dyn Design {
        &*self.design
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The number of batches.
    pub fn batch_count(&self) -> usize {
        self.batches
    }

    /// The number of runs in the first `rows` rows. As runs count from 0, this is also the number
    /// of the first new run after them.
    pub fn run_count(&self, rows: u64) -> u64 {
        let shared = if self.design.continues_rows() { self.continuing_rows(rows) } else { 0 };
        rows.saturating_mul(self.design.runs_per_row() as u64) - shared
    }

    /// The row of a `run`, and its place in the design's row.
    pub fn locate(&self, run: u64) -> (u64, usize) {
        let (per_row, batches) = (self.design.runs_per_row() as u64, self.batches as u64);
        match run.checked_sub(per_row * batches) {
            Some(later) if self.design.continues_rows() => {
                (batches + later / (per_row - 1), (later % (per_row - 1)) as usize + 1)
            }
            _ => (run / per_row, (run % per_row) as usize),
        }
    }

    /// The inverse of [`locate`](Self::locate). In a row that continues an earlier one, place 0 is
    /// that row's last run.
    pub(crate) fn run_at(&self, row: u64, place: usize) -> u64 {
        match self.continued_row(row) {
            Some(earlier) if place == 0 => self.run_count(earlier + 1) - 1,
            _ => self.run_count(row + 1) - (self.design.runs_per_row() - place) as u64,
        }
    }

    /// The row whose last run is also the first of `row`.
    pub(crate) fn continued_row(&self, row: u64) -> Option<u64> {
        row.checked_sub(self.batches as u64).filter(|_| self.design.continues_rows())
    }

    /// Splits `runs` at the ends of rows: each part is a row and some places in it.
    pub(crate) fn parts(&self, runs: Range<u64>) -> impl Iterator<Item = (u64, Range<usize>)> {
        let mut next = runs.start;
        std::iter::from_fn(move || {
            let left = runs.end.checked_sub(next).filter(|&left| left > 0)?;
            let (row, start) = self.locate(next);
            let len = left.min((self.design.runs_per_row() - start) as u64);
            next += len;
            Some((row, start..start + len as usize))
        })
    }

    pub(crate) fn row(&self, number: u64) -> Row {
        Row { seed: self.options.seed, number }
    }

    pub(crate) fn runs(&self, row: u64) -> Runs<'_> {
        self.design.runs(self.row(row))
    }

    pub(crate) fn has_curves(&self) -> bool {
        matches!(self.runs(0), Runs::Curves(_))
    }

    /// The batch of each of these `rows`: row k is in batch k mod B, unless all rows come from one
    /// Sobol′ sequence.
    ///
    /// Every B-th point of such a sequence lies in the same part of the space, and consecutive
    /// blocks of it have correlated errors. Neither would give honest standard errors. So each
    /// round of B rows is spread over the batches by a new shuffle.
    pub(crate) fn batches_of(&self, rows: Range<u64>) -> Vec<usize> {
        let batches = self.batches as u64;
        if self.options.sampler != Sampler::SobolSingle {
            return rows.map(|row| (row % batches) as usize).collect();
        }
        let shuffle = |round| {
            RandomStream::keyed(random::key(0, Purpose::BatchAssignment, round))
                .permutation(self.batches as u32)
        };
        let batch_numbers =
            (rows.start / batches..).flat_map(shuffle).skip((rows.start % batches) as usize);
        batch_numbers.zip(rows).map(|(batch, _)| batch as usize).collect()
    }

    /// How many of the first `rows` have an earlier row in their batch.
    fn continuing_rows(&self, rows: u64) -> u64 {
        rows.saturating_sub(self.batches as u64)
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut schedule = f.debug_struct("Schedule");
        schedule.field("design", &self.design.name()).field("options", &self.options).finish()
    }
}
