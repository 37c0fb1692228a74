use gsa_core::{Design, Form, Index, Row, Runs, Sets};

use super::{Curve, CurveOptions, multiples, stream};
use crate::Error;
use crate::design::{RandomStream, check_factors, pooled};

/// The extended Fourier amplitude sensitivity test: first-order and total indices from one search
/// curve for each factor.
///
/// On its own curve of N points a factor oscillates at the high frequency ω = ⌊(N − 1)/2M⌋, where M
/// is the number of harmonics. The others oscillate slowly, and all have random phases. With Λ(k)
/// the output's variance at frequency k:
///
/// | Index | By |
/// |---|---|
/// | first order | Λ(ω) + Λ(2ω) + … + Λ(Mω) |
/// | total | Σ Λ(k) over k > ω/2 |
///
/// A row costs d·N runs, and N is 1,024 by default. Choose it to compare with other work that used
/// it. It is biased by the harmonics past M, which the intervals do not show, whereas
/// [`Radial`](crate::design::Radial) gives the same indices without that bias.
///
/// # Reference
///
/// Saltelli, Tarantola & Chan (1999), *A quantitative model-independent method for global
/// sensitivity analysis of model output*, <https://doi.org/10.1080/00401706.1999.10485594>.
#[derive(Clone, Debug)]
pub struct Fast {
    factors: usize,
    harmonics: usize,
    curve: Curve,
}

impl Fast {
    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there is no factor, or a curve has no more than 4·harmonics² points.
    pub fn new(factors: usize, options: CurveOptions) -> Result<Self, Error> {
        check_factors(factors)?;
        let harmonics = options.harmonics()?;
        Ok(Self { factors, harmonics, curve: options.curve(4 * harmonics * harmonics + 1, 1024)? })
    }

    /// The highest frequency whose harmonics the curve resolves.
    fn fast_frequency(&self) -> usize {
        (self.curve.len - 1) / (2 * self.harmonics)
    }

    /// The frequency of a `factor` on a `curve`.
    ///
    /// The slow factors cycle through 1, 2, … up to the highest frequency whose harmonics stay
    /// below half the fast one. Variance above that half would be counted into the fast factor's
    /// total.
    fn frequency(&self, curve: usize, factor: usize) -> usize {
        let slow = self.fast_frequency() / (2 * self.harmonics);
        let rank = factor - usize::from(factor > curve);
        if factor == curve { self.fast_frequency() } else { rank % slow + 1 }
    }
}

// After the pooled statistics: first order, then totals.
impl Design for Fast {
    fn name(&self) -> &str {
        "fast"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.factors * self.curve.len
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        self.curve.runs(move |curve, factor, steps, scores| {
            let phase = RandomStream::of(row, stream(curve, factor)).score();
            let frequency = self.frequency(curve, factor);
            scores
                .iter_mut()
                .zip(steps)
                .for_each(|(u, k)| *u = self.curve.wave(frequency, phase, k));
        })
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + 2 * self.factors
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let (sums, fast) = (pooled::add(sums, outputs), self.fast_frequency());
        for (factor, outputs) in outputs.chunks_mut(self.curve.len).enumerate() {
            let spectrum = self.curve.spectrum(outputs);
            sums[factor] += multiples(fast, self.harmonics).map(|k| spectrum[k]).sum::<f64>();
            sums[self.factors + factor] += spectrum[fast / 2 + 1..].iter().sum::<f64>();
        }
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre(means, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let is_given = matches!(index, Index::FirstOrder | Index::Sobol | Index::Total);
        is_given.then_some((Sets::Singles(self.factors), Form::Squares))
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let (first_order, total) = means[pooled::LEN..].split_at(self.factors);
        if index == Index::Total { total } else { first_order }.to_vec()
    }
}
