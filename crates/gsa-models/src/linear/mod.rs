//! Exact indices of a linear function of dependent Gaussian inputs.
//!
//! For Y = βᵀX with X Gaussian, the variance of Y given some inputs is a constant, so every index
//! has an exact value. This module computes those of Broto, Bachoc, Depecker and Martinez (2018),
//! *Sensitivity indices for independent groups of variables*.
//!
//! ```
//! use gsa_models::linear::LinearGaussian;
//!
//! // Y = X1 + X3. X2 does not enter, but has correlation 0.6 with X3.
//! let covariance = [
//!     1.0, 0.0, 0.0,
//!     0.0, 1.0, 0.6,
//!     0.0, 0.6, 1.0,
//! ];
//! let model = LinearGaussian::new(&[1.0, 0.0, 1.0], &covariance)?;
//! assert_eq!(model.groups()[1].inputs(), [1, 2]);
//!
//! let near = |a: Vec<f64>, b: [f64; 3]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12);
//! assert!(near(model.first_order(), [0.5, 0.18, 0.5]));
//! assert!(near(model.total(), [0.5, 0.0, 0.32]));
//! assert!(near(model.shapley(), [0.5, 0.09, 0.41]));
//! # Ok::<(), gsa_models::linear::LinearError>(())
//! ```
//!
//! | To get | Use |
//! |---|---|
//! | Indices from coefficients and a covariance (the paper's LG-GroupsIndices) | [`LinearGaussian`] |
//! | The table over all subsets (LG-Indices) | [`LinearGaussian::conditional_variances`] |
//! | Indices of any model from such a table | [`ConditionalVariances`] |
//! | Indices of any sum of independent blocks from those of each block | [`BlockAdditive`] |
//! | One solve a subset; exact and random permutations | `Baseline`, with the feature `baseline` |
//!
//! The paper solves one linear system for each subset. Here one walk over the tree of subsets
//! updates a triangular factor, at a cost a subset that does not grow with the number of inputs.

#[cfg(feature = "baseline")]
mod baseline;
mod blocks;
mod conditional;
mod covariance;
mod error;
mod gaussian;
mod group;
mod shapley;
mod vectors;
mod walk;

#[cfg(feature = "baseline")]
pub use baseline::Baseline;
pub use blocks::BlockAdditive;
pub use conditional::ConditionalVariances;
pub use error::LinearError;
pub use gaussian::LinearGaussian;
pub use group::Group;

/// The most inputs that may depend on each other. Each one more doubles the time.
pub const MAX_GROUP_INPUTS: usize = 36;

/// The most inputs of a group whose Sobol terms are listed.
pub const MAX_SOBOL_INPUTS: usize = 20;

/// The most inputs of a table of conditional variances, which then takes 512 MiB.
pub const MAX_TABLE_INPUTS: usize = 26;
