//! The choices that every design shares.

use crate::Error;

/// How the points of the rows are drawn. Every sampler costs the same runs, and gives each row the
/// right distribution.
///
/// The Sobol′ sequences use the direction numbers of Joe & Kuo (2008),
/// <https://doi.org/10.1137/070709359>, and the nested scrambling of Owen (1995).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampler {
    /// Randomised quasi-Monte Carlo: each batch has a Sobol′ sequence with a scramble of its own.
    ///
    /// For a smooth model the error falls faster than 1/√n. The batches are independent, so the
    /// intervals shrink with the real error. Choose it unless you have a reason not to.
    #[default]
    Sobol,
    /// One scrambled Sobol′ sequence, whose rows are assigned to batches at random.
    ///
    /// The error is often the lowest, but the intervals are those of independent rows, and so too
    /// wide. Choose it if the estimates matter more than their intervals.
    SobolSingle,
    /// Plain Monte Carlo: independent rows, with an error that falls as 1/√n. Choose it to follow
    /// the papers exactly. Winding stairs and the FAST family need it.
    Random,
}

/// What to do about a run that gives no finite number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnFailure {
    /// Return [`Error::Failed`].
    #[default]
    Stop,
    /// Leave out its whole row. The indices are then biased unless failures strike at random.
    Drop,
}

/// How to sample, and what the intervals and tests mean. Start from [`Options::default`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The number of rows: 1,024 by default. A power of two suits the Sobol′ samplers best.
    pub n: u64,
    /// Where the rows come from.
    pub sampler: Sampler,
    /// The same seed gives the same bits, on any number of threads.
    pub seed: u64,
    /// The number of batches, whose spread gives the standard errors. By default 8 for
    /// [`Sampler::Sobol`] and 64 otherwise, but no more than `n`.
    pub batches: Option<usize>,
    /// The intervals' level: 0.95 by default.
    pub level: f64,
    /// Whether the intervals of a list hold jointly, by Bonferroni's bound.
    pub simultaneous: bool,
    /// A test of "above 0" is a test of "above this share". The default, 1e-6, is more than
    /// rounding can cause in outputs that were printed with six digits.
    pub negligible: f64,
    /// What to do about a failed run.
    pub on_failure: OnFailure,
    /// A study whose sums would need more bytes is refused: 4 GB by default.
    pub max_memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            n: 1024,
            sampler: Sampler::default(),
            seed: 0,
            batches: None,
            level: 0.95,
            simultaneous: false,
            negligible: 1e-6,
            on_failure: OnFailure::default(),
            max_memory: 4_000_000_000,
        }
    }
}

impl Options {
    /// The most rows of a study: the length of a Sobol′ sequence with 32-bit direction numbers.
    pub const MAX_ROWS: u64 = 1 << 32;

    /// Checks each option's range.
    ///
    /// # Errors
    ///
    /// [`Error::Option`], with the first option at fault.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { n, level, negligible, .. } = *self;
        if !(2..=Self::MAX_ROWS).contains(&n) {
            return Err(Error::option("n", format!("must be from 2 to 2^32 rows, not {n}")));
        }
        if let Some(batches) = self.batches.filter(|&b| b < 2 || b as u64 > n) {
            let problem = format!("must be from 2 to n = {n}, not {batches}");
            return Err(Error::option("batches", problem));
        }
        if !(0.5..1.0).contains(&level) {
            let problem =
                format!("must be at least 0.5 and below 1, not {level}; for 95% write 0.95");
            return Err(Error::option("level", problem));
        }
        if !(0.0..1.0).contains(&negligible) {
            let problem =
                format!("must be a share from 0 to below 1, such as 1e-6, not {negligible}");
            return Err(Error::option("negligible", problem));
        }
        Ok(())
    }

    pub(crate) fn batch_count(&self) -> usize {
        let usual = if self.sampler == Sampler::Sobol { 8 } else { 64 };
        self.batches.unwrap_or(self.n.min(usual) as usize)
    }
}
