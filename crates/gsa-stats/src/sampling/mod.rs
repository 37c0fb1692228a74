//! From a seed to the points of a design, in three steps.
//!
//! 1. The sampler gives each row its *scores*: coordinates that are uniform on (0, 1).
//! 2. The copula and the inputs' quantile functions turn those into the row's *draws* X and X′.
//! 3. The design mixes the draws into the points of the row's runs.

mod draws;
mod evaluate;
mod plan;
mod scores;
mod sobol;

pub use evaluate::Evaluator;
pub use plan::Plan;
