//! Inputs, points and checks that the tests share.

use gsa_stats::{Distribution, Estimate, Index, Input, Inputs};
use gsa_surrogate::{Estimates, Surrogate};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) type Columns = Vec<Vec<f64>>;

pub(crate) fn unit() -> Distribution {
    Distribution::uniform(0.0, 1.0).unwrap()
}

pub(crate) fn inputs_of(distributions: impl IntoIterator<Item = Distribution>) -> Inputs {
    let input = |(j, distribution)| Input::new(format!("x{j}"), distribution);
    Inputs::new(distributions.into_iter().enumerate().map(input)).unwrap()
}

pub(crate) fn unit_inputs(count: usize) -> Inputs {
    inputs_of(vec![unit(); count])
}

/// Independent draws from each input's distribution.
pub(crate) fn draws(inputs: &Inputs, count: usize, seed: u64) -> Columns {
    let mut rng = Pcg64::seed_from_u64(seed);
    let column = |input: &Input| -> Vec<f64> {
        (0..count).map(|_| input.distribution.quantile(rng.random())).collect()
    };
    inputs.as_slice().iter().map(column).collect()
}

/// Every combination of the inputs' `levels`, with the first input running fastest.
pub(crate) fn grid(levels: &[&[f64]]) -> Columns {
    let (count, mut stride) = (levels.iter().map(|x| x.len()).product::<usize>(), 1);
    let column = |levels: &&[f64]| {
        let column = (0..count).map(|point| levels[point / stride % levels.len()]).collect();
        stride *= levels.len();
        column
    };
    levels.iter().map(column).collect()
}

pub(crate) fn run(points: &Columns, model: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let point = |run: usize| Vec::from_iter(points.iter().map(|column| column[run]));
    (0..points[0].len()).map(|run| model(&point(run))).collect()
}

pub(crate) fn fit(inputs: &Inputs, points: &Columns, model: impl Fn(&[f64]) -> f64) -> Surrogate {
    Surrogate::fit(inputs, points, &[run(points, model)]).unwrap()
}

pub(crate) fn list(estimates: &Estimates<'_>, index: Index) -> Vec<Estimate> {
    estimates.list(index).unwrap().iter().map(|entry| entry.estimate).collect()
}

/// Checks that each interval holds the truth, and is no wider than `widest`.
#[track_caller]
pub(crate) fn assert_cover(estimates: &[Estimate], truth: &[f64], widest: f64) {
    assert_eq!(estimates.len(), truth.len());
    for (estimate, &truth) in estimates.iter().zip(truth) {
        let Estimate { low, value, high, .. } = *estimate;
        assert!(low <= value && value <= high, "{estimate:?}");
        assert!(low - 1e-12 <= truth && truth <= high + 1e-12, "{estimate:?} misses {truth}");
        assert!(high - low <= widest, "{estimate:?} is wider than {widest}");
    }
}

#[track_caller]
pub(crate) fn assert_near(estimates: &[Estimate], truth: &[f64], tolerance: f64) {
    assert_eq!(estimates.len(), truth.len());
    for (estimate, truth) in estimates.iter().zip(truth) {
        assert!((estimate.value - truth).abs() <= tolerance, "{estimate:?} is far from {truth}");
    }
}

/// Sobol's g-function with a = 0, 1 and 4.
pub(crate) fn kinked(x: &[f64]) -> f64 {
    x.iter().zip([0.0, 1.0, 4.0]).map(|(x, a)| ((4.0 * x - 2.0).abs() + a) / (1.0 + a)).product()
}

/// The first-order shares and the totals of a product, from each factor's variance over its
/// squared mean.
pub(crate) fn shares_of_product(parts: &[f64]) -> [Vec<f64>; 2] {
    let whole: f64 = parts.iter().map(|part| 1.0 + part).product();
    let shares =
        |index: &dyn Fn(f64) -> f64| parts.iter().map(|&x| index(x) / (whole - 1.0)).collect();
    [shares(&|part| part), shares(&|part| part * whole / (1.0 + part))]
}

pub(crate) fn shares_of_kinked() -> [Vec<f64>; 2] {
    shares_of_product(&[1.0 / 3.0, 1.0 / 12.0, 1.0 / 75.0])
}
