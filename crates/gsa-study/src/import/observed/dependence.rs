//! How the columns of a table depend on each other.

use std::collections::HashSet;

use gsa_stats::{Dataset, Ranks};
use serde_json::{Value as Json, json};

use super::marginal::MAX_LEVELS;
use crate::words::join;
use crate::{Error, Warning};

/// A rank correlation of so many standard errors is likely to be real.
const LIKELY_Z: f64 = 3.0;
/// Fewer distinct points are settings that no fit could tell the columns of apart.
const FEW_SETTINGS: usize = 8;

/// For each of the `columns`, the first that it moves with in every run; itself if there is none.
///
/// No analysis can tell such columns apart: a radius and an area, or two settings that were only
/// ever changed together.
pub(super) fn leaders(columns: &[Vec<f64>]) -> Vec<usize> {
    let ranks = Vec::from_iter(columns.iter().map(|column| Ranks::of(column)));
    let bits = |column: usize| columns[column].iter().map(|x| (x + 0.0).to_bits());
    let levels =
        Vec::from_iter((0..columns.len()).map(|c| HashSet::<u64>::from_iter(bits(c)).len()));
    // Repeats pair the values of any two columns, so only distinct points are evidence.
    let point = |run: usize| Vec::from_iter(columns.iter().map(|x| (x[run] + 0.0).to_bits()));
    let points = HashSet::<_>::from_iter((0..columns[0].len()).map(point)).len();
    let move_together = |a: usize, b: usize| {
        let have_paired_levels = || {
            levels[a] <= MAX_LEVELS
                && 2 * levels[a] <= if levels[a] < FEW_SETTINGS { columns[a].len() } else { points }
                && HashSet::<(u64, u64)>::from_iter(bits(a).zip(bits(b))).len() == levels[a]
        };
        levels[a] > 1
            && levels[a] == levels[b]
            && (ranks[a].correlation(&ranks[b]).abs() > 1.0 - 1e-12 || have_paired_levels())
    };
    (0..columns.len()).map(|b| (0..b).find(|&a| move_together(a, b)).unwrap_or(b)).collect()
}

/// If some of these `columns` are plainly correlated, the `[dependence]` table of a Gaussian copula
/// that is fitted to them, and the warning that says so.
pub(super) fn fit(
    names: &[&String],
    columns: Vec<Vec<f64>>,
) -> Result<Option<(Json, Warning)>, Error> {
    let all = Dataset::new(columns, Vec::new())?;
    // The test is for independent runs, which repeats are not.
    let distinct = all.without_repeats();
    let found = distinct.rank_correlations(|_, _| true);
    if found.is_empty() {
        return Ok(None);
    }
    // Once there is a copula, it loses nothing to follow the correlations that are less sure too.
    let ranks = Vec::from_iter(distinct.input_columns().iter().map(|column| Ranks::of(column)));
    let least = LIKELY_Z / (distinct.run_count() as f64).sqrt();
    let pairs = (0..ranks.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let linked = pairs.filter(|&[a, b]| ranks[a].correlation(&ranks[b]).abs() > least);
    let fitted = all.fit_copula(&Vec::from_iter(linked));
    let pairs = fitted.into_iter().map(|([a, b], r)| json!([names[a], names[b], r]));
    let shown = found.iter().map(|pair| {
        format!("{} with {} ({:.2})", names[pair.columns[0]], names[pair.columns[1]], pair.value)
    });
    let message = format!(
        "Some columns are correlated in rank: {}. So the indices are those of dependent inputs, \
         under a Gaussian copula fitted to the columns. If the inputs are independent and only \
         some runs were kept, state them in a study. If one of these is an output, put it in \
         `--ignore-columns`.",
        join(shown, "and", 4)
    );
    Ok(Some((
        json!({ "pairs": Vec::from_iter(pairs) }),
        Warning::new("fitted-dependence", message),
    )))
}
