//! The search for ridges, one after another.

use std::sync::Arc;

use faer::Mat;

use super::Ridges;
use super::function::{Ridge, mix};
use super::gauss_newton::{RidgeSum, Sample, TunedRidge};
use crate::algebra::{Cholesky, dot, eigen, product};
use crate::basis::Basis;
use crate::process::TUNING_RUNS;
use crate::progress::Progress;
use crate::runs::Runs;

const MAX_RIDGES: usize = 3;
/// The gain in log-evidence that earns one more ridge.
const LEAST_GAIN: f64 = 2.0;
/// So many starts get a few steps each, and the best of them gets more.
const STARTS: usize = 4;
const TRIAL_STEPS: usize = 8;
const STEPS: usize = 25;
/// A Fourier series cannot carry a trend on, so a direction must not reach far past the runs.
const MAX_OVERREACH: f64 = 0.02;
/// A mode is kept if it could explain this part of one run's noise.
const LEAST_MODE: f64 = 0.01;
/// The degree of the main effects that are fitted beside the ridges.
const DEGREE: usize = 8;
/// The ridge penalty of the quadratic that suggests directions, over its mean diagonal.
const QUADRATIC_PENALTY: f64 = 0.3;
/// The weight in that quadratic of an input without a main effect, beside the heaviest.
const LEAST_WEIGHT: f64 = 0.05;

/// The highest degree of a ridge's direction, and of its amplitude, in each input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    pub(super) direction: usize,
    pub(super) amplitude: usize,
}

impl Form {
    /// h(w·x). It has few coefficients, so few runs can place a kink or a step.
    pub(crate) const STRAIGHT: Self = Self { direction: 1, amplitude: 0 };
    /// It takes in functions of ratios and of powers, such as physical laws are.
    pub(crate) const CURVED: Self = Self { direction: 5, amplitude: 3 };
}

/// The ridges of this `form` that the first output of the `runs` bears out, if any.
///
/// A fold skips the search and starts along the directions of the `whole` fit. All else starts
/// afresh, with smooth curves and much noise, which lets its own runs move them.
pub(crate) fn pursue(
    form: Form,
    bases: &[Arc<Basis>],
    runs: &Runs,
    whole: Option<&Ridges>,
    progress: &Progress<'_>,
) -> Option<Ridges> {
    let bases: Vec<_> = bases.iter().map(|basis| basis.truncated(DEGREE)).collect();
    let leading = |count: usize| Sample {
        bases: bases.iter().map(|basis| basis.at(&runs.points[basis.input][..count])).collect(),
        outputs: &runs.outputs.col_as_slice(0)[..count],
    };
    let count = runs.len().min(TUNING_RUNS);
    let sample = leading(count);
    let mut best = match whole {
        None => search(form, &sample, progress)?,
        Some(whole) => {
            let mut sum = RidgeSum::additive(&sample);
            for Ridge { direction, .. } in &whole.ridges {
                let place =
                    |basis: &Arc<Basis>| whole.bases.iter().position(|x| x.input == basis.input);
                let start =
                    bases.iter().map(|basis| place(basis).map_or(&[][..], |k| &direction[k]));
                sum.terms.push(TunedRidge::new(form, start, &sample));
            }
            sum.refined(&sample, STEPS, progress)?
        }
    };
    let overreach = |term: &TunedRidge| overreach(&term.ridge, &bases, runs);
    if whole.is_none() && best.terms.iter().any(|term| overreach(term) > MAX_OVERREACH) {
        return None;
    }
    // A process's loss leaves out the half that each run adds to the misfit.
    let loss = best.loss - count as f64 / 2.0;
    if runs.len() > count {
        best = best.refined(&leading(runs.len()), TRIAL_STEPS, progress)?;
    }

    let (mut ridges, mut variances) = (Vec::new(), Vec::new());
    for TunedRidge { mut ridge, of_waves, .. } in best.terms {
        let own = Vec::from_iter(of_waves.variances());
        let counts = |variance: &f64| variance * runs.len() as f64 > LEAST_MODE * best.noise;
        ridge.modes = own.iter().rposition(counts)? / 2 + 1;
        variances.extend(&own[..2 * ridge.modes]);
        ridges.push(ridge);
    }
    variances.extend(best.of_effects.variances());
    Some(Ridges { bases, ridges, variances, noise: best.noise, loss })
}

