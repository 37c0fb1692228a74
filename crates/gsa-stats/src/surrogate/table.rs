//! A chaos that stands in for the model behind a table of independent runs.

use gsa_core::Decomposition;
use rayon::prelude::*;

use super::ceilings::Ceilings;
use super::chaos::Chaos;
use super::check_independence;
use super::fit::{Families, MAX_RUNS, ROWS_PER_VALIDATION_ROW, Sample};
use crate::analysis::tally::{Extent, Units};
use crate::dataset::{ShuffledRuns, check_columns};
use crate::{Dataset, Error, Inputs};

const FEWEST_RUNS: usize = 30;
const FOLDS: usize = 5;

/// A sparse polynomial chaos, fitted to independent runs.
///
/// Its indices are exactly its own, and only as near to the model's as the fit is good. Nothing
/// bounds that bias: prefer a design with a [`ControlVariate`](super::ControlVariate).
///
/// ```
/// use gsa_stats::{Distribution, Index, Input, Inputs, Sets, surrogate::Surrogate};
///
/// let unit = Distribution::uniform(0.0, 1.0)?;
/// let inputs = Inputs::new(["a", "b"].map(|name| Input::new(name, unit.clone())))?;
/// let column = |step: f64| (0..100).map(|k| (f64::from(k) * step).fract()).collect::<Vec<_>>();
/// let points = [column(0.7549), column(0.5698)];
/// let outputs: Vec<f64> = points[0].iter().zip(&points[1]).map(|(a, b)| a + 6.0 * b).collect();
///
/// let surrogate = Surrogate::fit(&inputs, &points, &outputs)?;
/// assert!(surrogate.r_squared > 0.999);
/// let totals = surrogate.decomposition.indices(Index::Total, &Sets::Singles(2)).unwrap();
/// assert!((totals[1] - 3.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surrogate {
    /// Its mean and Sobol terms, in the output's units.
    pub decomposition: Decomposition,
    /// The part of the variance that the whole procedure explains in runs that it did not see, by
    /// five-fold cross-validation.
    pub r_squared: f64,
    /// Its number of terms, the constant aside.
    pub terms: usize,
}

impl Surrogate {
    /// Fits the `outputs` at some `points`, which come as one column for each input. Of more than
    /// 8,192 runs it takes so many at random.
    ///
    /// # Errors
    ///
    /// If inputs or their values are correlated, the points are not from their distributions, there
    /// are under 30 runs, or the outputs are not finite or do not vary.
    pub fn fit(inputs: &Inputs, points: &[Vec<f64>], outputs: &[f64]) -> Result<Self, Error> {
        check_independence(inputs, "surrogate")?;
        let runs = check_columns(inputs, points)?;
        if runs != outputs.len() || runs < FEWEST_RUNS {
            return Err(Error::Mismatch(format!(
                "a surrogate needs at least {FEWEST_RUNS} runs, each with a point and an output; \
                 there are {runs} points and {} outputs",
                outputs.len()
            )));
        }
        let extent = Extent::of(outputs).ok_or_else(|| {
            Error::Mismatch("a surrogate needs finite outputs; leave out the failed runs".into())
        })?;
        let (units, mut outputs) = (Units::new(outputs[0], extent), outputs.to_vec());
        units.convert(&mut outputs);
        let ShuffledRuns { all: order, distinct } = ShuffledRuns::new(inputs, points, MAX_RUNS);
        let pick = |column: &[f64], runs: &[usize]| -> Vec<f64> {
            runs.iter().map(|&run| column[run]).collect()
        };

        let mean = pick(&outputs, &order).iter().sum::<f64>() / order.len() as f64;
        let squares: f64 = order.iter().map(|&run| (outputs[run] - mean).powi(2)).sum();
        let rounding = (4.0 * f64::EPSILON * extent.magnitude() * units.scale).powi(2);
        if squares <= rounding * order.len() as f64 {
            return Err(Error::NoVariance { value: units.reference });
        }
        let families = Families::new(inputs);
        let ceilings = Ceilings::of_totals(vec![f64::INFINITY; inputs.factor_count()], rounding);
        let axes = families.axes(&ceilings);
        let taken = Dataset::new(points.iter().map(|x| pick(x, &distinct)).collect(), Vec::new())?;
        taken.check_marginals(inputs, 1)?;
        taken.check_uncorrelated(inputs, &Vec::from_iter(axes.iter().map(|axis| axis.input)))?;
        let fit = |runs: &[usize]| -> Chaos {
            let columns = axes.iter().map(|axis| pick(&points[axis.input], runs)).collect();
            let fitted = runs.len() - runs.len() / ROWS_PER_VALIDATION_ROW;
            let sample = Sample { columns, outputs: pick(&outputs, runs), fitted };
            sample.fit(axes.clone(), &families, &ceilings).chaos
        };
        let missed = |fold: usize| -> f64 {
            let unseen = fold * order.len() / FOLDS..(fold + 1) * order.len() / FOLDS;
            let chaos = fit(&[&order[..unseen.start], &order[unseen.end..]].concat());
            let unseen = &order[unseen];
            let predicted = chaos.at(&points.iter().map(|x| pick(x, unseen)).collect::<Vec<_>>());
            predicted.iter().zip(unseen).map(|(g, &run)| (outputs[run] - g).powi(2)).sum()
        };
        let (chaos, missed): (_, Vec<f64>) =
            rayon::join(|| fit(&order), || (0..FOLDS).into_par_iter().map(missed).collect());

        let scaled = chaos.decomposition();
        let parts =
            scaled.terms().map(|(set, term)| (set.to_vec(), term / units.scale / units.scale));
        let decomposition =
            Decomposition::new(units.reference + scaled.mean() / units.scale, parts);
        if scaled.variance() > 0.0 && !decomposition.variance().is_normal() {
            return Err(Error::Overflow);
        }
        let r_squared = 1.0 - missed.iter().sum::<f64>() / squares;
        Ok(Self { decomposition, r_squared, terms: chaos.term_count() })
    }
}
