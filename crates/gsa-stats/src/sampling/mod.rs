//! From a seed to design points: scores, then each row's draws, then their mixtures.

mod draws;
mod evaluate;
mod plan;
mod scores;
mod sobol;

pub use evaluate::Evaluator;
pub use plan::Plan;
