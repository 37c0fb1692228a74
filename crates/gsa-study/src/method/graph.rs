//! The interaction graph of Fruth, Roustant and Kuhnt (2014), from an output's lists.

use gsa_stats::{Graph, Index, Sets};

use super::request::Request;
use crate::OutputResult;

/// How many more cliques than factors are listed. Past that they no longer describe a structure.
const SPARE_CLIQUES: usize = 64;

/// Joins each pair whose total interaction share is significant and reaches the threshold.
pub(super) fn add_graph(request: &Request, output: &mut OutputResult) {
    let d = request.factors.len();
    let interactions = match output.lists.get(Index::TotalInteraction) {
        Some(interactions) => interactions,
        None if d == 1 && !request.dependent => &[],
        None => return,
    };
    let edges = interactions.iter().enumerate().filter(|(_, pair)| {
        pair.value.estimate >= request.settings.threshold
            && pair.p_adjusted.is_some_and(|p| p < request.alpha())
    });
    let edges: Vec<(usize, usize)> = edges
        .filter_map(|(position, _)| Sets::Pairs(d).members(position))
        .map(|pair| (pair[0], pair[1]))
        .collect();
    let graph = Graph::new(d, edges.iter().copied());
    let named = |sets: Vec<Vec<usize>>| sets.iter().map(|set| request.names(set)).collect();
    output.edges =
        Some(edges.iter().map(|&(i, j)| [i, j].map(|k| request.factors[k].clone())).collect());
    output.blocks = Some(named(graph.blocks()));
    output.cliques = graph.cliques(d + SPARE_CLIQUES).map(named);
}
