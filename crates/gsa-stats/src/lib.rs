#![doc = include_str!("../README.md")]

mod analysis;
mod dataset;
pub mod design;
mod distribution;
mod error;
mod graph;
mod inference;
mod inputs;
mod options;
mod random;
mod sampling;
mod schedule;
mod sobol;
#[cfg(feature = "surrogate")]
pub mod surrogate;
mod units;

pub use analysis::{Analysis, Source};
pub use dataset::Dataset;
#[doc(hidden)]
pub use dataset::{Halves, RankCorrelation, Ranks};
pub use distribution::{Distribution, DistributionError};
pub use error::{Error, Failure};
pub use graph::Graph;
pub use gsa_core::{Design, FnModel, Index, Model, ModelError, Sets};
pub use inference::{
    Contrast, DominantRuns, Estimate, Estimates, Hypothesis, LeadingTerms, List, Roughness, Scale,
    Verdict, holm, predicts_failure,
};
pub use inputs::{Input, Inputs};
pub use options::{OnFailure, Options, Sampler};
pub use sampling::{Evaluator, Plan};
pub use schedule::Schedule;
pub use sobol::{Indices, Sobol};
