//! The Hilbert–Schmidt independence criterion, from low-rank factors of the kernels.
//!
//! A Gaussian kernel matrix on one variable is K ≈ ΦΦᵀ for about ten columns Φ. With those centred,
//! and Ψ likewise for the output, HSIC is the squared norm of ΦᵀΨ/n. So no n × n matrix is formed
//! (Bach & Jordan 2002, *Kernel independent component analysis*, JMLR 3).

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use gsa_stats::Estimate;
use rayon::prelude::*;

use super::resampling::{Resampling, is_as_large};
use super::{Column, standardised};

/// The largest error of any entry of a kernel matrix.
const TOLERANCE: f64 = 1e-7;
/// Only an output with dozens of far outliers, or as many categories, needs more.
const MAX_RANK: usize = 64;
/// Permutations stop once so many have passed the observed value, as the p-value is then plainly
/// large. It stays exact (Besag & Clifford 1991, <https://doi.org/10.1093/biomet/78.2.301>).
const ENOUGH_LARGER: usize = 50;

pub(super) fn measure(
    columns: &[Column<'_>],
    outputs: &[f64],
    resampling: &Resampling,
) -> Vec<(Estimate, f64)> {
    let y = Features::new(Column { values: outputs, has_categories: false });
    let measure = |&column| {
        let x = Features::new(column);
        (estimate(&x, &y, resampling), p_value(&x, &y, resampling))
    };
    columns.par_iter().map(measure).collect()
}

/// The centred factor of a kernel matrix, with a column for each run.
struct Features {
    matrix: Mat<f64>,
    /// The squared length of each column.
    diagonal: Vec<f64>,
}

impl Features {
    /// By Cholesky's method with pivoting. The bandwidth is the standard deviation.
    fn new(Column { values, has_categories }: Column<'_>) -> Self {
        let (x, runs) = (standardised(values), values.len());
        let kernel = |a: f64, b: f64| match has_categories {
            true => f64::from(a == b),
            false => (-0.5 * (a - b).powi(2)).exp(),
        };
        let (mut factors, mut residuals) = (Vec::<Vec<f64>>::new(), vec![1.0_f64; runs]);
        while factors.len() < MAX_RANK {
            let pivot = (0..runs).max_by(|&a, &b| residuals[a].total_cmp(&residuals[b]));
            let Some(pivot) = pivot.filter(|&pivot| residuals[pivot] > TOLERANCE) else { break };
            let mut factor = Vec::from_iter(x.iter().map(|&value| kernel(value, x[pivot])));
            for earlier in &factors {
                factor.iter_mut().zip(earlier).for_each(|(new, old)| *new -= earlier[pivot] * old);
            }
            let length = residuals[pivot].sqrt();
            for (entry, residual) in factor.iter_mut().zip(&mut residuals) {
                *entry /= length;
                *residual -= *entry * *entry;
            }
            factors.push(factor);
        }
        let means = Vec::from_iter(factors.iter().map(|f| f.iter().sum::<f64>() / runs as f64));
        let matrix = Mat::from_fn(factors.len(), runs, |k, run| factors[k][run] - means[k]);
        let diagonal = (0..runs).map(|run| dot(matrix.col_as_slice(run), matrix.col_as_slice(run)));
        Self { diagonal: diagonal.collect(), matrix }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut result, Accum::Replace, left, right, 1.0, Par::Seq);
    result
}

/// The unbiased estimate of Song et al. (2012, JMLR 13), written for centred factors, and ΦᵀΨ.
fn criterion(x: &Features, y: &Features) -> (f64, Mat<f64>) {
    let (n, cross) = (x.diagonal.len() as f64, product(x.matrix.as_ref(), y.matrix.transpose()));
    let norm: f64 =
        (0..cross.ncols()).map(|k| dot(cross.col_as_slice(k), cross.col_as_slice(k))).sum();
    let traces = x.diagonal.iter().sum::<f64>() * y.diagonal.iter().sum::<f64>();
    let own_terms =
        n / (n - 2.0) * dot(&x.diagonal, &y.diagonal) - traces / ((n - 1.0) * (n - 2.0));
    ((norm - own_terms) / (n * (n - 3.0)), cross)
}

/// HSIC(x, y) over the root of HSIC(x, x)·HSIC(y, y), with its error by the delta method.
fn estimate(x: &Features, y: &Features, resampling: &Resampling) -> Estimate {
    let n = x.diagonal.len() as f64;
    // Each criterion, and each run's mean product with all runs, which is half of its influence.
    let [(xy, of_xy), (xx, of_xx), (yy, of_yy)] = [(x, y), (x, x), (y, y)].map(|(a, b)| {
        let (value, cross) = criterion(a, b);
        let projected = product(cross.as_ref(), b.matrix.as_ref());
        let part = |run| dot(a.matrix.col_as_slice(run), projected.col_as_slice(run)) / n;
        (value, Vec::from_iter((0..a.diagonal.len()).map(part)))
    });
    // A variable that differs in one run alone has no unbiased estimate of its own spread.
    if xx.min(yy) < TOLERANCE * TOLERANCE {
        return Estimate::new(0.0, 0.5, 0.0, 1.0);
    }
    let (unit, value) = ((xx * yy).sqrt(), xy / (xx * yy).sqrt());
    let influence =
        |run: usize| 2.0 * of_xy[run] / unit - value * (of_xx[run] / xx + of_yy[run] / yy);
    let mean = (0..of_xy.len()).map(influence).sum::<f64>() / n;
    let se = (0..of_xy.len()).map(|run| (influence(run) - mean).powi(2)).sum::<f64>().sqrt() / n;
    // Like any squared norm it is skewed, so the upper end is taken on the scale of its root.
    let reach = resampling.critical() * se;
    let skew = reach * (reach / (4.0 * value.max(0.0))).min(1.0);
    resampling.estimate(value, se, [value, value + skew])
}

fn p_value(x: &Features, y: &Features, resampling: &Resampling) -> f64 {
    let (observed, runs) = (criterion(x, y).0, x.diagonal.len());
    let mut shuffled = Features { matrix: x.matrix.clone(), diagonal: x.diagonal.clone() };
    let mut larger = 0;
    for number in 0..resampling.permutations {
        for (run, other) in resampling.permutation(number, runs).into_iter().enumerate() {
            let own = shuffled.matrix.col_as_slice_mut(run);
            own.copy_from_slice(x.matrix.col_as_slice(other as usize));
            shuffled.diagonal[run] = x.diagonal[other as usize];
        }
        larger += usize::from(is_as_large(criterion(&shuffled, y).0, observed));
        if larger == ENOUGH_LARGER {
            return larger as f64 / (number + 1) as f64;
        }
    }
    (larger + 1) as f64 / (resampling.permutations + 1) as f64
}
