use gsa_core::{Design, Form, Index, Row, Runs, Sets};

use super::{Curve, CurveOptions, stream};
use crate::Error;
use crate::design::{MAX_PAIR_FACTORS, RandomStream, check_factors, pairs, pooled};

/// Total and total interaction indices by RBD-FAST, which joins a random balance design to FAST.
///
/// Factor j oscillates at frequency j + 1. Each single factor and each pair A has a curve of N
/// points, on which the values of A's members are shuffled. That spreads their total effect evenly
/// over the spectrum, whereas the other factors stay below the frequency L = harmonics · d. With
/// Λ(k) the output's variance at frequency k:
///
/// | Index | By |
/// |---|---|
/// | total τ(A) | Σ Λ(k) over k > L, divided by 1 − 2L/(N − 1) |
/// | total interaction | τ({i}) + τ({j}) − τ({i, j}) |
///
/// A row costs N·d(d + 1)/2 runs, and N is 1,024 by default. The frequencies interfere, so the
/// estimates are biased wherever three factors act together: for x1·x2·x3 by up to a fifth. Choose
/// it to reproduce the papers; [`Pairs`](crate::design::Pairs) has no such bias.
///
/// # References
///
/// Mara (2009), as described in section 3.2 of Fruth, Roustant & Kuhnt (2014), *Total interaction
/// index*, <https://doi.org/10.1016/j.jspi.2013.11.007>.
#[derive(Clone, Debug)]
pub struct RbdFast {
    factors: usize,
    /// The highest frequency that the unshuffled factors are taken to reach.
    band: usize,
    curve: Curve,
}

impl RbdFast {
    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there is no factor or more than 500, or a curve leaves no more than 100 frequencies above
    /// the harmonics.
    pub fn new(factors: usize, options: CurveOptions) -> Result<Self, Error> {
        check_factors(factors)?;
        let what = "the number of inputs in `rbd-fast`";
        Error::check_limit(what, MAX_PAIR_FACTORS, factors, "use `radial`")?;
        let band = options.harmonics()? * factors;
        Ok(Self { factors, band, curve: options.curve(2 * (band + 101), 1024)? })
    }

    fn shuffled_sets(&self) -> Sets {
        Sets::SinglesAndPairs(self.factors)
    }
}

// After the pooled statistics: the total of each single and pair.
impl Design for RbdFast {
    fn name(&self) -> &str {
        "rbd-fast"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.shuffled_sets().len() * self.curve.len
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        // All factors share one random starting point. That leaves the shape of the curve as it is,
        // and makes each factor uniform in every single run.
        let start = RandomStream::of(row, u64::MAX).score();
        self.curve.runs(move |curve, factor, steps, scores| {
            let frequency = factor + 1;
            let phase = 0.25 + frequency as f64 * start;
            let is_shuffled =
                self.shuffled_sets().members(curve).is_some_and(|set| set.contains(&factor));
            let shuffle =
                || RandomStream::of(row, stream(curve, factor)).permutation(self.curve.len as u32);
            let order = is_shuffled.then(shuffle);
            for (score, step) in scores.iter_mut().zip(steps) {
                let step = order.as_ref().map_or(step, |order| order[step] as usize);
                *score = self.curve.wave(frequency, phase, step);
            }
        })
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + self.shuffled_sets().len()
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let sums = pooled::add(sums, outputs);
        let part_above = 1.0 - (2 * self.band) as f64 / (self.curve.len - 1) as f64;
        for (sum, outputs) in sums.iter_mut().zip(outputs.chunks_mut(self.curve.len)) {
            *sum += self.curve.spectrum(outputs)[self.band + 1..].iter().sum::<f64>() / part_above;
        }
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre(means, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        match index {
            Index::Total => Some((Sets::Singles(self.factors), Form::Squares)),
            Index::TotalInteraction => Some((Sets::Pairs(self.factors), Form::Products)),
            _ => None,
        }
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let (singles, joint) = means[pooled::LEN..].split_at(self.factors);
        if index == Index::Total {
            return singles.to_vec();
        }
        pairs(self.factors)
            .zip(joint)
            .map(|((i, j), both)| singles[i] + singles[j] - both)
            .collect()
    }
}
