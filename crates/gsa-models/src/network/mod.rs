//! Asynchronous Boolean networks, as models of how likely each outcome is.
//!
//! Each node is on or off, and has a rule that gives its target. In each step one node that
//! differs from its target flips, with a chance proportional to its weight. The weights are the
//! model's inputs, and its outputs are the exact chances that each outcome holds in the end.
//!
//! Two genes that repress each other race to switch on:
//!
//! ```
//! use gsa_core::Model;
//! use gsa_models::network::BooleanNetwork;
//!
//! let switch = BooleanNetwork::new()
//!     .node("A", |on| !on["B"])
//!     .unweighted_node("B", |on| !on["A"])
//!     .outcome("A wins", |on| on["A"])
//!     .plan(&[])?;
//! assert_eq!(switch.input_names(), ["A+", "A-"]);
//!
//! let mut wins = [0.0; 2];
//! switch.evaluate(&[&[1.0, 3.0], &[1.0, 1.0]], &mut [&mut wins])?;
//! assert_eq!(wins, [0.5, 0.75]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The graph of states is the same for all weights. So it is explored once, and the elimination of
//! its states is planned once; a run replays the plan, eight points at a time. The replay never
//! subtracts, so even a tiny chance has full relative precision.

mod elimination;
mod graph;
mod model;
mod rules;

pub use model::NetworkModel;
pub use rules::{BooleanNetwork, State};

/// Why a [`BooleanNetwork`] cannot be planned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// Two nodes, or two outcomes, have one name.
    #[error("`{name}` is defined twice: give each node and each outcome a name of its own")]
    DuplicateName {
        /// The name.
        name: String,
    },
    /// A rule, an outcome or the start names a node that the network does not have.
    #[error("there is no node `{name}`: check its spelling, or add it")]
    UnknownNode {
        /// The name.
        name: String,
    },
    /// The model would have no output.
    #[error("the network has no outcome: add at least one")]
    NoOutcome,
    /// A state does not fit a word.
    #[error("the network has {count} nodes, and at most {limit} are possible: merge or drop some")]
    TooManyNodes {
        /// How many it has.
        count: usize,
        /// How many it may have.
        limit: usize,
    },
    /// Too many states can be reached from the start.
    #[error("more than {limit} states can be reached: fix some nodes, or reduce the network")]
    TooManyStates {
        /// How many there may be.
        limit: usize,
    },
    /// The states are so entangled that eliminating them takes too long.
    #[error("a run would take over {limit} multiplications: fix some nodes, or reduce the network")]
    TooManyOperations {
        /// How many multiplications a run may take.
        limit: usize,
    },
    /// The network can end in a cycle on which an outcome is sometimes true and sometimes false.
    #[error(
        "`{outcome}` never settles once the nodes that are on are {state:?}: define it by nodes \
         that are steady on every attractor"
    )]
    Unsettled {
        /// The outcome.
        outcome: String,
        /// The nodes that are on in a state from which the outcome changes for ever.
        state: Vec<String>,
    },
}
