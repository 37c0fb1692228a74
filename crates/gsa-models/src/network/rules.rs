//! A network as its user writes it.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::fmt;
use std::ops::Index;

use super::elimination::Plan;
use super::graph::{Flip, Graph};
use super::{NetworkError, NetworkModel};

const MAX_NODES: usize = u64::BITS as usize;

/// The nodes, rules and outcomes of an asynchronous Boolean network. See the [module](super).
#[derive(Debug, Default)]
#[must_use]
pub struct BooleanNetwork<'a> {
    nodes: Vec<Node<'a>>,
    outcomes: Vec<Rule<'a>>,
    weight_names: Vec<String>,
}

#[derive(Debug)]
struct Node<'a> {
    target: Rule<'a>,
    /// The weights of switching on and off: 0 is the constant 1, and `i + 1` is input `i`.
    weights: [usize; 2],
}

struct Rule<'a> {
    name: String,
    holds: Box<dyn Fn(&State<'_>) -> bool + 'a>,
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

/// What a rule sees: `state["A"]` says whether the node `A` is on.
///
/// Asking for a node that does not exist makes [`BooleanNetwork::plan`] fail.
#[derive(Debug)]
pub struct State<'a> {
    network: &'a BooleanNetwork<'a>,
    bits: u64,
    error: OnceCell<NetworkError>,
}

impl Index<&str> for State<'_> {
    type Output = bool;

    fn index(&self, name: &str) -> &bool {
        match self.network.bit_of(name) {
            Ok(bit) if self.bits & bit != 0 => return &true,
            Ok(_) => {}
            Err(error) => _ = self.error.set(error),
        }
        &false
    }
}

impl<'a> BooleanNetwork<'a> {
    /// A network with no nodes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node that moves towards `target`, and two inputs: its weights `NAME+` of switching
    /// on and `NAME-` of switching off.
    pub fn node(mut self, name: &str, target: impl Fn(&State<'_>) -> bool + 'a) -> Self {
        self.weight_names.extend([format!("{name}+"), format!("{name}-")]);
        let last = self.weight_names.len();
        self.with_node(name, target, [last - 1, last])
    }

    /// Adds a node that moves towards `target`, always with weight 1.
    pub fn unweighted_node(self, name: &str, target: impl Fn(&State<'_>) -> bool + 'a) -> Self {
        self.with_node(name, target, [0, 0])
    }

    /// Adds a node that stays as it starts, such as a signal from outside.
    pub fn fixed_node(self, name: &str) -> Self {
        let own = name.to_owned();
        self.unweighted_node(name, move |on| on[&own])
    }

    /// Adds an output: the chance that, from some step on, `holds` is true for ever.
    pub fn outcome(mut self, name: &str, holds: impl Fn(&State<'_>) -> bool + 'a) -> Self {
        self.outcomes.push(Rule { name: name.into(), holds: Box::new(holds) });
        self
    }

    /// The model of the network when it starts with the nodes `on` on, and all others off.
    ///
    /// An attractor may be a cycle, as long as no outcome changes along it.
    ///
    /// # Errors
    ///
    /// If a name is unknown or defined twice; if there is no outcome, or one that can keep
    /// changing for ever; or past 64 nodes, 65,536 reachable states or 2²⁴ multiplications a run.
    pub fn plan(&self, on: &[&str]) -> Result<NetworkModel, NetworkError> {
        self.check()?;
        let start = on.iter().try_fold(0, |bits, name| Ok(bits | self.bit_of(name)?))?;
        let graph = Graph::explore(start, |bits| self.flips(bits))?;
        let verdicts = self.outcomes.iter().map(|outcome| self.verdicts(outcome, &graph));
        let (chain, endings) = graph.absorbing_chain(&verdicts.collect::<Result<Vec<_>, _>>()?);
        Ok(NetworkModel {
            plan: Plan::new(chain, endings.len())?,
            endings,
            input_names: self.weight_names.clone(),
            output_names: self.outcomes.iter().map(|outcome| outcome.name.clone()).collect(),
        })
    }

    fn with_node(
        mut self,
        name: &str,
        target: impl Fn(&State<'_>) -> bool + 'a,
        weights: [usize; 2],
    ) -> Self {
        let target = Rule { name: name.into(), holds: Box::new(target) };
        self.nodes.push(Node { target, weights });
        self
    }

    fn check(&self) -> Result<(), NetworkError> {
        if self.nodes.len() > MAX_NODES {
            return Err(NetworkError::TooManyNodes { count: self.nodes.len(), limit: MAX_NODES });
        }
        if self.outcomes.is_empty() {
            return Err(NetworkError::NoOutcome);
        }
        distinct(self.nodes.iter().map(|node| &node.target))?;
        distinct(self.outcomes.iter())
    }

    fn bit_of(&self, name: &str) -> Result<u64, NetworkError> {
        let position = self.nodes.iter().position(|node| node.target.name == name);
        position.map(|i| 1 << i).ok_or_else(|| NetworkError::UnknownNode { name: name.into() })
    }

    fn holds(&self, rule: &Rule<'_>, bits: u64) -> Result<bool, NetworkError> {
        let state = State { network: self, bits, error: OnceCell::new() };
        let holds = (rule.holds)(&state);
        state.error.into_inner().map_or(Ok(holds), Err)
    }

    /// The steps that can follow the state `bits`.
    fn flips(&self, bits: u64) -> Result<Vec<Flip<u64>>, NetworkError> {
        let mut flips = Vec::new();
        for (i, node) in self.nodes.iter().enumerate() {
            let is_on = bits >> i & 1 == 1;
            if self.holds(&node.target, bits)? != is_on {
                flips.push(Flip { to: bits ^ 1 << i, weight: node.weights[usize::from(is_on)] });
            }
        }
        Ok(flips)
    }

    /// For each state, the value of `outcome` if it can no longer change.
    fn verdicts(
        &self,
        outcome: &Rule<'_>,
        graph: &Graph,
    ) -> Result<Vec<Option<bool>>, NetworkError> {
        let holds = graph.states.iter().map(|&bits| self.holds(outcome, bits));
        graph.verdicts(&holds.collect::<Result<Vec<_>, _>>()?).map_err(|bits| {
            let on = self.nodes.iter().enumerate().filter(|(i, _)| bits >> i & 1 == 1);
            let state = on.map(|(_, node)| node.target.name.clone()).collect();
            NetworkError::Unsettled { outcome: outcome.name.clone(), state }
        })
    }
}

fn distinct<'a>(mut rules: impl Iterator<Item = &'a Rule<'a>>) -> Result<(), NetworkError> {
    let mut seen = HashSet::new();
    match rules.find(|rule| !seen.insert(&rule.name)) {
        Some(rule) => Err(NetworkError::DuplicateName { name: rule.name.clone() }),
        None => Ok(()),
    }
}
