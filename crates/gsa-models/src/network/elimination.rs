//! Where an absorbing Markov chain ends, by eliminating its states one by one.
//!
//! A step to an eliminated state is replaced by steps to that state's exits. Steps of a state to
//! itself are dropped, and the rest divided by their sum, so nothing is ever subtracted.

use std::collections::BTreeSet;
use std::mem::{replace, take};
use std::ops::Range;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::NetworkError;
use super::graph::Flip;

const MAX_OPERATIONS: usize = 1 << 24;

/// The schedule of an elimination, which holds for any weights.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    states: Vec<State>,
    /// The states that are eliminated, in order. The source is last, and its exits are the endings.
    order: Vec<usize>,
    /// The states that each state leads to when it is eliminated, one list after the other.
    exits: Vec<usize>,
}

#[derive(Clone, Debug)]
struct State {
    flips: Vec<Flip>,
    /// The states, eliminated earlier, that this one passes through, in order.
    through: Vec<usize>,
    /// Its part of [`Plan::exits`].
    exits: Range<usize>,
}

/// Which of the remaining states lead to which.
struct Pattern {
    successors: Vec<BTreeSet<usize>>,
    predecessors: Vec<BTreeSet<usize>>,
}

impl Pattern {
    fn link(&mut self, from: usize, to: usize) {
        if from != to && self.successors[from].insert(to) {
            self.predecessors[to].insert(from);
        }
    }

    /// The multiplications that eliminating `state` now would take (Markowitz's count).
    fn cost(&self, state: usize) -> usize {
        self.predecessors[state].len() * self.successors[state].len()
    }

    fn eliminate(&mut self, state: usize) {
        let exits = take(&mut self.successors[state]);
        exits.iter().for_each(|&to| _ = self.predecessors[to].remove(&state));
        for from in take(&mut self.predecessors[state]) {
            self.successors[from].remove(&state);
            exits.iter().for_each(|&to| self.link(from, to));
        }
    }
}

impl Plan {
    /// Plans for a `chain` that begins with its endings and ends with its source, always taking
    /// the state that is cheapest to eliminate.
    pub(super) fn new(chain: Vec<Vec<Flip>>, ending_count: usize) -> Result<Self, NetworkError> {
        let source = chain.len() - 1;
        let unlinked = vec![BTreeSet::new(); chain.len()];
        let mut pattern = Pattern { successors: unlinked.clone(), predecessors: unlinked };
        for (from, flips) in chain.iter().enumerate() {
            flips.iter().for_each(|flip| pattern.link(from, flip.to));
        }
        let states = chain.into_iter().map(|flips| State { flips, through: vec![], exits: 0..0 });
        let mut plan = Self { states: states.collect(), order: vec![], exits: vec![] };

        let inner = ending_count..source;
        let mut queue: BTreeSet<_> = inner.clone().map(|s| (pattern.cost(s), s)).collect();
        let mut operations = 0;
        while let Some((cost, state)) = queue.pop_first() {
            operations += cost;
            if operations > MAX_OPERATIONS {
                return Err(NetworkError::TooManyOperations { limit: MAX_OPERATIONS });
            }
            let mut neighbours = &pattern.predecessors[state] | &pattern.successors[state];
            neighbours.retain(|s| inner.contains(s));
            neighbours.iter().for_each(|&s| _ = queue.remove(&(pattern.cost(s), s)));
            plan.eliminate(state, &mut pattern);
            queue.extend(neighbours.iter().map(|&s| (pattern.cost(s), s)));
        }
        plan.eliminate(source, &mut pattern);
        Ok(plan)
    }

    fn eliminate(&mut self, state: usize, pattern: &mut Pattern) {
        pattern.predecessors[state].iter().for_each(|&from| self.states[from].through.push(state));
        let first = self.exits.len();
        self.exits.extend(&pattern.successors[state]);
        self.states[state].exits = first..self.exits.len();
        self.order.push(state);
        pattern.eliminate(state);
    }
}

/// A [`Plan`] and the memory to carry it out for eight sets of weights at once.
pub(super) struct Replay<'a, S: Simd> {
    plan: &'a Plan,
    zero: f64x8<S>,
    /// The weight from the state at hand to each state; all 0 between states.
    flow: Vec<f64x8<S>>,
    /// The chance of each of [`Plan::exits`].
    chances: Vec<f64x8<S>>,
}

impl<'a, S: Simd> Replay<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, plan: &'a Plan) -> Self {
        let zero = f64x8::splat(simd, 0.0);
        let [flow, chances] = [plan.states.len(), plan.exits.len()].map(|len| vec![zero; len]);
        Self { plan, zero, flow, chances }
    }

    /// The endings that the chain can reach, and their chances. No multiplication is fused with an
    /// addition, so every instruction set gives the same bits.
    #[inline(always)]
    pub(super) fn run(&mut self, weights: &[f64x8<S>]) -> (&[usize], &[f64x8<S>]) {
        let Self { plan, zero, .. } = *self;
        let (flow, chances) = (&mut self.flow[..], &mut self.chances[..]);
        for &number in &plan.order {
            let state = &plan.states[number];
            for flip in &state.flips {
                flow[flip.to] += weights[flip.weight];
            }
            for &via in &state.through {
                let weight = replace(&mut flow[via], zero);
                let exits = &plan.states[via].exits;
                for (&to, &chance) in plan.exits[exits.clone()].iter().zip(&chances[exits.clone()])
                {
                    flow[to] += weight * chance;
                }
            }
            flow[number] = zero;

            let exits = &plan.exits[state.exits.clone()];
            let mut sum = zero;
            for &to in exits {
                sum += flow[to];
            }
            let scale = (zero + 1.0) / sum;
            for (&to, chance) in exits.iter().zip(&mut chances[state.exits.clone()]) {
                *chance = replace(&mut flow[to], zero) * scale;
            }
        }
        let endings = &plan.states[plan.states.len() - 1].exits;
        (&plan.exits[endings.clone()], &chances[endings.clone()])
    }
}
