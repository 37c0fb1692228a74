//! The FANOVA graph of Muehlenstaedt et al. (2012): factors, joined where they interact.

/// The FANOVA graph: factors, joined by an edge if their total interaction index is above 0.
///
/// The model is a sum of functions of the graph's maximal cliques. Its connected components, the
/// *blocks*, do not interact, and can be studied or optimised apart. See Muehlenstaedt et al.
/// (2012), and Fruth et al. (2014), <https://doi.org/10.1016/j.jspi.2013.11.007>.
///
/// ```
/// let graph = gsa_stats::Graph::new(5, [(0, 1), (0, 2), (1, 2), (2, 3)]);
/// assert_eq!(graph.blocks(), [vec![0, 1, 2, 3], vec![4]]);
/// assert_eq!(graph.cliques(100), Some(vec![vec![0, 1, 2], vec![2, 3], vec![4]]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// The neighbours of each factor, in rising order.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// The graph of so many `factors` with these `edges`. Loops and ends that are no factor are
    /// left out.
    pub fn new(factors: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbours = vec![Vec::new(); factors];
        for (a, b) in edges.into_iter().filter(|&(a, b)| a != b && a.max(b) < factors) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours }
    }

    /// The connected components, in the order of their first members.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.neighbours.len()];
        let mut blocks = Vec::new();
        for first in 0..seen.len() {
            let (mut block, mut pending) = (Vec::new(), vec![first]);
            while let Some(factor) = pending.pop() {
                if !std::mem::replace(&mut seen[factor], true) {
                    block.push(factor);
                    pending.extend(&self.neighbours[factor]);
                }
            }
            block.sort_unstable();
            blocks.extend((!block.is_empty()).then_some(block));
        }
        blocks
    }

    /// The maximal cliques in lexicographic order, or `None` if there are more than `cap`: their
    /// number can grow exponentially.
    pub fn cliques(&self, cap: usize) -> Option<Vec<Vec<usize>>> {
        let mut found = Vec::new();
        for block in self.blocks() {
            self.grow(&mut Vec::new(), block, Vec::new(), &mut found, cap)?;
        }
        found.sort();
        Some(found)
    }

    /// The Bron–Kerbosch search with Tomita's pivot. It adds to `found` every maximal clique that
    /// holds `clique`, some of the `candidates` and none of the `excluded`. `None` past the `cap`.
    fn grow(
        &self,
        clique: &mut Vec<usize>,
        mut candidates: Vec<usize>,
        mut excluded: Vec<usize>,
        found: &mut Vec<Vec<usize>>,
        cap: usize,
    ) -> Option<()> {
        let joined = |a: usize, b: &usize| self.neighbours[a].binary_search(b).is_ok();
        let neighbours_in = |a: usize, set: &[usize]| {
            set.iter().copied().filter(|b| joined(a, b)).collect::<Vec<_>>()
        };
        let degree = |&&a: &&usize| candidates.iter().filter(|b| joined(a, b)).count();
        let Some(&pivot) = candidates.iter().chain(&excluded).max_by_key(degree) else {
            let mut members = clique.clone();
            members.sort_unstable();
            found.push(members);
            return (found.len() <= cap).then_some(());
        };
        while let Some(place) = candidates.iter().position(|factor| !joined(pivot, factor)) {
            let factor = candidates.swap_remove(place);
            clique.push(factor);
            self.grow(
                clique,
                neighbours_in(factor, &candidates),
                neighbours_in(factor, &excluded),
                found,
                cap,
            )?;
            clique.pop();
            excluded.push(factor);
        }
        Some(())
    }
}
