//! How much of a model could hide where no run lies.
//!
//! Held-out runs vouch only for places like their own. On a grid, in clusters, or along correlated
//! columns, a fit can be perfect and its indices wrong, and its own kernel is no judge: it has
//! learnt to be sure. So a fixed *reference* process, which never sees the outputs, is conditioned
//! on the runs. If it is less sure at fresh draws of the inputs than at held-out runs, the excess
//! is variance that no run speaks for. For a fair sample there is none.

use faer::Mat;

use crate::algebra::{Cholesky, dot, mean};
use crate::aliases;
use crate::domain::Domain;
use crate::folds::{FOLDS, Folds};
use crate::gaps::Gap;
use crate::runs::Runs;

const MAX_RUNS: usize = 320;
const DRAWS: usize = 32 * FOLDS;
/// The reference's length, in uniform scores.
const LENGTH: f64 = 0.5;
const NUGGET: f64 = 1e-6;
/// The excess is what a typical model hides. One model can hide more.
const CAUTION: f64 = 2.0;
/// A fair sample is taken for an unfair one with a chance of about e to the minus this.
const LOG_ODDS: f64 = 12.0;
/// The most inputs of the reference, and the most that are looked at alone for their gaps.
const MAX_INPUTS: usize = 16;
const MAX_GAPS: usize = 8;
/// The part of the reference that is spread evenly, since an input may only seem idle.
const EVEN_PART: f64 = 0.1;

/// The share of the variance that may hide from these runs. `total` gives a factor's total share.
pub(crate) fn share(
    domain: &Domain,
    (runs, folds): (&Runs, &Folds),
    gaps: &[Gap],
    total: impl Fn(usize) -> f64,
) -> f64 {
    let count = runs.len().min(MAX_RUNS);
    // The scores of the runs, and then of the draws.
    let scores = |input: usize| -> Vec<f64> {
        let values = runs.points[input][..count].iter().chain(&domain.draws[input][..DRAWS]);
        values.map(|&x| domain.marginals[input].score(x)).collect()
    };
    let columns: Vec<_> = domain.varying().map(|(j, factor)| (total(factor), scores(j))).collect();
    // A fit may give all of an effect to one of two columns that move together.
    let weight = |own: &[f64]| {
        let borrowed =
            columns.iter().map(|(total, x)| total * likeness(&x[..count], &own[..count]));
        borrowed.fold(0.0, f64::max) + EVEN_PART / columns.len() as f64
    };
    let mut weighted: Vec<_> = columns.iter().map(|(_, x)| (weight(x), &x[..])).collect();
    weighted.sort_by(|a, b| b.0.total_cmp(&a.0));
    weighted.truncate(MAX_INPUTS);

    let mut gapped: Vec<usize> = gaps.iter().take(MAX_GAPS).map(|gap| gap.input).collect();
    gapped.sort_unstable();
    gapped.dedup();
    let alone = |input: usize| {
        // Nothing says that a missed level is like its neighbours.
        if domain.marginals[input].is_discrete {
            return gaps.iter().filter(|gap| gap.input == input).map(|gap| gap.probability).sum();
        }
        excess(&[(1.0, &scores(input))], folds, true)
    };
    let jointly = excess(&weighted, folds, !gaps.is_empty());
    // Correlated inputs are as aliased in their own distribution as in the runs.
    let aliased = if domain.inputs.has_correlation() {
        0.0
    } else {
        let of_runs = columns.iter().map(|(total, x)| (*total, &x[..count]));
        aliases::share(of_runs.collect(), folds.cluster_count.min(count))
    };
    gapped.into_iter().map(alone).fold(jointly.max(aliased), f64::max).min(1.0)
}

/// The reference's Matérn 5/2 correlation at a `distance` in scores.
fn correlation(distance: f64) -> f64 {
    let r = 5f64.sqrt() * distance.abs() / LENGTH;
    (1.0 + r + r * r / 3.0) * (-r).exp()
}

/// The squared correlation of two columns; 0 if one is constant.
fn likeness(a: &[f64], b: &[f64]) -> f64 {
    let covariance = |a: &[f64], b: &[f64]| dot(a, b) / a.len() as f64 - mean(a) * mean(b);
    let product = covariance(a, a) * covariance(b, b);
    if product > 1e-20 { (covariance(a, b).powi(2) / product).min(1.0) } else { 0.0 }
}

/// The reference's mean variance at the draws less that at held-out runs, as a share of its
/// variance over the inputs; 0 if chance can explain it, unless the runs are known to have gaps.
fn excess(weighted: &[(f64, &[f64])], folds: &Folds, has_gaps: bool) -> f64 {
    let (size, whole) = (weighted[0].1.len(), weighted.iter().map(|(w, _)| w).sum::<f64>());
    // Main effects and pairs, in equal parts. The diagonal is 1.
    let covariance = |i: usize, j: usize| {
        let parts = weighted.iter().map(|(w, u)| w * correlation(u[i] - u[j]));
        let additive = parts.sum::<f64>() / whole;
        additive * (1.0 + additive) / 2.0
    };
    let lower = Mat::from_fn(size, size, |i, j| if i >= j { covariance(i, j) } else { 0.0 });
    let part = |lines: &[usize], columns: &[usize]| {
        let entry = |i: usize, j: usize| lower[(i.max(j), i.min(j))];
        Mat::from_fn(lines.len(), columns.len(), |i, j| entry(lines[i], columns[j]))
    };

    let draws = Vec::from_iter(size - DRAWS..size);
    let (mut at_draws, mut at_runs) = (Vec::new(), Vec::new());
    for (fold, draws) in draws.chunks(DRAWS / FOLDS).enumerate() {
        let (training, held_out) = folds.split(fold, size - DRAWS);
        let Some(cholesky) = Cholesky::new(part(&training, &training), NUGGET) else { return 1.0 };
        let mut known = part(&training, &[draws, &held_out].concat());
        cholesky.forward(known.as_mut());
        let mut variances = known.col_iter().map(|known| 1.0 - known.squared_norm_l2());
        at_draws.extend(variances.by_ref().take(draws.len()));
        at_runs.extend(variances);
    }
    let excess = mean(&at_draws) - mean(&at_runs);
    let over_inputs = 1.0 - part(&draws, &draws).sum() / (DRAWS * DRAWS) as f64;
    let is_real = has_gaps || are_larger(&at_draws, &at_runs, folds.cluster_count);
    if is_real && excess > NUGGET { CAUTION * excess / over_inputs } else { 0.0 }
}

/// Whether the variances at the draws are larger than chance can make them, beside those at runs
/// from so many `clusters`. A hole in the runs raises a few of them far, and a poor design all.
fn are_larger(at_draws: &[f64], at_runs: &[f64], clusters: usize) -> bool {
    let (draws, runs) = (at_draws.len() as f64, at_runs.len().min(clusters) as f64);
    let rank = |draw: &f64| at_runs.iter().filter(|&run| run < draw).count() as f64;
    let ranks = Vec::from_iter(at_draws.iter().map(|draw| rank(draw) / at_runs.len() as f64));
    // The k largest of all are draws with a chance of about (draws / (draws + runs))^k.
    let above_all = ranks.iter().filter(|&&rank| rank == 1.0).count() as f64;
    // Mann and Whitney's statistic, in standard errors.
    let z = (mean(&ranks) - 0.5) * (12.0 * draws * runs / (draws + runs + 1.0)).sqrt();
    (above_all * (runs / draws).ln_1p()).max(z * z.abs() / 2.0) > LOG_ODDS
}