/// The mean square by which the parts of a `ridge`'s direction pass their extremes in the `runs`.
fn overreach(ridge: &Ridge, bases: &[Arc<Basis>], runs: &Runs) -> f64 {
    let of_input = |(basis, coordinates): (&Arc<Basis>, &Vec<f64>)| {
        let at = |values: &[f64]| mix(&basis.at(values), coordinates);
        let seen = at(&runs.points[basis.input]);
        let [low, high] =
            [f64::min, f64::max].map(|extreme| seen.iter().copied().fold(0.0, extreme));
        let beyond = |t: f64| (t - t.clamp(low, high)).powi(2);
        basis.marginal.expect(at(&basis.marginal.values).into_iter().map(beyond))
    };
    bases.iter().zip(&ridge.direction).map(of_input).sum()
}

/// Adds the best of some starts while that gains evidence.
fn search(form: Form, sample: &Sample<'_>, progress: &Progress<'_>) -> Option<RidgeSum> {
    let mut best = RidgeSum::additive(sample).refined(sample, TRIAL_STEPS, progress)?;
    while best.terms.len() < MAX_RIDGES {
        let try_out = |slopes: &Vec<f64>| {
            let mut next = best.clone();
            next.terms.push(TunedRidge::new(form, slopes.chunks(1), sample));
            next.refined(sample, TRIAL_STEPS, progress)
        };
        let starts = starts(&best, sample)?;
        let tried = starts.iter().take(STARTS).filter_map(try_out);
        let next = tried.min_by(|a, b| a.loss.total_cmp(&b.loss));
        match next.and_then(|next| next.refined(sample, STEPS, progress)) {
            Some(next) if next.loss < best.loss - LEAST_GAIN => best = next,
            _ => break,
        }
    }
    (!best.terms.is_empty()).then_some(best)
}

/// Directions from which one more ridge may be found, the likeliest first.
///
/// The odd part of a ridge shows in the linear slopes. Its even part shows in the principal Hessian
/// directions (Li 1992) of a quadratic fit, in which the inputs with plain main effects weigh most.
fn starts(sum: &RidgeSum, sample: &Sample<'_>) -> Option<Vec<Vec<f64>>> {
    let (fit, d) = (sum.regression(sample)?, sample.bases.len());
    let (runs, line) = (sample.outputs.len(), |j: usize| sample.bases[j].col_as_slice(0));
    let mut effects = &fit.coefficients[sum.terms.iter().map(|x| x.of_waves.len()).sum()..];
    let effects = sample.bases.iter().map(|basis| effects.split_off(..basis.ncols()));
    let effects: Vec<&[f64]> = effects.collect::<Option<_>>()?;
    let slopes: Vec<f64> = effects.iter().map(|effect| effect[0]).collect();

    let size = |j: usize| dot(effects[j], effects[j]).sqrt();
    let largest = (0..d).map(size).fold(f64::MIN_POSITIVE, f64::max);
    let weights: Vec<f64> = (0..d).map(|j| size(j) / largest + LEAST_WEIGHT).collect();
    let plain = Mat::from_fn(runs, d, |run, j| line(j)[run]);
    let weighted = Mat::from_fn(runs, d, |run, j| weights[j] * plain[(run, j)]);
    let inner = product(weighted.as_ref(), plain.transpose());
    let kernel = Mat::from_fn(runs, runs, |i, k| inner[(i, k)].powi(2));
    let penalty = QUADRATIC_PENALTY * kernel.diagonal().column_vector().sum() / runs as f64;

    let is_first = sum.terms.is_empty();
    let curved = |run: usize| {
        let linear = (0..d).map(|j| slopes[j] * plain[(run, j)]).sum::<f64>();
        sample.outputs[run] - linear - fit.coefficients[fit.coefficients.len() - 1]
    };
    let left =
        Mat::from_fn(runs, 1, |run, _| if is_first { curved(run) } else { fit.residuals[run] });
    let alpha = Cholesky::new(kernel, penalty)?.solve(left);
    let pulled = Mat::from_fn(runs, d, |run, j| alpha[(run, 0)] * weighted[(run, j)]);
    let (values, vectors) = eigen(product(pulled.transpose(), weighted.as_ref()).as_ref())?;
    let mut order = Vec::from_iter(0..d);
    order.sort_by(|&a, &b| values[b].abs().total_cmp(&values[a].abs()));
    let principal = order.into_iter().map(|k| vectors.col_as_slice(k).to_vec());
    Some(is_first.then_some(slopes).into_iter().chain(principal).collect())
}
