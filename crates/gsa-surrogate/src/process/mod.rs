//! Gaussian processes that are their own Sobol decomposition.
//!
//! The kernel is ∏(1 + kⱼ) − 1, where each kⱼ has mean 0 under input j's distribution (Durrande,
//! Ginsbourger, Roustant & Carraro 2013). The product over a set of inputs then makes exactly that
//! set's Sobol term, and every index is a quadratic form in the fit's coefficients.

mod centres;
mod entrywise;
mod integrands;
mod kernel;
mod likelihood;
mod product;
mod restricted;
mod sections;
mod stationary;
mod tuning;

pub(crate) use centres::MAX_CENTRES;
pub(crate) use entrywise::one_plus;
pub(crate) use integrands::Integrands;
pub(crate) use kernel::Kernel;
pub(crate) use product::with_product;
pub(crate) use sections::Sections;
pub(crate) use stationary::Stationary;
pub(crate) use tuning::{Process, Spectrum, TUNING_RUNS};
