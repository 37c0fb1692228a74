//! Sparse polynomial chaos: as an unbiased [`ControlVariate`], or as a [`Surrogate`] of a table of
//! runs.

mod adaptation;
mod benefit;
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
mod trial;
mod variate;

pub use benefit::Benefit;
pub(crate) use control::Control;
pub use table::Surrogate;
pub use variate::ControlVariate;
