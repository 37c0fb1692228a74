//! From a seed to design points: scores, then each row's draws, then their mixtures.

mod copula;
mod draws;
mod evaluate;
mod plan;
mod scores;
mod sobol;

pub(crate) use copula::Copula;
pub use evaluate::Evaluator;
pub use plan::Plan;
