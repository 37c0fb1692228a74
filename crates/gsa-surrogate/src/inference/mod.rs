//! From fits and their held-out residuals to estimates, intervals and tests.

mod effects;
mod ensemble;
mod estimates;
mod exact;
mod interval;
mod noise;
mod sampled;
mod shifts;
mod tally;
mod weights;

pub(crate) use ensemble::Ensemble;
pub(crate) use estimates::sets_of;
pub use estimates::{Entry, Estimates};
