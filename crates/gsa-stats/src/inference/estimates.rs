//! One output's view of an analysis.

use std::borrow::Cow;

use gsa_core::{Design, Form, Index, Sets};

use super::allowances::Allowances;
use super::ratio::{Ratio, RatioInference};
use super::tails::Tails;
use crate::analysis::Accumulator;
use crate::{Analysis, Error, Estimate, Options};

/// The units of indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Shares of the output's variance.
    #[default]
    Share,
    /// The units of the output's variance.
    Variance,
}

/// Every index, contrast and test of one output. Each is worked out when it is asked for.
///
/// Estimates come from all rows. Standard errors come from the spread of the batches (the method of
/// batch means), and for a share from the delta method. With B batches, intervals and tests use
/// Student's t with B − 1 degrees of freedom, and Fieller's method. This is the inference of Mazo
/// & Tournier, *An inference method for global sensitivity analysis*, with batches in the place of
/// single rows so that it holds for Sobol′ points too.
#[derive(Clone, Debug)]
pub struct Estimates<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) accumulator: &'a Accumulator,
    pub(super) batches: Vec<Batch>,
    /// The centred means of the statistics over all rows, in the accumulator's units.
    pub(super) pooled: Vec<f64>,
    /// The output's variance, in the accumulator's units.
    pub(super) variance: f64,
    pub(super) inference: RatioInference,
    pub(super) tails: Tails,
    pub(super) scale: Scale,
}

/// A batch that has rows, with its own estimates of the output's mean and variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub(super) number: usize,
    /// The weight of its squared deviation in a squared standard error: its part of the rows,
    /// divided by the degrees of freedom.
    pub(super) weight: f64,
    mean: f64,
    variance: f64,
}

/// The sums of a `batch`, with the control variate's corrections.
fn sums_of<'a>(analysis: &Analysis, accumulator: &'a Accumulator, batch: usize) -> Cow<'a, [f64]> {
    let len = analysis.schedule().design().statistic_count();
    let sums = &accumulator.sums[batch * len..][..len];
    match accumulator.corrections.chunks(len).nth(batch) {
        Some(corrections) => sums.iter().zip(corrections).map(|(sum, c)| sum + c).collect(),
        None => sums.into(),
    }
}

/// The means of a `batch`'s statistics, as if `mean` had been subtracted from every output.
fn centred_means(
    analysis: &Analysis,
    accumulator: &Accumulator,
    batch: usize,
    mean: f64,
) -> Vec<f64> {
    let weight = (analysis.counts[batch] as f64).recip();
    let mut means: Vec<f64> =
        sums_of(analysis, accumulator, batch).iter().map(|sum| sum * weight).collect();
    analysis.schedule().design().centre(&mut means, mean);
    means
}

impl Analysis {
    /// The estimates for the output numbered `output`.
    ///
    /// # Errors
    ///
    /// [`Error::NoVariance`] if the output is constant. Also if there is no such output, there are
    /// too few rows, or the variance overflows.
    pub fn output(&self, output: usize) -> Result<Estimates<'_>, Error> {
        let missing = || Error::Mismatch(format!("there is no output {output}; they count from 0"));
        let accumulator = self.accumulators.get(output).ok_or_else(missing)?;
        self.check_enough_rows()?;
        Estimates::new(self, accumulator, self.filled_batches())
    }
}

