//! Sparse polynomial chaos: as an unbiased [`ControlVariate`], or as a [`Surrogate`] of a table of
//! runs.

mod chaos;
mod control_variate;
mod shuffle;
mod table;

#[doc(hidden)]
pub use chaos::{RecurrenceStep, select_terms};
pub use control_variate::{Benefit, ControlVariate};
pub use table::Surrogate;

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
