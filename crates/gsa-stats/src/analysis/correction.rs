//! How a control variate joins an analysis, which need not know what it is made of.

use std::any::Any;
use std::fmt::Debug;

use crate::Schedule;
use crate::units::Units;

/// A row without a failed run.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "surrogate"), expect(dead_code, reason = "only a correction reads it"))]
pub(crate) struct RowOutputs<'a> {
    pub(crate) number: u64,
    pub(crate) batch: usize,
    /// In the model's own units.
    pub(crate) outputs: &'a [f64],
}

/// A term of mean 0 that is added to each row's statistics, to cancel some of their noise.
pub(crate) trait Correction: Any + Debug + Send + Sync {
    /// Whether it adds anything. A fit that explains too little does not.
    fn is_active(&self) -> bool;

    /// The units that it adds in.
    fn units(&self) -> Units;

    /// A bound on how far its mean is from 0, relative to the output's standard deviation.
    fn bias_bound(&self) -> f64;

    /// Adds the corrections of some `rows` to those of their batches, which `corrections` holds
    /// one after another. Each batch must take its rows in order.
    fn add_rows(&self, schedule: &Schedule, rows: &[RowOutputs<'_>], corrections: &mut [f64]);

    /// Adds the correction of one `row` to its `statistics`.
    fn add_row(&self, schedule: &Schedule, row: RowOutputs<'_>, statistics: &mut [f64]);
}
