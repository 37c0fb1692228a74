//! Whether each column of a table follows its input's distribution.
//!
//! Both tests rest on the Dvoretzky–Kiefer–Wolfowitz inequality: the empirical distribution
//! function of n draws strays from the true one by more than ε with a probability of at most
//! 2·exp(−2nε²).

use super::{Dataset, LEAST_NOTABLE_EFFECT, REFUSAL_LOG_ODDS, check_columns};
use crate::random::RandomStream;
use crate::{Distribution, Error, Inputs};

/// The most values of an input that [`Dataset::check_marginals`] compares with its distribution.
const COMPARED_VALUES: usize = 4096;
/// The relative error of a value that was printed with six digits.
const PRINTING_ERROR: f64 = 1e-5;
/// The probabilities at which [`Dataset::mismatched_marginals`] compares.
const COMPARED_PROBABILITIES: [f64; 7] = [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98];

impl Dataset {
    /// Refuses a table whose points are plainly not from the distributions of the `inputs`. Only
    /// every `stride`-th run is used, since the runs within a design's row are not independent.
    ///
    /// # Errors
    ///
    /// If they are not, or the table does not have one column for each input.
    #[doc(hidden)]
    pub fn check_marginals(&self, inputs: &Inputs, stride: usize) -> Result<(), Error> {
        check_columns(inputs, &self.points)?;
        let columns = inputs.as_slice().iter().zip(&self.points);
        let varying = columns.filter(|(input, _)| input.distribution.as_constant().is_none());
        for (input, column) in varying {
            let values = sorted_sample(column, stride.max(1));
            if let Some((least, most)) = values.first().zip(values.last())
                && !could_be_from(&input.distribution, &values)
            {
                return Err(Error::Mismatch(format!(
                    "the values of `{}`, from {least} to {most}, do not follow its stated \
                     distribution, which a polynomial chaos relies on; state the one that they \
                     were drawn from",
                    input.name
                )));
            }
        }
        Ok(())
    }

    /// The numbers of the columns that notably differ from their `distributions`, which are those
    /// of the leading columns.
    #[doc(hidden)]
    pub fn mismatched_marginals(&self, distributions: &[&Distribution]) -> Vec<usize> {
        let (runs, tests) = (self.run_count() as f64, distributions.len() as f64);
        let critical_gap = ((2.0 * tests / Self::FALSE_ALARM).ln() / (2.0 * runs)).sqrt();
        let gap = critical_gap.max(LEAST_NOTABLE_EFFECT);
        let differs = |(distribution, column): (&&Distribution, &Vec<f64>)| {
            let up_to = |edge: f64| column.iter().filter(|&&x| x <= edge).count() as f64 / runs;
            COMPARED_PROBABILITIES.into_iter().any(|probability| {
                let quantile = distribution.quantile(probability);
                let rounding = 1e-6 * quantile.abs();
                up_to((quantile - rounding).next_down()) > probability + gap
                    || up_to(quantile + rounding) < probability - gap
            })
        };
        let verdicts = distributions.iter().zip(&self.points).map(differs).enumerate();
        verdicts.filter_map(|(column, differs)| differs.then_some(column)).collect()
    }
}

/// Every `stride`-th value of a `column`, or a random sample of those if they are many.
fn sorted_sample(column: &[f64], stride: usize) -> Vec<f64> {
    let rows = column.len().div_ceil(stride);
    let mut values: Vec<f64> = if rows > COMPARED_VALUES {
        let mut stream = RandomStream::keyed(0);
        let pick = |_| column[(stream.score() * rows as f64) as usize * stride];
        (0..COMPARED_VALUES).map(pick).collect()
    } else {
        column.iter().step_by(stride).copied().collect()
    };
    values.sort_by(f64::total_cmp);
    values
}

/// The Kolmogorov–Smirnov test of some `sorted` values. As that is weak in the tails, the values
/// must also lie inside the support and reach far enough towards both of its ends.
fn could_be_from(distribution: &Distribution, sorted: &[f64]) -> bool {
    let n = sorted.len() as f64;
    let shifted = |by: f64| -> Vec<f64> {
        sorted.iter().map(|x| x + by * (x.abs() + f64::MIN_POSITIVE)).collect()
    };
    let [below, up_to] =
        [-PRINTING_ERROR, PRINTING_ERROR].map(|by| distribution.cdfs(&shifted(by)));
    let gap = |k: usize| f64::max(below[k] - k as f64 / n, (k + 1) as f64 / n - up_to[k]);
    let last = sorted.len() - 1;
    let is_inside = up_to[0] > 0.0 && below[last] < 1.0;
    // n draws all miss a tail of probability p with a probability of about exp(−np).
    let reaches_tails = n * below[0].max(1.0 - up_to[last]) < REFUSAL_LOG_ODDS;
    is_inside && reaches_tails && (0..=last).all(|k| gap(k) <= (REFUSAL_LOG_ODDS / 2.0 / n).sqrt())
}
