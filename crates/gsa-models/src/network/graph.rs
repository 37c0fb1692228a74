//! The states that a network can reach, and where its outcomes are settled.

use std::collections::HashMap;

use super::NetworkError;

const MAX_STATES: usize = 1 << 16;

/// A step to another state, and the number of its weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flip<State = usize> {
    pub(super) to: State,
    pub(super) weight: usize,
}

/// States are numbered as they are found, so the start is 0.
pub(super) struct Graph {
    /// The nodes that are on in each state, as bits.
    pub(super) states: Vec<u64>,
    flips: Vec<Vec<Flip>>,
    predecessors: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn explore(
        start: u64,
        flips_of: impl Fn(u64) -> Result<Vec<Flip<u64>>, NetworkError>,
    ) -> Result<Self, NetworkError> {
        let mut graph = Self { states: vec![start], flips: vec![], predecessors: vec![vec![]] };
        let mut numbers = HashMap::from([(start, 0)]);
        while let Some(&bits) = graph.states.get(graph.flips.len()) {
            let numbered = flips_of(bits)?.into_iter().map(|Flip { to, weight }| {
                let to = *numbers.entry(to).or_insert_with(|| {
                    graph.states.push(to);
                    graph.predecessors.push(vec![]);
                    graph.states.len() - 1
                });
                graph.predecessors[to].push(graph.flips.len());
                Flip { to, weight }
            });
            let numbered = numbered.collect();
            graph.flips.push(numbered);
            if graph.states.len() > MAX_STATES {
                return Err(NetworkError::TooManyStates { limit: MAX_STATES });
            }
        }
        Ok(graph)
    }

    /// Whether each state is, or can lead to, one that `is_goal`.
    fn leads_to(&self, is_goal: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut leads = vec![false; self.states.len()];
        let mut pending: Vec<usize> = (0..leads.len()).filter(|&state| is_goal(state)).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut leads[state], true) {
                pending.extend(&self.predecessors[state]);
            }
        }
        leads
    }

    /// For each state, whether an outcome `holds` there, if that can no longer change. Fails with
    /// the bits of a state from which it never stops changing.
    pub(super) fn verdicts(&self, holds: &[bool]) -> Result<Vec<Option<bool>>, u64> {
        let [can_fail, can_hold] = [false, true].map(|value| self.leads_to(|s| holds[s] == value));
        let is_settled = |state: usize| can_fail[state] != can_hold[state];
        match self.leads_to(is_settled).iter().position(|settles| !settles) {
            Some(state) => Err(self.states[state]),
            None => Ok((0..holds.len()).map(|s| is_settled(s).then_some(holds[s])).collect()),
        }
    }

    /// The Markov chain that stops as soon as every outcome has its verdict, and its endings: the
    /// lists of verdicts that can come about.
    ///
    /// The chain's first states are the endings, which have no flips. Its last state is a source,
    /// which nothing leads to and whose one flip is to the start.
    pub(super) fn absorbing_chain(
        &self,
        verdicts: &[Vec<Option<bool>>],
    ) -> (Vec<Vec<Flip>>, Vec<Vec<bool>>) {
        let ending_of = |state: usize| verdicts.iter().map(|outcome| outcome[state]).collect();
        let ends: Vec<Option<Vec<bool>>> = (0..self.states.len()).map(ending_of).collect();
        let mut endings: Vec<Vec<bool>> = ends.iter().flatten().cloned().collect();
        endings.sort();
        endings.dedup();
        let open: Vec<usize> = (0..ends.len()).filter(|&state| ends[state].is_none()).collect();

        let renumber = |&Flip { to, weight }: &Flip| {
            let to = match &ends[to] {
                Some(ending) => endings.partition_point(|other| other < ending),
                None => endings.len() + open.partition_point(|&other| other < to),
            };
            Flip { to, weight }
        };
        let mut chain = vec![vec![]; endings.len()];
        chain.extend(open.iter().map(|&state| self.flips[state].iter().map(renumber).collect()));
        chain.push(vec![renumber(&Flip { to: 0, weight: 0 })]);
        (chain, endings)
    }
}
