//! Whether the draws X and X′ of foreign rows are what the estimators take them for.

use gsa_stats::Input;
use rayon::prelude::*;

use super::Trial;
use crate::import::layout::Arrangement;
use crate::import::ranks::{correlation, ranks};
use crate::words::list;
use crate::{Error, Warning};

/// The most that the chance may be of faulting sound rows.
pub(super) const FALSE_ALARM: f64 = 1e-4;
/// A weaker correlation, or a smaller gap in a distribution function, hardly moves an index.
const SLIGHT: f64 = 0.1;
/// The rows looked at, and the products that comparing all their columns may take.
const ROWS: u64 = 4096;
const PRODUCTS: u64 = 1 << 29;

/// The first rows' draws.
pub(super) struct Draws<'a> {
    names: &'a [&'a str],
    /// The columns of X and then those of X′.
    columns: Vec<Vec<f64>>,
}

impl<'a> Draws<'a> {
    /// Refuses Morris's trajectories, which look like chains but whose X′ is a fixed step from X.
    pub(super) fn read(trial: &'a Trial<'a>, arrangement: Arrangement) -> Result<Self, Error> {
        let width = trial.x.width();
        let affordable = (PRODUCTS / (2 * width * width) as u64).clamp(64, ROWS);
        let rows = arrangement.rows_in(trial.x.len()).0.min(affordable);
        let ends =
            (0..rows).flat_map(|row| [0, arrangement.len - 1].map(|end| arrangement.run(row, end)));
        let values = trial.x.read(ends)?;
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
                trial.x.label()
            )));
        }
        Ok(Self { names: &trial.names, columns })
    }

    /// Warns of rank correlation between X and X′, and between factors within either.
    pub(super) fn correlations(&self, factor_of: &[usize]) -> Vec<Warning> {
        let (width, ranks) =
            (self.names.len(), Vec::from_iter(self.columns.iter().map(|c| ranks(c))));
        let bound = 2.0 * ((4 * width * width) as f64 / FALSE_ALARM).ln();
        let correlated = |a: usize| {
            let ranks = &ranks;
            let others = (a + 1..2 * width).filter(move |&b| {
                (a < width) != (b < width) || factor_of[a % width] != factor_of[b % width]
            });
            others
                .filter_map(move |b| Some((clear_correlation(&ranks[a], &ranks[b], bound)?, a, b)))
        };
        let mut found: Vec<_> = (0..2 * width).into_par_iter().flat_map_iter(correlated).collect();
        found.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));

        let strongest = |is_across: bool| {
            let &(r, a, b) =
                found.iter().find(|&&(_, a, b)| ((a < width) != (b < width)) == is_across)?;
            Some((r, self.names[a % width], self.names[b % width]))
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
        let rows = self.columns[0].len() as f64;
        // The Dvoretzky–Kiefer–Wolfowitz bound.
        let gap =
            ((2.0 * self.names.len() as f64 / FALSE_ALARM).ln() / (2.0 * rows)).sqrt().max(SLIGHT);
        let differs = |(input, column): &(&Input, &Vec<f64>)| {
            [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98].into_iter().any(|share| {
                let mut quantile = [share];
                input.distribution.quantiles(&mut quantile);
                let rounding = 1e-6 * quantile[0].abs();
                let up_to = |edge: f64| column.iter().filter(|&&x| x <= edge).count() as f64 / rows;
                up_to((quantile[0] - rounding).next_down()) > share + gap
                    || up_to(quantile[0] + rounding) < share - gap
            })
        };
        let names = list(inputs.zip(&self.columns).filter(differs).map(|(input, _)| &input.name));
        (!names.is_empty()).then(|| Warning::new("other-distribution", format!(
            "In X, the values of {names} do not follow the study's distribution. The indices are \
             those of the values in X; check that its columns are the study's inputs, in their \
             order."
        )))
    }
}

/// The correlation of two columns of ranks, if it is more than slight and its square is over
/// `bound` times its variance.
fn clear_correlation(a: &[f64], b: &[f64], bound: f64) -> Option<f64> {
    let r = Some(correlation(a, b)).filter(|r| r.abs() > SLIGHT)?;
    // The sum of squares is the larger when two rare values meet by chance.
    let squares: f64 = a.iter().zip(b).map(|(a, b)| (a * b).powi(2)).sum();
    (r * r > bound * squares.max(1.0 / a.len() as f64)).then_some(r)
}
