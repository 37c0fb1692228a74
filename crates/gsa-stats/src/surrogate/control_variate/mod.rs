//! A polynomial chaos as a cross-fitted control variate.

mod benefit;
mod correction;
mod points;
mod training;

use std::sync::Arc;

pub use benefit::Benefit;
use correction::CrossFitted;
use gsa_core::{Decomposition, Model};
use points::Points;
use training::{FEWEST_ROWS, Fold, TrainingRow};

use super::chaos::Families;
use super::check_independence;
use crate::analysis::{Correction, CorrectionFitter, RowOutputs};
use crate::dataset::check_columns;
use crate::units::{Extent, Units};
use crate::{Analysis, Dataset, Error, Evaluator, Inputs, Plan, Schedule};

const MAX_FITTED_ROWS: usize = 4096;
/// The most output values held in memory for the fit, unless that would leave too few rows.
const HELD_VALUES: usize = 1 << 24;
/// A control variate is withdrawn if its gain is below this, which sampling error alone hardly ever
/// causes. It happens when a polynomial that did well in its own fold takes extreme values in the
/// other.
const LEAST_GAIN: f64 = 0.5;

/// Less error from the same runs, with no bias.
///
/// A sparse polynomial chaos g is fitted to each output f. The indices of g are known exactly, so
/// the runs need only estimate how those of f differ from them. With q the statistics of a row, the
/// row contributes
///
/// ```text
/// q(f) + β·(E q(g) − q(g))
/// ```
///
/// The weight β, from 0 to 1, is near 0 where g does not help. Both g and β are *cross-fitted*: the
/// even batches use those fitted to the odd ones, and the other way round. So the estimates are
/// unbiased however poor g is, and their intervals come from the batches as usual.
///
/// Choose it for a smooth model whose runs are slow. It adds no run, but each output costs two
/// fits, each to at most 8,192 runs. The indices of a chaos are those of Sudret (2008),
/// <https://doi.org/10.1016/j.ress.2007.04.002>.
///
/// - As a last resort, a chaos that more than doubles the standard errors is withdrawn.
/// - A corrected sum of squares can be negative. Exact zeros stay exact.
/// - With [`Sampler::SobolSingle`](crate::Sampler::SobolSingle) the two folds are not independent,
///   and the estimates may be biased.
///
/// ```
/// use gsa_stats::{Distribution, FnModel, Index, Input, Inputs, Options, Plan, design::Radial};
///
/// let unit = Distribution::uniform(0.0, 1.0)?;
/// let inputs = Inputs::new(["a", "b"].map(|name| Input::new(name, unit.clone())))?;
/// let plan = Plan::new(inputs, Radial::new(2)?, &Options::default())?;
/// let analysis = plan.run_with_control_variate(&FnModel::new(2, |x| x[0] * x[1]))?;
///
/// let estimates = analysis.output(0)?;
/// assert!((estimates.values(Index::FirstOrder)?[0] - 3.0 / 7.0).abs() < 1e-12);
/// assert!(estimates.benefit().is_some_and(|benefit| benefit.gain > 1e6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ControlVariate {
    families: Families,
    points: Arc<Points>,
}

