//! The control variate, as an analysis meets it.

use std::sync::Arc;

use gsa_core::{Decomposition, Design, Model};
use rayon::prelude::*;

use super::check_independence;
use super::control::Control;
use super::fit::Families;
use super::halves::{FEWEST_ROWS, Lesson, Seen};
use super::points::Points;
use crate::analysis::tally::{Extent, Units};
use crate::dataset::check_columns;
use crate::{Analysis, Dataset, Error, Evaluator, Inputs, Plan, Schedule};

const MAX_FITTED_ROWS: usize = 4096;
/// The outputs that are held for the fit, unless they make too few rows.
const HELD_VALUES: usize = 1 << 24;

/// Far less error from the same runs, with no bias.
///
/// A sparse polynomial chaos g is fitted to each output. Its indices are known exactly, so the runs
/// need only estimate how the model's differ from them. The even batches use the chaos of the odd
/// ones, and the other way round. The estimates are therefore unbiased however poor g is, and their
/// intervals come from the same batches. Where g does not help, they fall back to the plain ones.
///
/// As a last resort, a chaos that more than doubles the standard errors is withdrawn.
///
/// Sums of squares can be negative, so all intervals are symmetric. Exact zeros stay exact.
/// With [`Sampler::SobolSingle`](crate::Sampler::SobolSingle) the halves are not independent, and
/// unbiasedness is not guaranteed.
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
    /// If the design cannot, there are too few rows or batches to fit and validate in halves, the
    /// memory limit would be passed, or given points are plainly not from the inputs' distributions.
    pub fn check(&self, schedule: &Schedule, output_count: usize) -> Result<(), Error> {
        let (design, options) = (schedule.design(), schedule.options());
        let (name, fewest) = (design.name(), 2 * FEWEST_ROWS);
        let sums = (2 * schedule.batch_count() + 2) as f64 * design.statistic_count() as f64;
        let held =
            rows_held(design, output_count).min(options.n) as f64 * design.runs_per_row() as f64;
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

    /// Fits both halves to one output of the first rows. `kept` holds the number and batch of those
    /// without a failed run.
    fn fit(&self, schedule: &Schedule, outputs: &[f64], kept: &[(u64, usize)]) -> Option<Control> {
        let per_row = schedule.design().runs_per_row();
        let of_row = |row: u64| &outputs[row as usize * per_row..][..per_row];
        // The tally will take its units from the same rows.
        let reference = of_row(kept.first()?.0)[0];
        let spread = |&(row, _): &(u64, usize)| {
            let Extent { low, high } = Extent::of(of_row(row))?;
            Some(Extent { low: low.min(reference), high: high.max(reference) })
        };
        let spreads: Vec<Extent> = kept.iter().filter_map(spread).collect();
        let units = Units::new(reference, *spreads.iter().find(|extent| extent.low < extent.high)?);
        let magnitude = spreads.iter().map(|extent| extent.magnitude()).fold(0.0, f64::max);
        let rounding = (4.0 * f64::EPSILON * magnitude * units.scale).powi(2);

        let learn = |parity: usize| {
            let seen = |&(number, batch): &(u64, usize)| {
                let mut outputs = of_row(number).to_vec();
                units.convert(&mut outputs);
                Seen { number, batch, outputs }
            };
            let rows = kept.iter().filter(|(_, batch)| batch % 2 == parity).map(seen).collect();
            Lesson { schedule, points: &self.points, families: &self.families, rows, rounding }
                .learn()
        };
        let (even, odd) = rayon::join(|| learn(0), || learn(1));
        Some(Control { points: self.points.clone(), units, halves: [even?, odd?] })
    }
}

fn rows_held(design: &dyn Design, output_count: usize) -> u64 {
    let rows = HELD_VALUES / design.runs_per_row() / output_count.max(1);
    rows.clamp(4 * FEWEST_ROWS, MAX_FITTED_ROWS) as u64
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
        self.unfitted = Some(variate);
        Ok(self)
    }

    /// On the way to so many `rows`, those that a control variate must see before any is summed, if
    /// one waits.
    pub(crate) fn rows_to_fit(&self, rows: u64) -> Result<Option<u64>, Error> {
        let fitted = self.tallies.iter().filter_map(|tally| Some(&tally.control.as_ref()?.points));
        let points = fitted.chain(self.unfitted.iter().map(|variate| &variate.points)).next();
        if points.is_some_and(|points| points.run_count() < self.schedule().run_count(rows)) {
            return Err(Error::option("control_variate", format!("lacks points for {rows} rows")));
        }
        let held = rows_held(self.schedule().design(), self.output_count());
        Ok(self.unfitted.as_ref().map(|_| rows.min(held)))
    }

    /// Fits a waiting control variate to the first rows, whose outputs are `wave`.
    pub(crate) fn fit_control_variate(&mut self, wave: &[Vec<f64>]) {
        let Some(variate) = self.unfitted.take() else { return };
        let schedule = self.schedule().clone();
        let per_row = schedule.design().runs_per_row();
        let is_kept = |&(row, _): &(u64, usize)| {
            wave.iter().flat_map(|y| &y[row as usize * per_row..][..per_row]).all(|y| y.is_finite())
        };
        let batches = schedule.batches_of(0..(wave[0].len() / per_row) as u64);
        let kept: Vec<_> = (0..).zip(batches).filter(is_kept).collect();
        self.tallies.par_iter_mut().zip(wave).for_each(|(tally, outputs)| {
            tally.control = variate.fit(&schedule, outputs, &kept);
            for half in
                tally.control.iter().flat_map(|c| &c.halves).filter(|half| half.weight > 0.0)
            {
                tally.corrections.resize(tally.sums.len(), 0.0);
                tally.slack = tally.slack.max(half.weight * half.chaos.slack());
            }
        });
    }
}
