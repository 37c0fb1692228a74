#![doc = include_str!("../README.md")]

mod measures;
mod morris;

pub use measures::{Measure, Measured, Measurer};
#[doc(hidden)]
pub use morris::Step;
pub use morris::{ElementaryEffects, Morris};