impl ControlVariate {
    /// For the runs of a `plan`.
    ///
    /// # Errors
    ///
    /// If any inputs are correlated, be it inside a group.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        check_independence(plan.inputs(), "control_variate")?;
        let points = Arc::new(Points::Planned(Box::new(plan.clone())));
        Ok(Self { families: Families::new(plan.inputs()), points })
    }

    /// For runs made elsewhere, whose `points` come as one column for each input. They must have
    /// been drawn from the distributions of `inputs`, or else the estimates are biased.
    ///
    /// # Errors
    ///
    /// If any inputs are correlated, or the columns do not fit them.
    pub fn at_points(inputs: &Inputs, points: Vec<Vec<f64>>) -> Result<Self, Error> {
        check_independence(inputs, "control_variate")?;
        check_columns(inputs, &points)?;
        let points = Arc::new(Points::Given(Dataset::new(points, Vec::new())?));
        Ok(Self { families: Families::new(inputs), points })
    }

    /// Checks, before any run or allocation, that an analysis of so many outputs can have this.
    ///
    /// # Errors
    ///
    /// If the design cannot, there are too few rows or batches to fit and validate in two folds, the
    /// memory limit would be passed, or given points are plainly not from the inputs' distributions.
    pub fn check(&self, schedule: &Schedule, output_count: usize) -> Result<(), Error> {
        let (design, options) = (schedule.design(), schedule.options());
        let (name, fewest) = (design.name(), 2 * FEWEST_ROWS);
        let sums = (2 * schedule.batch_count() + 2) as f64 * design.statistic_count() as f64;
        let held = self.training_rows(schedule, output_count).min(options.n) as f64
            * design.runs_per_row() as f64;
        let bytes = 8.0 * output_count as f64 * (sums + 2.0 * held);
        let has_expectation = design.expected_row(&Decomposition::new(0.0, [])).is_some();
        let problem = if design.continues_rows() || !has_expectation {
            format!(
                "does not work with `{name}`; use `full`, `pairs`, `saltelli`, `radial` or `permutation`"
            )
        } else if design.factor_count() != self.families.inputs().factor_count() {
            "was made for other inputs than the analysis has".into()
        } else if options.n < fewest as u64 || schedule.batch_count() < 4 {
            format!(
                "fits one half of the batches at a time, and needs at least {fewest} rows in 4 batches"
            )
        } else if bytes > options.max_memory as f64 {
            format!(
                "needs {:.3} GB for its sums and the rows of its fit, which is over `max_memory`; raise \
                 that, take a cheaper design, group some inputs, or analyse fewer outputs",
                bytes / 1e9
            )
        } else if let Points::Given(dataset) = &*self.points {
            return dataset.check_marginals(self.families.inputs(), design.runs_per_row());
        } else {
            return Ok(());
        };
        Err(Error::option("control_variate", problem))
    }
}

impl CorrectionFitter for ControlVariate {
    fn check_rows(&self, schedule: &Schedule, rows: u64) -> Result<(), Error> {
        if self.points.run_count() < schedule.run_count(rows) {
            return Err(Error::option("control_variate", format!("lacks points for {rows} rows")));
        }
        Ok(())
    }

    fn training_rows(&self, schedule: &Schedule, output_count: usize) -> u64 {
        let rows = HELD_VALUES / schedule.design().runs_per_row() / output_count.max(1);
        rows.clamp(4 * FEWEST_ROWS, MAX_FITTED_ROWS) as u64
    }

    fn fit(&self, schedule: &Schedule, rows: &[RowOutputs<'_>]) -> Option<Arc<dyn Correction>> {
        let reference = rows.first()?.outputs[0];
        let extent = rows.iter().filter_map(|row| Extent::of(row.outputs)).reduce(Extent::with);
        let extent = extent.filter(|extent| extent.low < extent.high)?;
        let units = Units::new(reference, extent);
        let rounding = units.rounding_variance(extent.magnitude());

        let fit_fold = |parity: usize| {
            let converted = |row: &RowOutputs<'_>| {
                let mut outputs = row.outputs.to_vec();
                units.convert(&mut outputs);
                TrainingRow { number: row.number, batch: row.batch, outputs }
            };
            let rows = rows.iter().filter(|row| row.batch % 2 == parity).map(converted).collect();
            Fold { schedule, points: &self.points, families: &self.families, rows, rounding }.fit()
        };
        let (even, odd) = rayon::join(|| fit_fold(0), || fit_fold(1));
        Some(Arc::new(CrossFitted { points: self.points.clone(), units, folds: [even?, odd?] }))
    }

    fn is_harmful(&self, analysis: &Analysis, output: usize) -> bool {
        benefit::gain(analysis, &analysis.accumulators[output]) < LEAST_GAIN
    }
}

impl Plan {
    /// Like [`run`](Self::run), with a [`ControlVariate`].
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), [`ControlVariate::new`] and [`ControlVariate::check`].
    pub fn run_with_control_variate(&self, model: &dyn Model) -> Result<Analysis, Error> {
        let mut analysis = Analysis::new(self.schedule().clone(), model.output_count())?
            .with_control_variate(ControlVariate::new(self)?)?;
        analysis.extend(&mut Evaluator::new(self, model)?, self.schedule().options().n, |_| {})?;
        Ok(analysis)
    }
}

impl Analysis {
    /// Uses a control variate for every output. It is fitted once, to at most 4,096 of the rows that
    /// the first call of [`extend`](Self::extend) asks for.
    ///
    /// # Errors
    ///
    /// If there are rows already, or as for [`ControlVariate::check`].
    pub fn with_control_variate(mut self, variate: ControlVariate) -> Result<Self, Error> {
        if self.rows() > 0 {
            return Err(Error::option("control_variate", "must be set before the first row"));
        }
        variate.check(self.schedule(), self.output_count())?;
        self.fitter = Some(Arc::new(variate));
        Ok(self)
    }
}
