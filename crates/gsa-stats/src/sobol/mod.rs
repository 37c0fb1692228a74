//! The short way from a function to its indices, by name.

mod builder;
mod display;
mod indices;
#[cfg(feature = "serde")]
mod serialize;

pub use builder::Sobol;
pub use indices::Indices;
