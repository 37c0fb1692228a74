//! A chaos that stands in for the model behind a table of independent runs.

use gsa_core::Decomposition;
use rayon::prelude::*;

use super::chaos::{ChaosFitter, Families, MAX_RUNS, VarianceBounds};
use super::check_independence;
use super::shuffle::ShuffledRuns;
use crate::dataset::check_columns;
use crate::units::{Extent, Units};
use crate::{Dataset, Error, Inputs};

const FEWEST_RUNS: usize = 30;
const FOLDS: usize = 5;

/// A sparse polynomial chaos, fitted to independent runs that follow no design.
///
/// The chaos is g(x) = Σ cₖ ψₖ(x) with orthonormal terms ψₖ, so the Sobol term of a set of factors
/// is Σ cₖ² over the terms in exactly those factors (Sudret 2008,
/// <https://doi.org/10.1016/j.ress.2007.04.002>). It costs six fits: one, and five for
/// cross-validation.
///
/// Choose it when the runs already exist. Its indices are only as near to the model's as the fit is
/// good, and nothing bounds that bias. If you can choose the points, prefer a design with a
/// [`ControlVariate`](super::ControlVariate).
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
        let rounding = units.rounding_variance(extent.magnitude());
        if squares <= rounding * order.len() as f64 {
            return Err(Error::NoVariance { value: units.reference });
        }
        let families = Families::new(inputs);
        let bounds =
            VarianceBounds::of_totals(vec![f64::INFINITY; inputs.factor_count()], rounding);
        let fitter = ChaosFitter::new(&families, bounds);
        let taken = Dataset::new(points.iter().map(|x| pick(x, &distinct)).collect(), Vec::new())?;
        taken.check_marginals(inputs, 1)?;
        taken.check_uncorrelated(inputs, &fitter.active_inputs())?;
        let fit = |runs: &[usize]| fitter.fit_runs(points, &outputs, runs);
        let squared_errors = |fold: usize| -> f64 {
            let held_out = fold * order.len() / FOLDS..(fold + 1) * order.len() / FOLDS;
            let chaos = fit(&[&order[..held_out.start], &order[held_out.end..]].concat());
            let held_out = &order[held_out];
            let predicted =
                chaos.predict(&points.iter().map(|x| pick(x, held_out)).collect::<Vec<_>>());
            predicted.iter().zip(held_out).map(|(g, &run)| (outputs[run] - g).powi(2)).sum()
        };
        let (chaos, squared_errors): (_, Vec<f64>) = rayon::join(
            || fit(&order),
            || (0..FOLDS).into_par_iter().map(squared_errors).collect(),
        );

        let scaled = chaos.decomposition();
        let parts =
            scaled.terms().map(|(set, term)| (set.to_vec(), term / units.scale / units.scale));
        let decomposition =
            Decomposition::new(units.reference + scaled.mean() / units.scale, parts);
        if scaled.variance() > 0.0 && !decomposition.variance().is_normal() {
            return Err(Error::Overflow);
        }
        let r_squared = 1.0 - squared_errors.iter().sum::<f64>() / squares;
        Ok(Self { decomposition, r_squared, terms: chaos.term_count() })
    }
}
