//! The members that predict held-out runs best, in a weighted mean.

use std::ops::Range;

use faer::Mat;
use gsa_stats::Error;
use rayon::prelude::*;

use crate::algebra::{columns, dot};
use crate::basis::Bases;
use crate::fit::{Fit, Structure};
use crate::folds::{FOLDS, Folds};
use crate::members::{self, Kind, Members, Role};
use crate::process::MAX_CENTRES;
use crate::progress::Progress;
use crate::runs::{Points, Runs};

/// The number of the fit to all runs. It follows those of the folds.
pub(crate) const WHOLE: usize = FOLDS;
/// The runs by which members are tuned and chosen. The others only sharpen the coefficients.
const PILOT_RUNS: usize = MAX_CENTRES;
/// A member's weight falls with this power of its held-out error.
const SHARPNESS: i32 = 3;
/// A member that is lighter, beside the best, is not worth the cost of its indices.
const LEAST_WEIGHT: f64 = 0.1;
/// A fit has broken down if its own squared error is this many times its held-out one.
const BROKEN: f64 = 4.0;
/// Mean squared errors below this count as equal, since no share shows the difference.
const LEAST_ERROR: f64 = 1e-12;

/// Some members, each tuned anew without each fold, and then to all runs.
///
/// Leave-one-out residuals would be cheaper. But they come from a kernel that has seen the run,
/// and so are far too small.
#[derive(Clone, Debug)]
pub(crate) struct Candidates(Vec<(Kind, Vec<Structure>)>);

impl Candidates {
    /// The members that suit one `output`. Reports this `part` of the work.
    pub(crate) fn tune(
        bases: &Bases,
        (runs, folds): (&Runs, &Folds),
        output: usize,
        progress: &Progress<'_>,
        part: f64,
    ) -> Result<Self, Error> {
        let tune = |fold: usize, kept: Option<&Members>| {
            let training = runs.select(&folds.split(fold, runs.len().min(PILOT_RUNS)).0, &[output]);
            members::tune(
                bases,
                &training.without_copies(),
                kept,
                progress,
                part / (FOLDS + 1) as f64,
            )
        };
        let whole = tune(WHOLE, None)?;
        let of_folds = (0..FOLDS).into_par_iter().map(|fold| tune(fold, Some(&whole)));
        let of_folds: Vec<Members> = of_folds.collect::<Result<_, _>>()?;
        let member = |role: &Role| {
            let structures = of_folds.iter().chain([&whole]).map(|all| all.get(role).cloned());
            Some((role.kind(), structures.collect::<Option<_>>()?))
        };
        let all = Self(whole.keys().filter_map(member).collect());
        if runs.len() <= PILOT_RUNS {
            return Ok(all);
        }
        // A fit to many runs is dear, so only the members that count in a trial get one.
        let trial = all.trial((runs, folds), &[output], progress)?;
        let counts = |number: &usize| trial.members.iter().any(|member| member.number == *number);
        Ok(Self((0..all.0.len()).filter(counts).map(|number| all.0[number].clone()).collect()))
    }

    /// The blend for some `outputs`, from the leading runs alone.
    pub(crate) fn trial(
        &self,
        (runs, folds): (&Runs, &Folds),
        outputs: &[usize],
        progress: &Progress<'_>,
    ) -> Result<Blend, Error> {
        let pilot = Vec::from_iter(0..runs.len().min(PILOT_RUNS));
        self.blend((&runs.select(&pilot, outputs), folds), progress, 0.0)
    }

    /// The blend for all outputs of the `runs`. Reports this `part` of the work.
    pub(crate) fn blend(
        &self,
        (runs, folds): (&Runs, &Folds),
        progress: &Progress<'_>,
        part: f64,
    ) -> Result<Blend, Error> {
        let proceed = || progress.advance(part / (self.0.len() * (FOLDS + 1)) as f64).ok();
        let fit = |(number, (kind, structures)): (usize, &(Kind, Vec<Structure>))| {
            Member::fit(number, *kind, structures, (runs, folds), proceed)
        };
        let mut fitted: Vec<_> = self.0.iter().enumerate().filter_map(fit).collect();
        progress.check()?;
        if fitted.is_empty() {
            let constant = vec![Structure::Chaos(<_>::default()); FOLDS + 1];
            fitted.extend(Member::fit(0, Kind::Chaos, &constant, (runs, folds), || Some(())));
        }
        let mut residuals = Mat::zeros(runs.len(), runs.outputs.ncols());
        for output in 0..residuals.ncols() {
            let own: Vec<&[f64]> = fitted.iter().map(|(_, all)| all.col_as_slice(output)).collect();
            let weights =
                weigh(fitted.iter().map(|(member, _)| member.kind).zip(own.iter().copied()));
            for (own, weight) in own.iter().zip(&weights) {
                let sums = residuals.col_as_slice_mut(output).iter_mut();
                sums.zip(*own).for_each(|(sum, residual)| *sum += weight * residual);
            }
            fitted.iter_mut().zip(weights).for_each(|((member, _), w)| member.weights.push(w));
        }
        let members = fitted.into_iter().map(|(member, _)| member);
        let members = members.filter(|member| member.weights.iter().any(|&weight| weight > 0.0));
        Ok(Blend { members: members.collect(), residuals })
    }
}

