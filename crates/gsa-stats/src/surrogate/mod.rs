//! Sparse polynomial chaos: as an unbiased [`ControlVariate`], or as a [`Surrogate`] of a table of
//! runs.

mod ceilings;
mod chaos;
mod checks;
mod control;
mod fit;
mod halves;
mod points;
mod polynomials;
mod pursuit;
mod rule;
mod table;
mod variate;

pub(crate) use control::Control;
pub use table::Surrogate;
pub use variate::{Benefit, ControlVariate};
