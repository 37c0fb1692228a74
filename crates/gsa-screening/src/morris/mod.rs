//! Morris's method of elementary effects.

mod effects;
mod trajectories;

pub use effects::ElementaryEffects;
pub use trajectories::{Morris, Step};
