//! From batch sums to estimates, intervals and tests.

mod aggregate;
mod allowances;
mod contrast;
#[cfg(feature = "covariance")]
mod covariance;
mod diagnostics;
mod estimates;
mod hypothesis;
mod interval;
mod list;
mod noise;
mod ratio;
mod tails;

pub use contrast::Contrast;
pub use diagnostics::{DominantRuns, predicts_failure};
pub use estimates::{Estimates, Scale};
pub use hypothesis::{Hypothesis, LeadingTerms, Verdict, holm};
pub use interval::Estimate;
pub use list::List;
pub(crate) use list::largest;
pub use tails::Roughness;
