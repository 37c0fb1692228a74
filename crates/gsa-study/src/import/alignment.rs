//! Whether outputs without ids are in the order of their points.

use gsa_stats::Ranks;

use super::source::Imported;
use crate::words::list;
use crate::{Error, Warning};

/// With fewer rows, related runs often show no correlation.
const FEWEST_ROWS: usize = 128;
const MOST_ROWS: u64 = 1024;

/// Warns of outputs that look shuffled, which would give plausible but meaningless indices.
///
/// The second and third runs of a row share most inputs with the first. So the output of at least
/// one of them is correlated with the first's. In a model that is all interaction the outputs need
/// not be correlated, but their distances from the median are.
pub(super) fn unrelated_outputs(runs: &Imported<'_>) -> Result<Option<Warning>, Error> {
    let (design, y) = (runs.schedule.design(), runs.y);
    if design.factor_count() < 2 || y.all_have_ids() {
        return Ok(None);
    }
    let rows = 0..runs.schedule.options().n.min(MOST_ROWS);
    let triples = rows.flat_map(|row| [0, 1, 2].map(|place| runs.layout.run((row, place))));
    let triples = Vec::from_iter(triples);
    let mut columns = vec![vec![0.0; triples.len()]; y.names.len()];
    y.fill(&triples, &mut Vec::from_iter(columns.iter_mut().map(Vec::as_mut_slice)))?;

    let unrelated = y.names.iter().zip(&columns).filter(|(_, column)| looks_shuffled(column));
    let names = list(unrelated.map(|(name, _)| name));
    Ok((!names.is_empty()).then(|| Warning::new("unrelated-outputs", format!(
        "In {names}, runs that share most inputs are no more alike than any others, as if the \
         lines of Y were not in the order of X, or the model's own noise drowned its inputs. Check \
         the order, or add a `run` column."
    ))))
}

fn looks_shuffled(triples: &[f64]) -> bool {
    let finite = triples.chunks_exact(3).filter(|triple| triple.iter().all(|y| y.is_finite()));
    let at = |place: usize| Ranks::of(&Vec::from_iter(finite.clone().map(|triple| triple[place])));
    let values = [0, 1, 2].map(at);
    let sizes = values
        .each_ref()
        .map(|ranked| Ranks::of(&Vec::from_iter(ranked.as_slice().iter().map(|r| r.abs()))));
    let first_runs = values[0].as_slice();
    let rows = first_runs.len();
    // An output with few values, such as a parity or a rare event, can falsely seem unrelated.
    let is_varied = || {
        first_runs.iter().all(|rank| first_runs.iter().filter(|&r| r == rank).count() < rows / 4)
    };
    let is_related = |[first, others @ ..]: &[Ranks; 3]| {
        others.iter().any(|other| first.correlation(other) * (rows as f64).sqrt() > 3.0)
    };
    rows >= FEWEST_ROWS && !is_related(&values) && !is_related(&sizes) && is_varied()
}
