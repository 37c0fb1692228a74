//! The first two statistics of most designs: the means of y and of y², which give the variance.
//! Each is pooled over several runs of a row.
//!
//! A product such as y\[D\]·δ is far less noisy if y is centred. But the mean is not known until
//! all rows are in. So designs sum raw products, and the functions here centre their means
//! afterwards.

use gsa_core::Decomposition;

/// How many statistics these are.
pub(super) const LEN: usize = 2;

/// Adds the means of y and y² over these `outputs` to the first two `sums`, and returns the rest.
pub(super) fn add<'a>(sums: &'a mut [f64], outputs: &[f64]) -> &'a mut [f64] {
    let count = outputs.len() as f64;
    sums[0] += outputs.iter().sum::<f64>() / count;
    sums[1] += outputs.iter().map(|y| y * y).sum::<f64>() / count;
    &mut sums[LEN..]
}

/// Their expectations for a `known` function, followed by those of the design's `other` statistics.
pub(super) fn expected(known: &Decomposition, other: &[&[f64]]) -> Vec<f64> {
    let mean = known.mean();
    [&[mean, mean * mean + known.variance()], &other.concat()[..]].concat()
}

/// Turns the mean of y² into that of (y − `mean`)², and returns the design's other means.
pub(super) fn centre(means: &mut [f64], mean: f64) -> &mut [f64] {
    means[1] -= mean * (2.0 * means[0] - mean);
    &mut means[LEN..]
}

pub(super) fn variance(means: &[f64]) -> f64 {
    means[1]
}

/// Turns means of y·δ into those of (y − `mean`)·δ. `means` starts with `len` of the former, and
/// goes on with the means of their δ.
pub(super) fn centre_products(means: &mut [f64], len: usize, mean: f64) {
    let (products, differences) = means.split_at_mut(len);
    products.iter_mut().zip(differences).for_each(|(product, delta)| *product -= mean * *delta);
}
