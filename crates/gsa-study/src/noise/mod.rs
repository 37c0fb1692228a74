//! Noisy models: designs that repeat runs, a seed for each run, and the check that a model has no
//! noise.

mod design;
mod repeat_check;
mod seeded;

pub(crate) use design::{Copies, Noisy};
pub(crate) use repeat_check::repeats_to_check;
pub(crate) use seeded::Seeded;
