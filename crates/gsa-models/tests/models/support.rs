//! Running models point by point, and comparing numbers.

use gsa_core::Model;
use gsa_models::Builtin;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) fn rng(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// The outputs at each point, from one call of the model.
pub(crate) fn run(model: &(impl Model + ?Sized), points: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let column = |i| points.iter().map(|point| point[i]).collect();
    let inputs: Vec<Vec<f64>> = (0..model.input_count()).map(column).collect();
    let mut outputs = vec![vec![f64::MAX; points.len()]; model.output_count()];
    let inputs: Vec<&[f64]> = inputs.iter().map(Vec::as_slice).collect();
    let mut columns: Vec<&mut [f64]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    model.evaluate(&inputs, &mut columns).unwrap();
    (0..points.len()).map(|p| outputs.iter().map(|column| column[p]).collect()).collect()
}

pub(crate) fn run_one(model: &(impl Model + ?Sized), point: &[f64]) -> Vec<f64> {
    run(model, &[point.to_vec()]).remove(0)
}

/// Points drawn from the model's own inputs.
pub(crate) fn draw(model: &(impl Builtin + ?Sized), count: usize, seed: u64) -> Vec<Vec<f64>> {
    let (inputs, mut rng) = (model.inputs(), rng(seed));
    let point = |_| inputs.iter().map(|x| x.distribution.quantile(rng.random())).collect();
    (0..count).map(point).collect()
}

/// The first-order share of `input` in each output, and its standard error, by pick-freeze.
pub(crate) fn first_order(model: &impl Builtin, input: usize, rows: usize) -> Vec<(f64, f64)> {
    let (first, mut second) = (draw(model, rows, 1), draw(model, rows, 2));
    second.iter_mut().zip(&first).for_each(|(second, first)| second[input] = first[input]);
    let (first, second) = (run(model, &first), run(model, &second));
    let mean = |term: &dyn Fn(usize) -> f64| (0..rows).map(term).sum::<f64>() / rows as f64;
    let share = |k: usize| {
        let centre = mean(&|row| first[row][k].midpoint(second[row][k]));
        let pair = |row: usize| (first[row][k] - centre, second[row][k] - centre);
        let product = |row| pair(row).0 * pair(row).1;
        let square = |row| pair(row).0.powi(2).midpoint(pair(row).1.powi(2));
        let share = mean(&product) / mean(&square);
        let spread = mean(&|row| (product(row) - share * square(row)).powi(2));
        (share, (spread / rows as f64).sqrt() / mean(&square))
    };
    (0..model.output_count()).map(share).collect()
}

pub(crate) fn members(bits: usize) -> Vec<usize> {
    (0..usize::BITS as usize).filter(|i| bits >> i & 1 == 1).collect()
}

#[track_caller]
pub(crate) fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (i, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance, "at {i}: {found:?} is not {expected:?}");
    }
}