/// The members' weights, from their kinds and held-out residuals.
fn weigh<'a>(members: impl Iterator<Item = (Kind, &'a [f64])>) -> Vec<f64> {
    // Among fits that are all exact, the chaos is the simplest.
    let floor = |kind: Kind| if kind == Kind::Chaos { LEAST_ERROR / 100.0 } else { LEAST_ERROR };
    let errors = Vec::from_iter(members.map(|(kind, r)| dot(r, r) / r.len() as f64 + floor(kind)));
    let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
    let merit = |error: &f64| (least / error).powi(SHARPNESS);
    let kept = |merit: f64| if merit < LEAST_WEIGHT { 0.0 } else { merit };
    let merits: Vec<f64> = errors.iter().map(merit).map(kept).collect();
    let whole: f64 = merits.iter().sum();
    merits.iter().map(|merit| merit / whole).collect()
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Its place among the candidates.
    number: usize,
    pub(crate) kind: Kind,
    /// The fit without each fold, and then the [`WHOLE`] one.
    pub(crate) fits: Vec<Fit>,
    /// Its weight in each output.
    pub(crate) weights: Vec<f64>,
}

impl Member {
    /// A member without weights yet, and its held-out residuals. It asks before each fit whether to
    /// `proceed`.
    fn fit(
        number: usize,
        kind: Kind,
        structures: &[Structure],
        (runs, folds): (&Runs, &Folds),
        proceed: impl Fn() -> Option<()> + Sync,
    ) -> Option<(Self, Mat<f64>)> {
        let outputs = Vec::from_iter(0..runs.outputs.ncols());
        let fit = |(fold, structure): (usize, &Structure)| {
            proceed()?;
            let (training, held_out) = folds.split(fold, runs.len());
            let fit = structure.fit(&runs.select(&training, &outputs))?;
            let unseen = runs.select(&held_out, &[]);
            let predicted = fit.predict(&unseen.points(0..held_out.len()), 0..outputs.len());
            Some((fit, (held_out, predicted)))
        };
        let (fits, predictions): (Vec<_>, Vec<_>) =
            structures.par_iter().enumerate().map(fit).collect::<Option<_>>()?;
        let mut residuals = runs.outputs.clone();
        for (held_out, predicted) in predictions {
            for (output, predicted) in columns(&predicted).enumerate() {
                held_out.iter().zip(predicted).for_each(|(&run, g)| residuals[(run, output)] -= g);
            }
        }
        // The folds vouch for the whole fit only if it is like theirs. One that misses its own runs
        // by far more than they miss unseen ones has broken down, and is judged by those misses.
        let pilot = runs.len().min(PILOT_RUNS);
        let own = fits[WHOLE].predict(&runs.points(0..pilot), 0..outputs.len());
        let own = runs.outputs.get(..pilot, ..) - own;
        for output in outputs {
            let held_out = residuals.get(..pilot, output).squared_norm_l2();
            let least = (BROKEN * held_out).max(LEAST_ERROR * pilot as f64);
            if own.col(output).squared_norm_l2() > least {
                let whole = fits[WHOLE].predict(&runs.points(0..runs.len()), output..output + 1);
                residuals.col_mut(output).copy_from(runs.outputs.col(output) - whole.col(0));
            }
        }
        let member = Self { number, kind, fits, weights: Vec::new() };
        residuals.squared_norm_l2().is_finite().then_some((member, residuals))
    }
}

/// The fits of some outputs that share their members.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    pub(crate) members: Vec<Member>,
    /// For each run and output, the miss of the fit that did not see the run.
    pub(crate) residuals: Mat<f64>,
}

impl Blend {
    pub(crate) fn outputs(&self) -> Range<usize> {
        0..self.residuals.ncols()
    }

    /// The values of some `outputs` by the fit without a `fold`, with one line for each point.
    pub(crate) fn predict(
        &self,
        fold: usize,
        points: &Points<'_>,
        outputs: Range<usize>,
    ) -> Mat<f64> {
        let mut sums = Mat::zeros(points.len(), outputs.len());
        for Member { fits, weights, .. } in &self.members {
            let values = fits[fold].predict(points, outputs.clone());
            for (k, weight) in weights[outputs.clone()].iter().enumerate() {
                let pairs = sums.col_as_slice_mut(k).iter_mut().zip(values.col_as_slice(k));
                pairs.for_each(|(sum, value)| *sum += weight * value);
            }
        }
        sums
    }

    /// For each output, the [`roughness`](Fit::roughness) of the fit to all runs.
    pub(crate) fn roughness(&self, points: &Points<'_>) -> Vec<f64> {
        let mut sums = vec![0.0; self.outputs().len()];
        for Member { fits, weights, .. } in &self.members {
            let parts = fits[WHOLE].roughness(points).into_iter().zip(weights);
            sums.iter_mut().zip(parts).for_each(|(sum, (part, weight))| *sum += weight * part);
        }
        sums
    }

    /// The mean of an `output` by the fit without a `fold`.
    pub(crate) fn mean(&self, fold: usize, output: usize) -> f64 {
        self.members.iter().map(|m| m.weights[output] * m.fits[fold].mean(output)).sum()
    }

    /// The mean square of an `output`'s held-out residuals.
    pub(crate) fn error(&self, output: usize) -> f64 {
        self.residuals.col(output).squared_norm_l2() / self.residuals.nrows() as f64
    }

    /// The kind of member that weighs most in an `output`.
    pub(crate) fn kind(&self, output: usize) -> Kind {
        let heaviest =
            self.members.iter().max_by(|a, b| a.weights[output].total_cmp(&b.weights[output]));
        heaviest.map_or(Kind::Chaos, |member| member.kind)
    }

    /// The weight in an `output` of all members of one `kind`.
    pub(crate) fn weight_of(&self, kind: Kind, output: usize) -> f64 {
        self.members.iter().filter(|m| m.kind == kind).map(|m| m.weights[output]).sum()
    }

    /// The factors that any fit to all runs depends on, in rising order.
    pub(crate) fn factors(&self) -> Vec<usize> {
        let mut factors = Vec::from_iter(self.members.iter().flat_map(|m| m.fits[WHOLE].factors()));
        factors.sort_unstable();
        factors.dedup();
        factors
    }
}
