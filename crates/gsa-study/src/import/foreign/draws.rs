//! Whether the draws X and X′ of foreign rows are what the estimators take them for.

use gsa_stats::{Dataset, Input};

use super::hypothesis::Observed;
use crate::import::layout::Arrangement;
use crate::import::points::is_whole;
use crate::words::list;
use crate::{Error, Warning};

/// The significance level of the tests of foreign rows.
pub(super) const FALSE_ALARM: f64 = Dataset::FALSE_ALARM;
/// The rows looked at, and the products that comparing all their columns may take.
const ROWS: u64 = 4096;
const PRODUCTS: u64 = 1 << 29;

/// The first rows' draws.
pub(super) struct Draws<'a> {
    names: &'a [&'a str],
    /// The columns of X and then those of X′.
    dataset: Dataset,
}

impl<'a> Draws<'a> {
    /// Reads the first of these `rows`.
    pub(super) fn read(
        observed: &'a Observed<'a>,
        arrangement: Arrangement,
        rows: impl Iterator<Item = u64>,
    ) -> Result<Self, Error> {
        let width = observed.x.width();
        let affordable = (PRODUCTS / (2 * width * width) as u64).clamp(64, ROWS);
        let values = observed.x.read(arrangement.ends(rows.take(affordable as usize)))?;
        let lines = Vec::from_iter(values.chunks_exact(2 * width).filter(|line| is_whole(line)));
        let column = |column: usize| lines.iter().map(|line| line[column]).collect();
        let dataset = Dataset::new((0..2 * width).map(column).collect(), Vec::new())?;
        Ok(Self { names: &observed.names, dataset })
    }

    /// About how often two rows agree by chance, as those of discrete inputs do.
    pub(super) fn tie_chance(&self) -> f64 {
        self.dataset.input_columns().iter().map(|column| tie_chance(column)).product()
    }

    /// Warns of rank correlation between X and X′, and between factors within either.
    pub(super) fn correlations(&self, factor_of: &[usize]) -> Vec<Warning> {
        let width = self.names.len();
        let spans_draws = |a: usize, b: usize| (a < width) != (b < width);
        let found = self.dataset.rank_correlations(|a, b| {
            spans_draws(a, b) || factor_of[a % width] != factor_of[b % width]
        });
        let strongest = |is_across: bool| {
            let pair = found
                .iter()
                .find(|pair| spans_draws(pair.columns[0], pair.columns[1]) == is_across)?;
            let [a, b] = pair.columns.map(|column| self.names[column % width]);
            Some((pair.value, a, b))
        };
        let across = strongest(true).map(|(r, a, b)| Warning::new("correlated-draws", format!(
            "The two draws of a row are not independent: {a} in the first and {b} in the second \
             have a rank correlation of {r:.2}, which biases the indices. Draw them independently, \
             as `gsa sample` does; a Sobol′ sequence needs more rows."
        )));
        let within = strongest(false).map(|(r, a, b)| Warning::new("dependent-inputs", format!(
            "{a} and {b} have a rank correlation of {r:.2} in X, but these rows give the indices \
             of independent inputs only. If they do depend on each other, state [dependence] in a \
             study and use `gsa sample`; a Sobol′ sequence needs more rows."
        )));
        across.into_iter().chain(within).collect()
    }

    /// Warns of columns that do not follow their `inputs`, as when they are in another order.
    pub(super) fn other_distributions<'i>(
        &self,
        inputs: impl Iterator<Item = &'i Input>,
    ) -> Option<Warning> {
        let (names, distributions): (Vec<_>, Vec<_>) =
            inputs.map(|input| (&input.name, &input.distribution)).unzip();
        let mismatched = self.dataset.mismatched_marginals(&distributions);
        let names = list(mismatched.into_iter().map(|column| names[column]));
        (!names.is_empty()).then(|| Warning::new("other-distribution", format!(
            "In X, the values of {names} do not follow the study's distribution. The indices are \
             those of the values in X; check that its columns are the study's inputs, in their \
             order."
        )))
    }
}

/// The chance that two of these `values`, drawn with replacement, are equal.
fn tie_chance(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let shares = sorted.chunk_by(|a, b| a == b).map(|ties| ties.len() as f64 / values.len() as f64);
    shares.map(|share| share * share).sum()
}
