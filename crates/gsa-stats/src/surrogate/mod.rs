//! Sparse polynomial chaos: as an unbiased [`ControlVariate`], or as a [`Surrogate`] of a table of
//! runs.

mod adaptation;
mod benefit;
mod ceilings;
mod chaos;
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

use crate::{Error, Inputs};

/// Refuses correlated inputs, and blames the option `key`.
fn check_independence(inputs: &Inputs, key: &'static str) -> Result<(), Error> {
    if !inputs.has_correlation() {
        return Ok(());
    }
    let problem = "needs independent inputs, inside groups too, since only then are the indices of a \
                   polynomial chaos known; leave it out";
    Err(Error::option(key, problem))
}
