//! A fitted surrogate of all outputs.

use gsa_core::{Index, Model, ModelError, Sets};
use gsa_stats::{Error, Estimate, Inputs, Options, Scale};

use crate::blend::WHOLE;
use crate::domain::Domain;
use crate::folds::FOLDS;
use crate::inference::{Ensemble, Estimates, sets_of};
use crate::runs::{Points, check_points};
use crate::units::Units;

/// What became of one output.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Output {
    /// It is the output numbered `place` in an ensemble.
    Fitted {
        ensemble: usize,
        place: usize,
        units: Units,
    },
    Constant(f64),
    /// Only so many runs did not fail, at too few points.
    TooFewRuns(usize),
}

/// A stand-in for a model, fitted to some of its runs. It predicts, and gives every index.
///
/// As a [`Model`] it can be run by any design. An output that has too few runs predicts NaN.
#[derive(Clone, Debug)]
pub struct Surrogate {
    pub(crate) domain: Domain,
    pub(crate) options: Options,
    pub(crate) ensembles: Vec<Ensemble>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) runs: usize,
}

impl Surrogate {
    /// Predicts at some `points`, which come as one column for each input. Gives one column for
    /// each output.
    ///
    /// # Errors
    ///
    /// If the columns are not one for each input, equally long and finite.
    pub fn predict(&self, points: &[Vec<f64>]) -> Result<Vec<Vec<f64>>, Error> {
        let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
        check_points(&self.domain.inputs, &points)?;
        Ok(self.columns_at(&Points::new(points)))
    }

    /// The sets for which there is this kind of `index`, if any.
    ///
    /// Independent inputs have every kind. Correlated ones have Shapley effects, and up to 7
    /// factors first-order and total indices too.
    pub fn gives(&self, index: Index) -> Option<Sets> {
        sets_of(index, &self.domain.inputs)
    }

    /// Whether a surrogate of these `inputs` would have this kind of `index`.
    #[doc(hidden)]
    pub fn would_give(inputs: &Inputs, index: Index) -> bool {
        sets_of(index, inputs).is_some()
    }

    /// The indices and the fit of one `output`, counted from 0.
    ///
    /// # Errors
    ///
    /// [`Error::NoVariance`] if it is constant. Also if there is no such output, or its runs that
    /// did not fail lie at fewer than five points.
    pub fn output(&self, output: usize) -> Result<Estimates<'_>, Error> {
        match self.outputs.get(output).copied() {
            Some(Output::Fitted { ensemble, place, units }) => Ok(Estimates {
                domain: &self.domain,
                options: &self.options,
                ensemble: &self.ensembles[ensemble],
                output: place,
                units,
                runs: self.runs,
                scale: Scale::Share,
            }),
            Some(Output::Constant(value)) => Err(Error::NoVariance { value }),
            Some(Output::TooFewRuns(kept)) => Err(Error::Mismatch(format!(
                "a surrogate needs runs at {FOLDS} different points or more, but the {kept} of {} \
                 runs that gave a number lie at fewer",
                self.runs
            ))),
            None => Err(Error::Mismatch(format!("there is no output {output}; they count from 0"))),
        }
    }

    /// Each index summed over the outputs, as a share of the sum of their variances (Gamboa et al.
    /// 2013). This is meaningful when the outputs have one unit, as a time series has.
    ///
    /// The intervals allow for the outputs' errors to fall the same way, as those of a curve do.
    ///
    /// # Errors
    ///
    /// As for [`Estimates::list_all`], or if no output has variance, or one has too few runs.
    pub fn aggregate(&self, index: Index) -> Result<Vec<Estimate>, Error> {
        self.aggregate_of(index, &Vec::from_iter((0..self.outputs.len()).map(|k| (k, 1.0))))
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
        let scaled = |&(output, weight): &(usize, f64)| {
            let mut output = self.output(output)?;
            output.units.spread *= weight.sqrt();
            Ok(output)
        };
        let varying = weighted.iter().map(scaled);
        let varying = varying.filter(|output| !matches!(output, Err(Error::NoVariance { .. })));
        let mut outputs = varying.collect::<Result<Vec<_>, _>>()?;
        let Some(largest) = outputs.iter().map(|output| output.units.spread).reduce(f64::max)
        else {
            return self.output(weighted[0].0).map(|_| Vec::new());
        };
        outputs.iter_mut().for_each(|output| output.units.spread /= largest);
        let variances: Vec<Estimate> = outputs.iter().map(Estimates::variance).collect();
        let whole: f64 = variances.iter().map(|variance| variance.value).sum();
        let lists = outputs.iter().map(|output| output.list_all(index));
        let lists = lists.collect::<Result<Vec<_>, _>>()?;

        let aggregate = |position: usize| {
            let parts = || lists.iter().map(|list| list[position].estimate).zip(&variances);
            let mean = |field: fn(Estimate) -> f64| {
                parts().map(|(share, variance)| field(share) * variance.value).sum::<f64>() / whole
            };
            let value = mean(|share| share.value);
            // The variances that weigh the shares are unsure too.
            let shift = |(share, variance): (Estimate, &Estimate)| {
                (share.value - value).abs() * (variance.high - variance.low) / 2.0 / whole
            };
            let shift: f64 = parts().map(shift).sum();
            let lowest = parts().map(|(share, _)| share.low).fold(value, f64::min);
            let highest = parts().map(|(share, _)| share.high).fold(value, f64::max);
            let low = value - (value - mean(|share| share.low)).hypot(shift);
            let high = value + (mean(|share| share.high) - value).hypot(shift);
            Estimate::new(value, mean(|share| share.se), low.max(lowest), high.min(highest))
        };
        Ok((0..lists[0].len()).map(aggregate).collect())
    }

    fn columns_at(&self, points: &Points<'_>) -> Vec<Vec<f64>> {
        let predict = |x: &Ensemble| x.blend.predict(WHOLE, points, x.blend.outputs());
        let values: Vec<_> = self.ensembles.iter().map(predict).collect();
        let column = |output: &Output| match *output {
            Output::Fitted { ensemble, place, units } => {
                values[ensemble].col_as_slice(place).iter().map(|&y| units.restore(y)).collect()
            }
            Output::Constant(value) => vec![value; points.len()],
            Output::TooFewRuns(_) => vec![f64::NAN; points.len()],
        };
        self.outputs.iter().map(column).collect()
    }
}

impl Model for Surrogate {
    fn input_count(&self) -> usize {
        self.domain.marginals.len()
    }

    fn output_count(&self) -> usize {
        self.outputs.len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        check_points(&self.domain.inputs, inputs)
            .map_err(|error| ModelError::Other(error.into()))?;
        let columns = self.columns_at(&Points::new(inputs.iter().copied()));
        outputs
            .iter_mut()
            .zip(columns)
            .for_each(|(output, column)| output.copy_from_slice(&column));
        Ok(())
    }
}
