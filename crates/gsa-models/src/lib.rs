#![doc = include_str!("../README.md")]

mod builtin;
mod cell_fate;
mod columns;
mod g_function;
mod ishigami;
pub mod linear;
pub mod network;
#[cfg(feature = "ode")]
mod phage_lambda;
mod plate_buckling;

pub use builtin::{Builtin, ParameterError, TrueIndices};
pub use cell_fate::CellFate;
pub use g_function::GFunction;
pub use gsa_core::Model;
pub use gsa_stats;
#[doc(inline)]
pub use gsa_stats::design::Permutation;
pub use ishigami::Ishigami;
#[cfg(feature = "ode")]
pub use phage_lambda::PhageLambda;
pub use plate_buckling::PlateBuckling;
