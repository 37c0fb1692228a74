//! The indices of a blend under correlated inputs, by running a design on it.

use std::ops::Range;

use gsa_core::{Index, Model, ModelError};
use gsa_stats::design::{Estimator, Full, Permutation};
use gsa_stats::{Analysis, Contrast, Error, Estimate, Estimates, Inputs, Options, Plan};

use super::shifts::Measured;
use super::tally::fold_spread;
use crate::blend::{Blend, WHOLE};
use crate::progress::Progress;
use crate::runs::Points;

/// Up to so many factors the design is `full`, and past them `permutation`.
const MAX_FULL_FACTORS: usize = 7;
/// About how many times the fit to all runs is evaluated, and the fewest rows for that.
const EVALUATIONS: u64 = 1 << 18;
const FEWEST_ROWS: u64 = 1024;
/// Each of these held-out errors halves the evaluations, since it outweighs the design's own.
const POOR_FITS: [f64; 2] = [0.01, 0.04];
/// The folds' fits differ little from it, so on common rows they need this many times fewer.
const SAVING: u64 = 16;

#[derive(Clone, Debug)]
pub(crate) struct Sampled {
    whole: Analysis,
    /// For each fold in turn, and then for the whole fit again, all outputs.
    folds: Analysis,
    /// The whole fit under each pair of inputs, on common rows.
    pairs: Vec<[Analysis; 2]>,
}

impl Sampled {
    /// Whether a kind of index is given for so many `factors`. Those of larger sets are not, since
    /// under dependence they say nothing of interaction.
    pub(crate) fn gives(index: Index, factors: usize) -> bool {
        let is_full = factors <= MAX_FULL_FACTORS;
        index == Index::Shapley || is_full && matches!(index, Index::FirstOrder | Index::Total)
    }

    pub(crate) fn new(
        blend: &Blend,
        inputs: &Inputs,
        pairs: &[[Inputs; 2]],
        progress: &Progress<'_>,
    ) -> Result<Self, Error> {
        let factors = inputs.factor_count();
        let error = blend.outputs().map(|output| blend.error(output)).fold(1.0, f64::min);
        let thrift = 1 << POOR_FITS.iter().filter(|&&poor| error > poor).count();
        let run = |inputs: &Inputs, folds: Range<usize>, saving: u64, batches: Option<usize>| {
            let mut options = Options::default();
            options.batches = batches;
            let rows = |width: usize| {
                (EVALUATIONS / thrift / width.next_power_of_two() as u64).max(FEWEST_ROWS)
            };
            let plan = if factors <= MAX_FULL_FACTORS {
                options.n = rows(1 << factors) / saving;
                Plan::new(inputs.clone(), Full::new(factors, Estimator::Jansen)?, &options)
            } else {
                options.n = rows(factors) / saving;
                Plan::new(inputs.clone(), Permutation::new(factors, Estimator::Jansen)?, &options)
            };
            plan?.run(&Fits { blend, folds, inputs: inputs.as_slice().len(), progress })
        };
        // A pair's own intervals are not read, and more batches would only take memory.
        let under = |inputs: &Inputs| run(inputs, WHOLE..WHOLE + 1, SAVING, Some(2));
        let pair = |[a, b]: &[Inputs; 2]| Ok([under(a)?, under(b)?]);
        Ok(Self {
            whole: run(inputs, WHOLE..WHOLE + 1, 1, None)?,
            folds: run(inputs, 0..WHOLE + 1, SAVING, None)?,
            pairs: pairs.iter().map(pair).collect::<Result<_, Error>>()?,
        })
    }

    /// A `contrast` of an `output`.
    pub(super) fn share(&self, output: usize, contrast: &Contrast) -> Result<Measured, Error> {
        self.read(output, |estimates| estimates.contrast(contrast), |_| 0.0)
    }

    pub(super) fn mean(&self, output: usize) -> Result<Measured, Error> {
        self.read(output, |estimates| Ok(estimates.mean()), |value| value)
    }

    pub(super) fn variance(&self, output: usize) -> Result<Measured, Error> {
        self.read(output, |estimates| Ok(estimates.variance()), |_| 0.0)
    }

    /// A `quantity`, with the errors of the fit, the design and the inputs together. A fit that is
    /// constant has no estimates, and `of_constant` stands in.
    fn read(
        &self,
        output: usize,
        quantity: impl Fn(&Estimates<'_>) -> Result<Estimate, Error>,
        of_constant: fn(f64) -> f64,
    ) -> Result<Measured, Error> {
        let read = |analysis: &Analysis, output: usize| match analysis.output(output) {
            Err(Error::NoVariance { value }) => Ok((of_constant(value), 0.0)),
            estimates => quantity(&estimates?).map(|x| (x.value, (x.high - x.low) / 2.0)),
        };
        let mut values = [0.0; WHOLE + 1];
        for (fold, value) in values.iter_mut().enumerate() {
            *value = read(&self.folds, fold * self.whole.output_count() + output)?.0;
        }
        // The design's few batches give Student's t, so its half-width is the better guide.
        let (value, half_width) = read(&self.whole, output)?;
        let of_design = half_width / super::interval::critical(0.025);
        let difference = |[a, b]: &[Analysis; 2]| Ok(read(a, output)?.0 - read(b, output)?.0);
        let shifts = self.pairs.iter().map(difference).collect::<Result<_, Error>>()?;
        Ok(Measured::new(value, fold_spread(&values).hypot(of_design), shifts))
    }
}

/// The fits without some `folds`, as a model.
struct Fits<'a> {
    blend: &'a Blend,
    folds: Range<usize>,
    inputs: usize,
    progress: &'a Progress<'a>,
}

impl Model for Fits<'_> {
    fn input_count(&self) -> usize {
        self.inputs
    }

    fn output_count(&self) -> usize {
        self.folds.len() * self.blend.outputs().len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        self.progress.check().map_err(|_| ModelError::Interrupted)?;
        let (points, all) = (Points::new(inputs.iter().copied()), self.blend.outputs());
        for (fold, outputs) in self.folds.clone().zip(outputs.chunks_mut(all.len())) {
            let values = self.blend.predict(fold, &points, all.clone());
            outputs
                .iter_mut()
                .enumerate()
                .for_each(|(k, y)| y.copy_from_slice(values.col_as_slice(k)));
        }
        Ok(())
    }
}
