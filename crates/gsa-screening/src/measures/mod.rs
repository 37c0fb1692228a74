//! Measures of how an input shapes an output's distribution, from independent runs.

mod classes;
mod delta;
mod hsic;
mod pawn;
mod rank;
mod resampling;

use classes::Sorted;
use gsa_stats::{Error, Estimate, holm};
use rayon::prelude::*;
use resampling::Resampling;

/// With fewer runs, no class of an input's values has a distribution to speak of.
const FEWEST_RUNS: usize = 16;

/// A measure of one input's influence. Each is 0 if the output is independent of the input, and at
/// most 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Borgonovo's δ: half the area between the output's density and its density given the input,
    /// on average. Choose it if the output is skewed or has several modes, so that its variance says
    /// little. Any monotone transform of the output has the same δ.
    ///
    /// Borgonovo (2007), <https://doi.org/10.1016/j.ress.2006.04.015>.
    Delta,
    /// PAWN: the largest gap between the output's distribution function and that in a tenth of the
    /// input's range, as the median over the tenths. It needs no smoothing, but does not see an input
    /// that acts in under half of its range.
    ///
    /// Pianosi & Wagener (2018), <https://doi.org/10.1016/j.envsoft.2018.07.019>.
    Pawn,
    /// The Hilbert–Schmidt independence criterion with Gaussian kernels, normalised like a squared
    /// correlation. Its test is usually the most powerful of these, so choose it to screen with few
    /// runs.
    ///
    /// Da Veiga (2015), <https://doi.org/10.1080/00949655.2014.945932>.
    Hsic,
    /// The first-order Sobol index, from runs that are neighbours in the input's ranks. It needs no
    /// design and no fit, and so can check a surrogate. It is 0 for an input that changes only the
    /// output's spread.
    ///
    /// Gamboa et al. (2022), <https://doi.org/10.3150/21-BEJ1421>.
    Rank,
}

/// A measure of one input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// Its value. The interval allows for the floor that sampling alone gives the estimator.
    pub estimate: Estimate,
    /// How often the runs give as large a value when their outputs are shuffled.
    pub p_value: f64,
    /// That p-value, Holm-adjusted over the inputs.
    pub p_adjusted: f64,
}

/// The inputs of some independent runs, and how to measure their influence.
///
/// A measure costs O(n) for each resample of n runs, and HSIC O(n·r²) for kernels of rank r, which
/// is about 10. Memory is O(n·r).
#[derive(Clone, Debug)]
pub struct Measurer<'a> {
    points: &'a [Vec<f64>],
    categories: Vec<usize>,
    resampling: Resampling,
}

/// One input's values.
#[derive(Clone, Copy)]
struct Column<'a> {
    values: &'a [f64],
    /// Whether they are labels, which have no order.
    has_categories: bool,
}

impl<'a> Measurer<'a> {
    /// For `points` that come as one column for each input. The inputs may depend on each other.
    pub fn new(points: &'a [Vec<f64>]) -> Self {
        Self { points, categories: Vec::new(), resampling: Resampling::for_inputs(points.len()) }
    }

    /// Takes the values of these `inputs` for labels, which have no order.
    #[must_use]
    pub fn categories(self, inputs: impl IntoIterator<Item = usize>) -> Self {
        Self { categories: inputs.into_iter().collect(), ..self }
    }

    /// Sets the intervals' level, which is 0.95 by default.
    #[must_use]
    pub fn level(mut self, level: f64) -> Self {
        self.resampling.level = level;
        self
    }

    /// Sets the seed of the resamples, which is 0 by default.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.resampling.seed = seed;
        self
    }

    /// Sets the number of half-samples for a standard error, and of permutations for a p-value.
    ///
    /// By default there are 100 of the first. Of the second there are 999, or 100 for each input if
    /// that is more, so that an adjusted p-value can reach 0.01.
    #[must_use]
    pub fn resamples(mut self, halves: usize, permutations: usize) -> Self {
        (self.resampling.halves, self.resampling.permutations) = (halves, permutations);
        self
    }

    /// A `measure` of each input, for the runs' `outputs`.
    ///
    /// # Errors
    ///
    /// If there are under 16 runs, a value is not finite, the columns differ in length, or the level
    /// is out of range. [`Error::NoVariance`] if the outputs are all equal.
    pub fn measure(&self, measure: Measure, outputs: &[f64]) -> Result<Vec<Measured>, Error> {
        self.check(outputs)?;
        let column = |(input, values): (usize, &'a Vec<f64>)| Column {
            values,
            has_categories: self.categories.contains(&input),
        };
        let columns = Vec::from_iter(self.points.iter().enumerate().map(column));
        let resampling = &self.resampling;
        let found: Vec<(Estimate, f64)> = match measure {
            Measure::Delta => delta::measure(&columns, &Sorted::new(outputs), resampling),
            Measure::Pawn => pawn::measure(&columns, &Sorted::new(outputs), resampling),
            Measure::Hsic => hsic::measure(&columns, outputs, resampling),
            Measure::Rank => rank::measure(&columns, outputs, resampling),
        };
        let is_constant = |column: &Column| column.values.iter().all(|&x| x == column.values[0]);
        let found = found.into_par_iter().zip(&columns).map(|(found, column)| {
            if is_constant(column) { (Estimate::new(0.0, 0.0, 0.0, 0.0), 1.0) } else { found }
        });
        let (estimates, p_values): (Vec<_>, Vec<_>) = found.unzip();
        let adjusted = holm(&p_values, p_values.len());
        let measured =
            |((estimate, p_value), p_adjusted)| Measured { estimate, p_value, p_adjusted };
        Ok(estimates.into_iter().zip(p_values).zip(adjusted).map(measured).collect())
    }

    fn check(&self, outputs: &[f64]) -> Result<(), Error> {
        let (runs, level) = (outputs.len(), self.resampling.level);
        let mut columns = self.points.iter().map(Vec::as_slice).chain([outputs]);
        if !(0.5..1.0).contains(&level) {
            let problem = format!("must be at least 0.5 and below 1, not {level}");
            Err(Error::Option { key: "level", problem })
        } else if !columns.all(|x| x.len() == runs && x.iter().all(|x| x.is_finite())) {
            Err(Error::Mismatch("every column needs one finite number for each run".into()))
        } else if !(FEWEST_RUNS..=u32::MAX as usize).contains(&runs) {
            Err(Error::Mismatch(format!(
                "a measure needs at least {FEWEST_RUNS} independent runs, but there are {runs}"
            )))
        } else if outputs.iter().all(|&y| y == outputs[0]) {
            Err(Error::NoVariance { value: outputs[0] })
        } else {
            Ok(())
        }
    }
}

/// The `values` less their mean, over their standard deviation. Equal values all become 0.
fn standardised(values: &[f64]) -> Vec<f64> {
    let count = values.len() as f64;
    // Halving first keeps the differences of huge values finite.
    let shifted = Vec::from_iter(values.iter().map(|x| x / 2.0 - values[0] / 2.0));
    let unit = shifted.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let mean = shifted.iter().map(|x| x / unit).sum::<f64>() / count;
    let centred = || shifted.iter().map(|x| x / unit - mean);
    let sd = (centred().map(|x| x * x).sum::<f64>() / (count - 1.0)).sqrt();
    centred().map(|x| if sd > 0.0 { x / sd } else { 0.0 }).collect()
}
