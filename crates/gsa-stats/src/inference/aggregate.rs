//! Indices of all outputs together.

use gsa_core::Index;

use super::allowances::Allowances;
use super::ratio::{Ratio, RatioInference};
use crate::{Analysis, Error, Estimate};

impl Analysis {
    /// The indices of all outputs together: Σₖ aₖ / Σₖ Vₖ, where aₖ is the index of output k in
    /// variance units and Vₖ is its variance (Gamboa et al. 2013).
    ///
    /// Choose it when the outputs have one unit, as the steps of a time series do. Otherwise the
    /// output with the largest numbers decides the result. Constant outputs are left out.
    ///
    /// # Errors
    ///
    /// If the design does not give the index, or no output has variance.
    pub fn aggregate(&self, index: Index) -> Result<Vec<Estimate>, Error> {
        self.aggregate_of(index, &Vec::from_iter((0..self.output_count()).map(|k| (k, 1.0))))
    }

    /// The same for some outputs, at least one, each with a positive weight in both sums.
    ///
    /// # Errors
    ///
    /// As for [`aggregate`](Self::aggregate).
    #[doc(hidden)]
    pub fn aggregate_of(
        &self,
        index: Index,
        weighted: &[(usize, f64)],
    ) -> Result<Vec<Estimate>, Error> {
        let outputs = weighted.iter().map(|&(output, weight)| Ok((self.output(output)?, weight)));
        let varying = outputs.filter(|output| !matches!(output, Err(Error::NoVariance { .. })));
        let (outputs, mut weights): (Vec<_>, Vec<_>) = varying.collect::<Result<_, _>>()?;
        let Some(first) = outputs.first() else {
            return self.output(weighted[0].0).map(|_| Vec::new());
        };
        let (design, (sets, form)) = (first.design(), first.gives(index)?);
        // Each output has its own scale, so they are first brought to a common one.
        let scales = || outputs.iter().map(|output| output.accumulator.units.scale);
        let smallest_scale = scales().fold(f64::INFINITY, f64::min);
        for (weight, scale) in weights.iter_mut().zip(scales()) {
            *weight *= (smallest_scale / scale).powi(2);
        }

        // The indices and the variance, summed over the outputs, for one batch or for all rows.
        let summed = |batch: Option<usize>| {
            let mut sums = vec![0.0; sets.len() + 1];
            for (output, weight) in outputs.iter().zip(&weights) {
                let means = batch
                    .map_or_else(|| output.pooled.clone(), |b| output.means_of(&output.batches[b]));
                let values =
                    design.indices(index, &means).into_iter().chain([design.variance(&means)]);
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
            }
            let variance = sums.pop().unwrap_or(f64::NAN);
            (sums, variance)
        };
        let (pooled, variance) = summed(None);
        let mut ratios = Vec::from_iter(pooled.iter().map(|index| Ratio::new(index / variance)));
        let mut denominator_variance = 0.0;
        for (position, batch) in first.batches.iter().enumerate() {
            let (values, own) = summed(Some(position));
            denominator_variance += batch.weight * (own / variance - 1.0).powi(2);
            for (ratio, value) in ratios.iter_mut().zip(values) {
                ratio.add_batch(batch.weight, value / variance, own / variance);
            }
        }
        let floor = outputs
            .iter()
            .map(|output| output.rounding_floor(form, sets.len()))
            .fold(f64::INFINITY, f64::min);
        let form = outputs.iter().fold(form, |form, output| output.form_after_correction(form));
        let bias_bound =
            outputs.iter().map(|output| output.accumulator.bias_bound).fold(0.0, f64::max);
        let parts = outputs.iter().zip(&weights).map(|(output, weight)| {
            (weight * output.variance / variance, output.inference.allowances)
        });
        let allowances = Allowances::pooled(&Vec::from_iter(parts));
        let inference = RatioInference::new(first.batches.len(), denominator_variance, allowances);
        let critical = inference.critical(first.tail(sets.len()));
        let estimate = |mut ratio: Ratio| {
            ratio.finish(floor, bias_bound);
            ratio.range = first.range(index);
            inference.estimate(ratio, critical, form)
        };
        Ok(ratios.into_iter().map(estimate).collect())
    }
}
