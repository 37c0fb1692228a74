//! One output's view of an analysis.

use std::borrow::Cow;

use gsa_core::{Design, Form, Index, Sets};

use super::ratio::{Ratio, Scatter};
use crate::analysis::Tally;
use crate::{Analysis, Error, Estimate, List, Options};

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
#[derive(Clone, Debug)]
pub struct Estimates<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) tally: &'a Tally,
    pub(super) batches: Vec<Batch>,
    /// The centred means of all the batches' rows. Like all below, in the tally's units.
    pub(super) pooled: Vec<f64>,
    pub(super) variance: f64,
    pub(super) scatter: Scatter,
    pub(super) scale: Scale,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub(super) number: usize,
    /// What its squared deviation adds to a squared standard error: its part of the rows, over the
    /// degrees of freedom.
    pub(super) weight: f64,
    mean: f64,
    variance: f64,
}

fn sums_of<'a>(analysis: &Analysis, tally: &'a Tally, batch: usize) -> Cow<'a, [f64]> {
    let len = analysis.schedule().design().statistic_count();
    let sums = &tally.sums[batch * len..][..len];
    match tally.corrections.chunks(len).nth(batch) {
        Some(corrections) => sums.iter().zip(corrections).map(|(sum, c)| sum + c).collect(),
        None => sums.into(),
    }
}

fn centred_means(analysis: &Analysis, tally: &Tally, batch: usize, mean: f64) -> Vec<f64> {
    let weight = (analysis.counts[batch] as f64).recip();
    let mut means: Vec<f64> =
        sums_of(analysis, tally, batch).iter().map(|sum| sum * weight).collect();
    analysis.schedule().design().centre(&mut means, mean);
    means
}

impl<'a> Estimates<'a> {
    /// From these `batches`, at least two and none empty.
    pub(crate) fn new(
        analysis: &'a Analysis,
        tally: &'a Tally,
        batches: Vec<usize>,
    ) -> Result<Self, Error> {
        let design = analysis.schedule().design();
        let rows = batches.iter().map(|&batch| analysis.counts[batch]).sum::<u64>() as f64;
        let mut pooled = vec![0.0; design.statistic_count()];
        for &batch in &batches {
            pooled
                .iter_mut()
                .zip(sums_of(analysis, tally, batch).iter())
                .for_each(|(all, sum)| *all += sum);
        }
        pooled.iter_mut().for_each(|sum| *sum /= rows);
        let mean = pooled[0];
        design.centre(&mut pooled, mean);
        let variance = design.variance(&pooled);
        if !(variance.is_finite() && pooled.iter().all(|value| value.is_finite())) {
            return Err(Error::Overflow);
        }
        if variance <= rounding(tally).powi(2) {
            return Err(Error::NoVariance { value: tally.units.reference });
        }

        let freedom = (batches.len() - 1) as f64;
        let summarise = |number: usize| {
            let means = centred_means(analysis, tally, number, mean);
            let weight = analysis.counts[number] as f64 / rows / freedom;
            Batch { number, weight, mean: means[0], variance: design.variance(&means) }
        };
        let batches: Vec<Batch> = batches.into_iter().map(summarise).collect();
        let vv = batches.iter().map(|b| b.weight * (b.variance / variance - 1.0).powi(2));
        let scatter = Scatter::new(batches.len(), vv.sum::<f64>() + tally.slack.powi(2));
        Ok(Self { analysis, tally, batches, pooled, variance, scatter, scale: Scale::Share })
    }

    /// Gives indices and contrasts in these units from now on. P-values do not change.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The output's mean.
    pub fn mean(&self) -> Estimate {
        let (mean, units) = (self.pooled[0], self.tally.units);
        let squares = self.batches.iter().map(|b| b.weight * (b.mean - mean).powi(2));
        let se = (squares.sum::<f64>() + self.tally.slack.powi(2) * self.variance).sqrt();
        let value = units.reference + mean / units.scale;
        Estimate::around(value, se / units.scale, self.critical(1), Form::Products)
    }

    /// The output's variance.
    pub fn variance(&self) -> Estimate {
        let relative =
            Estimate::around(1.0, self.scatter.vv.sqrt(), self.critical(1), Form::Squares);
        relative.map(|share| self.in_output_units(share))
    }

