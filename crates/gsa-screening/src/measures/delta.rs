//! Borgonovo's δ, from kernel estimates of the output's density in each class of an input.
//!
//! δ is the same for any monotone transform of the output, so this takes the one that is easiest to
//! smooth: its ranks, whose density is 1. Then δ = ½·Σ p_m·∫|f_m − 1| over the classes m, of shares
//! p_m. The ranks are counted in bins, so a resample costs one pass over the runs.

use gsa_stats::Estimate;
use rayon::prelude::*;

use super::Column;
use super::classes::{Resampled, Run, Sorted};
use super::resampling::Resampling;

const BINS: usize = 128;
const MAX_CLASSES: usize = 48;
/// The bandwidth is this times a class's standard deviation, over the fifth root of its size. That is
/// about half of Silverman's, since noise can be allowed for afterwards and lost detail cannot.
const BANDWIDTH: f64 = 0.5;
/// The interval allows for so many times what finer classes and kernels add. The value is empirical.
const BLUR: f64 = 3.0;

pub(super) fn measure(
    columns: &[Column<'_>],
    sorted: &Sorted,
    resampling: &Resampling,
) -> Vec<(Estimate, f64)> {
    let bins = Bins::new(sorted);
    let classes = ((sorted.levels.len() as f64).cbrt().round() as usize).clamp(2, MAX_CLASSES);
    let usual = sorted.resample(columns, classes, resampling, |runs| bins.delta(runs, BANDWIDTH));
    // Classes and kernels blur a sharp density. What finer ones add tells by about how much.
    let few =
        Resampling { halves: 0, permutations: resampling.permutations.min(30), ..*resampling };
    let fine =
        sorted.resample(columns, 2 * classes, &few, |runs| bins.delta(runs, BANDWIDTH / 2.0));
    let estimate = |(usual, fine): (Resampled, Resampled)| {
        let value = above_floor(&usual);
        let blur = (above_floor(&fine) - value).max(0.0);
        let ends = [usual.value - usual.floor, usual.value.max(value + BLUR * blur)];
        (resampling.estimate(value, usual.se, ends), usual.p_value)
    };
    usual.into_par_iter().zip(fine).map(estimate).collect()
}

/// The mean of |signal + noise| is about the hypotenuse of the two parts' own.
fn above_floor(Resampled { value, floor, .. }: &Resampled) -> f64 {
    (value * value - floor * floor).max(0.0).sqrt()
}

/// Where each level of the output is counted.
struct Bins {
    /// A level that fills a bin by itself is an *atom*, such as an output of exactly 0. It has no
    /// density, and gets a bin of its own after the others.
    of_level: Vec<u16>,
    count: usize,
}

impl Bins {
    fn new(sorted: &Sorted) -> Self {
        let sizes = || sorted.levels.chunk_by(|a, b| a == b).map(<[_]>::len);
        let is_atom = |size: usize| size >= 8 && size * BINS >= 4 * sorted.levels.len();
        let spread: usize = sizes().filter(|&size| !is_atom(size)).sum();
        let (mut below, mut count) = (0, BINS);
        let bin = |size: usize| {
            if is_atom(size) {
                count += 1;
                return count as u16 - 1;
            }
            below += size;
            ((2 * below - size) * BINS / (2 * spread)) as u16
        };
        let of_level = sizes().map(bin).collect();
        Self { of_level, count }
    }

    fn delta(&self, runs: &[Run], bandwidth: f64) -> f64 {
        let classes = runs.iter().map(|run| run.class as usize + 1).max().unwrap_or(0);
        let (mut counts, mut all) = (vec![0.0; classes * self.count], vec![0.0; self.count]);
        for run in runs {
            let bin = usize::from(self.of_level[run.level as usize]);
            counts[run.class as usize * self.count + bin] += 1.0;
            all[bin] += 1.0;
        }
        let area = |own: &[f64]| {
            let share = own.iter().sum::<f64>() / runs.len() as f64;
            let mut gaps = own.iter().zip(&all).map(|(own, all)| own - share * all);
            let spread: [f64; BINS] = std::array::from_fn(|_| gaps.next().unwrap_or(0.0));
            let smooth = smoothed(&spread, bandwidth * scale(&own[..BINS]));
            smooth.into_iter().chain(gaps).map(f64::abs).sum::<f64>()
        };
        counts.chunks(self.count).map(area).sum::<f64>() / (2 * runs.len()) as f64
    }
}

/// The standard deviation in bins of the runs with these `counts`, over the fifth root of their number.
fn scale(counts: &[f64]) -> f64 {
    let moment =
        |power| counts.iter().zip(0..).map(|(n, bin)| n * f64::from(bin).powi(power)).sum();
    let [size, sum, squares]: [f64; 3] = [0, 1, 2].map(moment);
    // One run shows no spread, so it is taken for that of a uniform distribution.
    let variance = if size < 2.0 {
        (BINS * BINS) as f64 / 12.0
    } else {
        (squares - sum * sum / size) / (size - 1.0)
    };
    variance.max(0.0).sqrt() / size.max(1.0).powf(0.2)
}

/// The convolution with a Gaussian of this `width`, mirrored at both ends so that no mass is lost.
fn smoothed(values: &[f64; BINS], width: f64) -> [f64; BINS] {
    let reach = ((3.0 * width).ceil() as usize).min(BINS);
    let mut padded = [0.0; 3 * BINS];
    for (bin, &value) in values.iter().enumerate() {
        [padded[BINS - 1 - bin], padded[BINS + bin], padded[3 * BINS - 1 - bin]] = [value; 3];
    }
    let (mut sums, mut total) = (*values, 1.0);
    for offset in 1..=reach {
        let weight = (-0.5 * (offset as f64 / width).powi(2)).exp();
        let sides = padded[BINS - offset..].iter().zip(&padded[BINS + offset..]);
        sums.iter_mut().zip(sides).for_each(|(sum, (left, right))| *sum += weight * (left + right));
        total += 2.0 * weight;
    }
    sums.map(|sum| sum / total)
}
