//! Whether the draws X and X′ of foreign rows are what the estimators take them for.

use gsa_stats::{Dataset, Input};

use super::hypothesis::Observed;
use crate::import::layout::Arrangement;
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
    /// Refuses Morris's trajectories, which look like chains but whose X′ is a fixed step from X.
    pub(super) fn read(
        observed: &'a Observed<'a>,
        arrangement: Arrangement,
    ) -> Result<Self, Error> {
        let width = observed.x.width();
        let affordable = (PRODUCTS / (2 * width * width) as u64).clamp(64, ROWS);
        let rows = arrangement.rows_in(observed.x.len()).0.min(affordable);
        let ends =
            (0..rows).flat_map(|row| [0, arrangement.len - 1].map(|end| arrangement.run(row, end)));
        let values = observed.x.read(ends)?;
        let column = |column: usize| values[column..].iter().step_by(2 * width).copied().collect();
        let columns: Vec<Vec<f64>> = (0..2 * width).map(column).collect();

        let has_one_step = |column: usize| {
            let mut steps =
                columns[column].iter().zip(&columns[width + column]).map(|(a, b)| (a - b).abs());
            steps.next().is_some_and(|first| steps.all(|step| (step - first).abs() < 1e-4 * first))
        };
        if rows as usize * width >= 16 && (0..width).all(has_one_step) {
            return Err(Error::Input(format!(
                "{} moves each input by a fixed step, as Morris's method does, so it gives no \
                 shares of the variance; `gsa sample STUDY -o X.csv` writes a design that does",
                observed.x.label()
            )));
        }
        Ok(Self { names: &observed.names, dataset: Dataset::new(columns, Vec::new())? })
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
