//! The output's conditional mean along one input, or over two.

use faer::Mat;
use gsa_stats::{Error, Estimate};

use super::estimates::Estimates;
use super::tally::fold_spread;
use crate::algebra::product;
use crate::blend::WHOLE;
use crate::regression::ridge_regression;
use crate::runs::Points;

/// A curve is taken to resolve about so many stretches of its input's range.
const STRETCHES: f64 = 8.0;
/// The degree of a curve under correlation.
const DEGREE: usize = 10;

impl Estimates<'_> {
    /// E(Y | the `input` is x) at each of the `values`, with a pointwise interval. Inputs are
    /// numbered as in [`Inputs::as_slice`](gsa_stats::Inputs::as_slice).
    ///
    /// Under correlation the other inputs move along with it, and the curve is smoothed.
    ///
    /// # Errors
    ///
    /// If there is no such input, or a value is not finite.
    pub fn effect(&self, input: usize, values: &[f64]) -> Result<Vec<Estimate>, Error> {
        let points = self.given(&[(input, values)])?;
        if self.domain.inputs.factor_of()[input].is_none() {
            return Ok(vec![self.mean(); values.len()]);
        }
        let predict =
            |fold| self.ensemble.blend.predict(fold, &points, self.output..self.output + 1);
        let curves: [Mat<f64>; WHOLE + 1] = std::array::from_fn(predict);
        let regressed = self.domain.inputs.has_correlation().then(|| self.regress(input, values));
        let estimate = |point: usize| {
            let fits = curves.each_ref().map(|curve| curve[(point, 0)]);
            let (value, se) = match regressed.as_ref().and_then(Option::as_ref) {
                Some([a, b]) => ((a[point] + b[point]) / 2.0, (a[point] - b[point]).abs()),
                None => (fits[WHOLE], 0.0),
            };
            self.mean_over(STRETCHES.recip(), value, se.hypot(fold_spread(&fits)))
        };
        Ok((0..values.len()).map(estimate).collect())
    }

    /// E(Y | two `inputs`) on the grid of their values, with the `second` running fastest.
    ///
    /// # Errors
    ///
    /// If the inputs are not two of the model's, a value is not finite, or any inputs are
    /// correlated.
    pub fn surface(
        &self,
        inputs: [usize; 2],
        first: &[f64],
        second: &[f64],
    ) -> Result<Vec<f64>, Error> {
        if self.domain.inputs.has_correlation() || inputs[0] == inputs[1] {
            let problem = "a surface needs two different inputs, and no correlation between any";
            return Err(Error::Mismatch(problem.into()));
        }
        let grid = first.iter().flat_map(|&a| second.iter().map(move |&b| (a, b)));
        let (first, second): (Vec<f64>, Vec<f64>) = grid.unzip();
        let points = self.given(&[(inputs[0], &first), (inputs[1], &second)])?;
        let values = self.ensemble.blend.predict(WHOLE, &points, self.output..self.output + 1);
        Ok(values.col_as_slice(0).iter().map(|&value| self.units.restore(value)).collect())
    }

    /// The points at which only some inputs are given.
    fn given<'p>(&self, given: &[(usize, &'p [f64])]) -> Result<Points<'p>, Error> {
        let mut columns = vec![None; self.domain.marginals.len()];
        for &(input, values) in given {
            let missing =
                || Error::Mismatch(format!("there is no input {input}; they count from 0"));
            *columns.get_mut(input).ok_or_else(missing)? = Some(values);
            if let Some(value) = values.iter().find(|value| !value.is_finite()) {
                return Err(Error::Mismatch(format!("input {input} must be finite, not {value}")));
            }
        }
        Ok(Points { columns })
    }

    /// The surrogate's regression on one `input`, from each half of the correlated draws.
    fn regress(&self, input: usize, values: &[f64]) -> Option<[Vec<f64>; 2]> {
        let basis = self.domain.bases.bounded.iter().find(|basis| basis.input == input)?;
        let (draws, degree) = (&self.domain.draws, basis.len().min(DEGREE));
        let features = |values: &[f64]| basis.at(values).get(.., ..degree).to_owned();
        let from_half = |half: usize| {
            let (len, outputs) = (draws[input].len() / 2, self.output..self.output + 1);
            let points = Points::new(draws.iter().map(|x| &x[half * len..][..len]));
            let predicted = self.ensemble.blend.predict(WHOLE, &points, outputs);
            let own = &draws[input][half * len..];
            let fit = ridge_regression(|runs| features(&own[runs]), degree, &predicted, 1.0)?;
            let curve = product(features(values).as_ref(), fit.slopes.as_ref());
            Some(curve.col_as_slice(0).iter().map(|value| value + fit.constants[0]).collect())
        };
        Some([from_half(0)?, from_half(1)?])
    }
}
