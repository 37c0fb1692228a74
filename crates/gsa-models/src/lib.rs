#![doc = include_str!("../README.md")]

mod builtin;
mod cell_fate;
mod columns;
mod g_function;
mod ishigami;
pub mod linear;
pub mod network;
mod permutation;
#[cfg(feature = "ode")]
mod phage_lambda;
mod plate_buckling;

pub use builtin::{Builtin, ParameterError, TrueIndices};
pub use cell_fate::CellFate;
pub use g_function::GFunction;
pub use gsa_core::Model;
pub use gsa_stats;
pub use ishigami::Ishigami;
pub use permutation::Permutation;
#[cfg(feature = "ode")]
pub use phage_lambda::PhageLambda;
pub use plate_buckling::PlateBuckling;
