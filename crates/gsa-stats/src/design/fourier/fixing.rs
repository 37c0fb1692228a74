use gsa_core::{Design, Form, Index, Row, Runs, Sets};

use super::{Curve, CurveOptions, multiples, stream};
use crate::Error;
use crate::design::{MAX_PAIR_FACTORS, RandomStream, check_factors, pair_count, pooled};

/// Total interaction indices by the fixing method.
///
/// The total interaction index of a pair is the mean, over the other factors, of its second-order
/// Sobol term with those factors fixed. So a row fixes them at random, and runs FAST on the pair
/// alone. With Λ(k) the output's variance at frequency k, the estimate is Σ Λ(k) over all k > 0
/// that are not among the first harmonics of either member.
///
/// A row costs one curve for each pair, and one of independent points for the variance. A curve has
/// 512 points by default. The harmonics left out count as interaction, so even a pair that does not
/// interact gets a little. Choose it to reproduce the paper; [`Pairs`](crate::design::Pairs) has no
/// such bias.
///
/// # Reference
///
/// Fruth, Roustant & Kuhnt (2014), *Total interaction index*, Proposition 3,
/// <https://doi.org/10.1016/j.jspi.2013.11.007>.
#[derive(Clone, Debug)]
pub struct Fixing {
    factors: usize,
    harmonics: usize,
    /// The frequencies of a pair's two members. They are coprime and far apart, so that an
    /// interaction, which shows at sums of their harmonics, does not fall on a harmonic of either.
    frequencies: [usize; 2],
    curve: Curve,
}

impl Fixing {
    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there are fewer than 2 factors or more than 500, or a curve is too short for the harmonics.
    pub fn new(factors: usize, options: CurveOptions) -> Result<Self, Error> {
        check_factors(factors)?;
        Error::check_limit(
            "the number of inputs in `fixing`",
            MAX_PAIR_FACTORS,
            factors,
            "use `radial`",
        )?;
        if factors == 1 {
            return Err(Error::Mismatch(
                "`fixing` is for pairs, and there is one input; use `full`".into(),
            ));
        }
        let harmonics = options.harmonics()?;
        let slow = (2 * harmonics - 1).max(5);
        let frequencies = [slow, 3 * slow + 2];
        let curve = options.curve(2 * harmonics * frequencies[1] + 1, 512)?;
        Ok(Self { factors, harmonics, frequencies, curve })
    }
}

impl Design for Fixing {
    fn name(&self) -> &str {
        "fixing"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        (pair_count(self.factors) + 1) * self.curve.len
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        self.curve.runs(move |curve, factor, steps, scores| {
            let mut random = RandomStream::of(row, stream(curve, factor));
            let Some(pair) = Sets::Pairs(self.factors).members(curve) else {
                let independent = std::iter::repeat_with(|| random.score()).skip(steps.start);
                return scores.iter_mut().zip(independent).for_each(|(score, u)| *score = u);
            };
            let draw = random.score();
            match pair.iter().zip(self.frequencies).find(|(member, _)| **member == factor) {
                Some((_, frequency)) => {
                    scores
                        .iter_mut()
                        .zip(steps)
                        .for_each(|(u, k)| *u = self.curve.wave(frequency, draw, k));
                }
                None => scores.fill(draw),
            }
        })
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + pair_count(self.factors)
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let (curves, independent) = outputs.split_at_mut(outputs.len() - self.curve.len);
        for (sum, outputs) in
            pooled::add(sums, independent).iter_mut().zip(curves.chunks_mut(self.curve.len))
        {
            let mut spectrum = self.curve.spectrum(outputs);
            let alone = self.frequencies.into_iter().flat_map(|f| multiples(f, self.harmonics));
            alone.for_each(|frequency| spectrum[frequency] = 0.0);
            *sum += spectrum[1..].iter().sum::<f64>();
        }
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre(means, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        (index == Index::TotalInteraction).then_some((Sets::Pairs(self.factors), Form::Squares))
    }

    fn indices(&self, _: Index, means: &[f64]) -> Vec<f64> {
        means[pooled::LEN..].to_vec()
    }
}