impl<'a> Estimates<'a> {
    /// From these `batches`, at least two and none empty.
    pub(crate) fn new(
        analysis: &'a Analysis,
        accumulator: &'a Accumulator,
        batches: Vec<usize>,
    ) -> Result<Self, Error> {
        let design = analysis.schedule().design();
        let rows = batches.iter().map(|&batch| analysis.counts[batch]).sum::<u64>() as f64;
        let mut pooled = vec![0.0; design.statistic_count()];
        for &batch in &batches {
            pooled
                .iter_mut()
                .zip(sums_of(analysis, accumulator, batch).iter())
                .for_each(|(all, sum)| *all += sum);
        }
        pooled.iter_mut().for_each(|sum| *sum /= rows);
        let mean = pooled[0];
        design.centre(&mut pooled, mean);
        let variance = design.variance(&pooled);
        // A wild run that the variance does not use leaves no digits for that.
        let is_lost = accumulator.has_wider_units && variance < f64::MIN_POSITIVE.sqrt();
        if is_lost || !(variance.is_finite() && pooled.iter().all(|value| value.is_finite())) {
            return Err(Error::Overflow);
        }
        if variance <= rounding(accumulator, variance).powi(2) {
            return Err(Error::NoVariance { value: accumulator.units.reference });
        }

        let degrees_of_freedom = (batches.len() - 1) as f64;
        let summarise = |number: usize| {
            let means = centred_means(analysis, accumulator, number, mean);
            let weight = analysis.counts[number] as f64 / rows / degrees_of_freedom;
            Batch { number, weight, mean: means[0], variance: design.variance(&means) }
        };
        let batches: Vec<Batch> = batches.into_iter().map(summarise).collect();
        let denominator_variance =
            batches.iter().map(|b| b.weight * (b.variance / variance - 1.0).powi(2));
        let tails = Tails::new(accumulator, [mean, variance], rows, design.runs_per_row());
        let allowances = match accumulator.corrections.is_empty() {
            true => Allowances::plain(tails),
            false => Allowances::of_control_variate(tails),
        };
        let denominator_variance =
            denominator_variance.sum::<f64>() + accumulator.bias_bound.powi(2);
        let inference = RatioInference::new(batches.len(), denominator_variance, allowances);
        Ok(Self {
            analysis,
            accumulator,
            batches,
            pooled,
            variance,
            inference,
            tails,
            scale: Scale::Share,
        })
    }

    /// Gives indices and contrasts in these units from now on. P-values do not change.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The output's mean.
    pub fn mean(&self) -> Estimate {
        let (mean, units) = (self.pooled[0], self.accumulator.units);
        let squares = self.batches.iter().map(|b| b.weight * (b.mean - mean).powi(2));
        let se =
            (squares.sum::<f64>() + self.accumulator.bias_bound.powi(2) * self.variance).sqrt();
        let value = units.reference + mean / units.scale;
        Estimate::around(value, se / units.scale, self.critical(1), Form::Products)
    }

    /// The output's variance.
    pub fn variance(&self) -> Estimate {
        let relative = Estimate::around(
            1.0,
            self.inference.denominator_variance.sqrt(),
            self.critical(1),
            Form::Squares,
        );
        relative.map(|share| self.in_output_units(share))
    }

