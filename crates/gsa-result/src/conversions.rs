//! The estimates and errors of `gsa-stats`, in the document's terms.

use gsa_stats::Estimate;
use gsa_stats::surrogate::Benefit;

use crate::{Error, Interval, Surrogate};

impl From<Estimate> for Interval {
    fn from(Estimate { value, se, low, high, .. }: Estimate) -> Self {
        Self { estimate: value, se, low, high }
    }
}

impl From<Benefit> for Surrogate {
    fn from(Benefit { r_squared, terms, gain, .. }: Benefit) -> Self {
        Self { kind: None, r_squared, terms, gain: Some(gain).filter(|gain| gain.is_finite()) }
    }
}

impl From<gsa_stats::Error> for Error {
    fn from(error: gsa_stats::Error) -> Self {
        use gsa_core::ModelError;
        use gsa_stats::Error::{Failed, Model, Overflow, TooFewRows};
        match error {
            Model(ModelError::Interrupted) => Self::Interrupted,
            // The program is missing or has changed, or the store cannot be used: no run is at fault.
            Model(ModelError::Other(cause))
                if cause.is::<gsa_runner::RunnerError>()
                    || cause.is::<gsa_runner::StoreError>() =>
            {
                Self::Input(cause.to_string())
            }
            Model(ModelError::Other(cause)) => Self::Model(cause),
            Model(_) | Failed(_) | TooFewRows { .. } | Overflow => Self::Run(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}
