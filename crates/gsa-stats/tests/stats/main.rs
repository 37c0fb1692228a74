//! `gsa-stats` against closed forms and literal versions of its definitions.

#[cfg(feature = "covariance")]
mod covariance;
mod dataset;
mod dependence;
mod designs;
#[cfg(feature = "fourier")]
mod fourier;
mod identities;
mod inference;
mod retry;
mod robustness;
mod sobol;
mod support;
#[cfg(feature = "surrogate")]
mod surrogate;
