//! Whether the columns of a table were drawn independently of each other.

use rayon::prelude::*;

use super::ranks::Ranks;
use super::{Dataset, LEAST_NOTABLE_EFFECT, REFUSAL_LOG_ODDS, check_columns};
use crate::{Error, Inputs};

/// Two columns of points that rise or fall together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankCorrelation {
    /// The columns' numbers, the lower first.
    pub columns: [usize; 2],
    /// Spearman's correlation.
    pub value: f64,
}

impl Dataset {
    /// The pairs of columns whose rank correlation is both significant and notable, strongest
    /// first. Only the pairs that `should_be_independent` are tested.
    #[doc(hidden)]
    pub fn rank_correlations(
        &self,
        should_be_independent: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<RankCorrelation> {
        let width = self.points.len();
        let ranks: Vec<Ranks> = self.points.iter().map(|column| Ranks::of(column)).collect();
        // A normal variable exceeds z in size with a probability of at most 2·exp(−z²/2). This is
        // the z² at which all width²/2 pairs together stay within the significance level.
        let critical_square = 2.0 * ((width * width) as f64 / Self::FALSE_ALARM).ln();
        let test = |a: usize, b: usize| {
            let value = significant_correlation(&ranks[a], &ranks[b], critical_square)?;
            Some(RankCorrelation { columns: [a, b], value })
        };
        let (test, is_tested) = (&test, &should_be_independent);
        let with_later_columns = |a: usize| {
            (a + 1..width).filter(move |&b| is_tested(a, b)).filter_map(move |b| test(a, b))
        };
        let mut found: Vec<_> =
            (0..width).into_par_iter().flat_map_iter(with_later_columns).collect();
        found.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
        found
    }

    /// Refuses a table in which the scores of two of the `chosen` inputs are plainly correlated. A
    /// fit to it could validate well, and yet give the effect of one input to the other.
    ///
    /// # Errors
    ///
    /// If they are, or the table does not have one column for each input.
    #[doc(hidden)]
    pub fn check_uncorrelated(&self, inputs: &Inputs, chosen: &[usize]) -> Result<(), Error> {
        check_columns(inputs, &self.points)?;
        let inputs = inputs.as_slice();
        let centred_scores = |&input: &usize| -> Vec<f64> {
            let scores = inputs[input].distribution.cdfs(&self.points[input]);
            let mean = scores.iter().sum::<f64>() / scores.len() as f64;
            scores.iter().map(|score| score - mean).collect()
        };
        let scores: Vec<Vec<f64>> = chosen.iter().map(centred_scores).collect();
        // Bonferroni's correction for the number of pairs.
        let log_odds = REFUSAL_LOG_ODDS + 2.0 * (chosen.len() as f64).ln();
        for (j, right) in scores.iter().enumerate() {
            // A score has a variance of 1/12, so under independence each product has 1.
            let is_correlated = |left: &Vec<f64>| {
                let sum: f64 = left.iter().zip(right).map(|(a, b)| 12.0 * a * b).sum();
                sum * sum > 2.0 * log_odds * right.len() as f64
            };
            if let Some(i) = scores[..j].iter().position(is_correlated) {
                let [a, b] = [i, j].map(|k| &inputs[chosen[k]].name);
                return Err(Error::Mismatch(format!(
                    "the values of `{a}` and `{b}` are correlated, but a polynomial chaos needs \
                     runs whose inputs were drawn independently"
                )));
            }
        }
        Ok(())
    }
}

/// The correlation of two columns, if it is notable and its squared z-score is over
/// `critical_square`.
fn significant_correlation(a: &Ranks, b: &Ranks, critical_square: f64) -> Option<f64> {
    let r = Some(a.correlation(b)).filter(|r| r.abs() > LEAST_NOTABLE_EFFECT)?;
    // Under independence r has a variance of about 1/n. But two rare values that meet in one run
    // give a large r by themselves, and the sum of the squared products allows for that.
    let (a, b) = (a.as_slice(), b.as_slice());
    let squares: f64 = a.iter().zip(b).map(|(a, b)| (a * b).powi(2)).sum();
    (r * r > critical_square * squares.max(1.0 / a.len() as f64)).then_some(r)
}
