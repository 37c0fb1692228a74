//! The calibration study: the same study under many seeds, held against its true indices.

mod cases;
mod noise;
mod tally;

pub use cases::{Case, Truth};
pub use tally::{Rate, Rates, TESTS, calibrate};