    /// Up to some 8,000 of the output's values, for a histogram.
    pub fn sample(&self) -> &'a [f64] {
        self.accumulator.sample.values()
    }

    /// The bare estimates of a [`list`](Self::list), at a fraction of its cost.
    ///
    /// # Errors
    ///
    /// [`Error::NotGiven`] if the design gives none.
    pub fn values(&self, index: Index) -> Result<Vec<f64>, Error> {
        self.gives(index)?;
        let unit = if self.scale == Scale::Share { 1.0 } else { self.in_output_units(1.0) };
        let mut values = self.design().indices(index, &self.pooled);
        values.iter_mut().for_each(|value| *value *= unit / self.variance);
        Ok(values)
    }

    pub(super) fn design(&self) -> &'a dyn Design {
        self.analysis.schedule().design()
    }

    pub(super) fn options(&self) -> &'a Options {
        self.analysis.schedule().options()
    }

    pub(super) fn gives(&self, index: Index) -> Result<(Sets, Form), Error> {
        let design = self.design();
        design.gives(index).ok_or_else(|| Error::NotGiven {
            design: design.name().into(),
            index,
            of_this_set: false,
        })
    }

    pub(super) fn means_of(&self, batch: &Batch) -> Vec<f64> {
        centred_means(self.analysis, self.accumulator, batch.number, self.pooled[0])
    }

    /// The shares, with their errors, of the quantities that the linear function `linear` computes
    /// from a vector of means.
    ///
    /// If both a share and its standard error are within `floor(position)`, they are only rounding,
    /// and become exactly 0.
    pub(super) fn ratios(
        &self,
        linear: impl Fn(&[f64]) -> Vec<f64>,
        floor: impl Fn(usize) -> f64,
    ) -> Vec<Ratio> {
        let share = |a: f64| Ratio::new(a / self.variance);
        let mut ratios: Vec<Ratio> = linear(&self.pooled).into_iter().map(share).collect();
        for batch in &self.batches {
            for (ratio, a) in ratios.iter_mut().zip(linear(&self.means_of(batch))) {
                ratio.add_batch(batch.weight, a / self.variance, batch.variance / self.variance);
            }
        }
        for (position, ratio) in ratios.iter_mut().enumerate() {
            ratio.finish(floor(position), self.accumulator.bias_bound);
        }
        ratios
    }

    /// The rounding error of the outputs over their standard deviation. Shares are unsure by about
    /// this much, whatever their intervals say.
    pub fn coarseness(&self) -> f64 {
        rounding(self.accumulator, self.variance) / self.variance.sqrt()
    }

    /// The largest share that rounding alone can give an estimate of this `form` in a list of so
    /// many `terms`. Rounding errors enter squares only squared, but products linearly.
    pub(super) fn rounding_floor(&self, form: Form, terms: usize) -> f64 {
        match form {
            Form::Squares | Form::SignedSquares => self.coarseness().powi(2),
            _ => self.coarseness() + 64.0 * f64::EPSILON * (terms as f64).sqrt(),
        }
    }

    /// The half-width, in standard errors, of one of the `count` intervals of a list.
    pub(super) fn critical(&self, count: usize) -> f64 {
        self.inference.critical(self.tail(count))
    }

    /// The chance that such an interval misses on one side. If they are to hold simultaneously,
    /// Bonferroni's correction divides it by `count`.
    pub(super) fn tail(&self, count: usize) -> f64 {
        let Options { level, simultaneous, .. } = *self.options();
        let intervals = if simultaneous { count.max(1) as f64 } else { 1.0 };
        (1.0 - level) / 2.0 / intervals
    }

    /// A control variate subtracts from a sum of squares, which is then no longer one.
    pub(super) fn form_after_correction(&self, form: Form) -> Form {
        if self.accumulator.corrections.is_empty() { form } else { Form::Products }
    }

    pub(super) fn estimate_of(&self, ratio: Ratio, critical: f64, form: Form) -> Estimate {
        let form = self.form_after_correction(form);
        let estimate = if self.scale == Scale::Share || ratio.is_zero() {
            self.inference.estimate(ratio, critical, form)
        } else {
            let mut inference = self.inference;
            inference.allowances.grain = 0.0;
            let se = inference.se(ratio, 0.0);
            let Estimate { value, low, high, .. } =
                Estimate::around(ratio.share, se, critical, form);
            if ratio.range[0] < 0.0 {
                Estimate::new(value, se, low, high)
            } else {
                Estimate::new(value, se, low.max(value.min(0.0)), high.max(critical * se / 2.0))
            }
        };
        match self.scale {
            Scale::Share => estimate,
            Scale::Variance => estimate.map(|share| self.in_output_units(share)),
        }
    }

    /// The least and the greatest share that an `index` can have.
    pub(super) fn range(&self, index: Index) -> [f64; 2] {
        use Index::{Closed, Dual, FirstOrder, SetTotal, Shapley, Total};
        match index {
            FirstOrder | Total | Shapley | Closed | SetTotal => [0.0, 1.0],
            // It then adds and subtracts at most so many closed indices.
            _ if self.analysis.schedule().has_dependent_factors => {
                [-1.0, 1.0].map(|sign| sign * 3f64.powi(self.design().factor_count() as i32))
            }
            Dual => [-1.0, 1.0],
            _ => [0.0, 1.0],
        }
    }

    pub(super) fn in_output_units(&self, share: f64) -> f64 {
        share * self.variance / self.accumulator.units.scale / self.accumulator.units.scale
    }
}

/// The rounding error of an output, in the accumulator's units: a few units in the last place of
/// the largest one. A control variate sums many terms, and so adds some more.
///
/// An output that is far too large for the `variance` is in a run that the variance does not use,
/// and its rounding says nothing of the others.
fn rounding(accumulator: &Accumulator, variance: f64) -> f64 {
    let (units, extent) = (accumulator.units, accumulator.extent);
    let ulps = if accumulator.corrections.is_empty() { 4.0 } else { 16.0 };
    let largest = extent.map_or(0.0, |extent| extent.magnitude() * units.scale);
    let reach = (units.reference * units.scale).abs() + 1e6 * variance.sqrt();
    ulps * f64::EPSILON * largest.min(reach)
}
