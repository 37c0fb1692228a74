#![doc = include_str!("../README.md")]

mod algebra;
mod aliases;
mod basis;
mod blend;
mod chaos;
mod domain;
mod fit;
mod fitter;
mod folds;
mod gaps;
mod inference;
mod lbfgs;
mod members;
mod process;
mod progress;
mod quadrature;
mod regression;
mod ridge;
mod runs;
mod sharing;
mod sum;
mod surrogate;
mod units;
mod unseen;

pub use fitter::Fitter;
pub use gaps::Gap;
pub use inference::{Entry, Estimates};
pub use members::Kind;
pub use surrogate::Surrogate;
