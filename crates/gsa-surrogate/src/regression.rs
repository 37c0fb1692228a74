//! Linear fits with a free constant.

use std::ops::Range;

use faer::Mat;

use crate::algebra::{Cholesky, add_product, columns, mean};
use crate::runs::blocks;

/// The runs whose features are held at once.
const BLOCK: usize = 512;

/// A constant and some coefficients, for each output.
#[derive(Clone, Debug)]
pub(crate) struct Coefficients {
    pub(crate) constants: Vec<f64>,
    /// One column for each output.
    pub(crate) slopes: Mat<f64>,
}

/// Ridge regression of the `outputs` on `count` features, which are asked for a range of runs at a
/// time. Memory does not grow with the runs.
pub(crate) fn ridge_regression(
    features: impl Fn(Range<usize>) -> Mat<f64>,
    count: usize,
    outputs: &Mat<f64>,
    ridge: f64,
) -> Option<Coefficients> {
    let runs = outputs.nrows() as f64;
    let (mut gram, mut sums) = (Mat::zeros(count, count), vec![0.0; count]);
    let mut pulls = Mat::zeros(count, outputs.ncols());
    for block in blocks(outputs.nrows(), BLOCK) {
        let values = features(block.clone());
        for panel in blocks(count, BLOCK / 4) {
            let (below, own) = (values.get(.., panel.start..), values.get(.., panel.clone()));
            add_product(gram.get_mut(panel.start.., panel), below.transpose(), own);
        }
        add_product(pulls.as_mut(), values.transpose(), outputs.get(block, ..));
        sums.iter_mut().zip(columns(&values)).for_each(|(sum, x)| *sum += x.iter().sum::<f64>());
    }
    let means: Vec<f64> = columns(outputs).map(mean).collect();
    let gram = Mat::from_fn(count, count, |i, j| gram[(i, j)] - sums[i] * sums[j] / runs);
    let pulls = Mat::from_fn(count, means.len(), |i, k| pulls[(i, k)] - sums[i] * means[k]);
    let slopes = Cholesky::new(gram, ridge)?.solve(pulls);
    let constant = |(slopes, mean): (&[f64], f64)| mean - crate::algebra::dot(slopes, &sums) / runs;
    Some(Coefficients { constants: columns(&slopes).zip(means).map(constant).collect(), slopes })
}

/// Ordinary kriging of the `outputs`, whose covariance is `kernel` + `ridge`·I.
pub(crate) fn kriging(kernel: Mat<f64>, outputs: &Mat<f64>, ridge: f64) -> Option<Coefficients> {
    let cholesky = Cholesky::new(kernel, ridge)?;
    let of_ones = cholesky.solve(Mat::ones(outputs.nrows(), 1));
    let (of_outputs, precision) = (cholesky.solve(outputs.clone()), of_ones.sum());
    let constants: Vec<f64> = of_outputs.col_iter().map(|y| y.sum() / precision).collect();
    let slope = |run: usize, k: usize| of_outputs[(run, k)] - constants[k] * of_ones[(run, 0)];
    Some(Coefficients { slopes: Mat::from_fn(outputs.nrows(), outputs.ncols(), slope), constants })
}