    /// Up to some 8,000 of the output's values, for a histogram.
    pub fn sample(&self) -> &'a [f64] {
        &self.tally.sample
    }

    /// Every index of one kind that the design gives.
    ///
    /// # Errors
    ///
    /// [`Error::NotGiven`] if it gives none.
    pub fn list(&self, index: Index) -> Result<List<'_>, Error> {
        let (sets, form) = self.gives(index)?;
        let floor = self.floor(form, sets.len());
        let ratios = self.ratios(|means| self.design().indices(index, means), |_| floor);
        Ok(List { estimates: self, sets, form, ratios })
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
        centred_means(self.analysis, self.tally, batch.number, self.pooled[0])
    }

    /// The shares of the quantities that `linear` makes from a vector of means.
    ///
    /// Rounding is not signal: a quantity that is below its `floor`, error and all, is exactly 0.
    pub(super) fn ratios(
        &self,
        linear: impl Fn(&[f64]) -> Vec<f64>,
        floor: impl Fn(usize) -> f64,
    ) -> Vec<Ratio> {
        let share = |a: f64| Ratio { share: a / self.variance, ..Ratio::default() };
        let mut ratios: Vec<Ratio> = linear(&self.pooled).into_iter().map(share).collect();
        for batch in &self.batches {
            let (relative, third_weight) =
                (batch.variance / self.variance, batch.weight * batch.weight.sqrt());
            for (ratio, a) in ratios.iter_mut().zip(linear(&self.means_of(batch))) {
                let residual = a / self.variance - ratio.share * relative;
                ratio.rr += batch.weight * residual * residual;
                ratio.rv += batch.weight * residual * (relative - 1.0);
                ratio.rrr += third_weight * residual * residual * residual;
            }
        }
        for (position, ratio) in ratios.iter_mut().enumerate() {
            if ratio.share.abs().max(ratio.rr.sqrt()) <= floor(position) {
                *ratio = Ratio::default();
            }
            ratio.rr += self.tally.slack.powi(2) * ratio.share.abs();
        }
        ratios
    }

    /// The rounding error of the outputs over their standard deviation. Shares are unsure by about
    /// this much, whatever their intervals say.
    pub fn coarseness(&self) -> f64 {
        rounding(self.tally) / self.variance.sqrt()
    }

    /// The largest share that rounding alone can give an estimate that draws on so many `terms`.
    pub(super) fn floor(&self, form: Form, terms: usize) -> f64 {
        match form {
            Form::Squares | Form::SignedSquares => self.coarseness().powi(2),
            _ => self.coarseness() + 64.0 * f64::EPSILON * (terms as f64).sqrt(),
        }
    }

    /// The half-width in standard errors of an interval that is one of `count` in a list.
    pub(super) fn critical(&self, count: usize) -> f64 {
        let Options { level, simultaneous, .. } = *self.options();
        let intervals = if simultaneous { count.max(1) as f64 } else { 1.0 };
        self.scatter.critical((1.0 - level) / 2.0 / intervals)
    }

    /// A control variate subtracts from a sum of squares, which may then be negative.
    pub(super) fn corrected(&self, form: Form) -> Form {
        if self.tally.corrections.is_empty() { form } else { Form::Products }
    }

    pub(super) fn estimate_of(&self, ratio: Ratio, critical: f64, form: Form) -> Estimate {
        let form = self.corrected(form);
        match self.scale {
            Scale::Share => Estimate::around(ratio.share, ratio.rr.sqrt(), critical, form),
            Scale::Variance => {
                Estimate::around(ratio.share, self.scatter.se(ratio, 0.0), critical, form)
                    .map(|share| self.in_output_units(share))
            }
        }
    }

    pub(super) fn in_output_units(&self, share: f64) -> f64 {
        share * self.variance / self.tally.units.scale / self.tally.units.scale
    }
}

/// A few units in the last place of the largest output, in the tally's units. A surrogate sums
/// many terms, and so adds some more.
fn rounding(tally: &Tally) -> f64 {
    let ulps = if tally.corrections.is_empty() { 4.0 } else { 16.0 };
    ulps * f64::EPSILON * tally.extent.map_or(0.0, |extent| extent.magnitude() * tally.units.scale)
}
