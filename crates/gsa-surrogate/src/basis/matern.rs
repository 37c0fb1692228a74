//! The eigenfunctions of a centred Matérn 5/2 kernel, by Nyström's method.
//!
//! They run from a near line to ever faster waves. Unlike polynomials they stay small at the ends
//! of a range and in its tails, so they suit kinks, steps and outliers.

use faer::Mat;

use crate::algebra::{Cholesky, columns, eigen, product};
use crate::quadrature::Marginal;

const KNOTS: usize = 48;
const MAX_FUNCTIONS: usize = 32;
/// The kernel's length, for a variable of variance 1.
const LENGTH: f64 = 2.0;
/// An eigenvalue below this part of the largest is lost in rounding.
const LEAST_EIGENVALUE: f64 = 1e-10;

/// The Matérn 5/2 correlation at a `distance`, in units of its length.
pub(crate) fn correlation(distance: f64) -> f64 {
    let r = 5f64.sqrt() * distance.abs();
    (1.0 + r + r * r / 3.0) * (-r).exp()
}

/// Each is a mixture of the kernel's centred sections at some knots.
#[derive(Clone, Debug)]
pub(super) struct Eigenfunctions {
    knots: Vec<f64>,
    means: Vec<f64>,
    mixtures: Mat<f64>,
}

impl Eigenfunctions {
    /// For a variable that is `t` at the nodes of a `marginal`.
    pub(super) fn new(marginal: &Marginal, t: &[f64]) -> Option<Self> {
        let knots = knots(marginal, t);
        let uncentred = Self { means: vec![0.0; knots.len()], knots, mixtures: Mat::new() };
        let mean = |column: &[f64]| marginal.expect(column.iter().copied());
        let means = columns(&uncentred.sections(t)).map(mean).collect();
        let at_knots = Cholesky::new(uncentred.sections(&uncentred.knots), 1e-12)?;
        let centred = Self { means, ..uncentred };

        let mut features = centred.sections(t);
        at_knots.forward(features.as_mut().transpose_mut());
        let scaled = Mat::from_fn(t.len(), features.ncols(), |node, k| {
            marginal.weights[node].sqrt() * features[(node, k)]
        });
        let (values, vectors) = eigen(product(scaled.transpose(), scaled.as_ref()).as_ref())?;
        let sound = values.iter().take_while(|&&value| value > LEAST_EIGENVALUE * values[0]);
        let count = sound.count().min(MAX_FUNCTIONS);
        let mut mixtures =
            Mat::from_fn(vectors.nrows(), count, |k, m| vectors[(k, m)] / values[m].sqrt());
        at_knots.backward(mixtures.as_mut());
        Some(Self { mixtures, ..centred })
    }

    pub(super) fn len(&self) -> usize {
        self.mixtures.ncols()
    }

    pub(super) fn at(&self, t: &[f64]) -> Mat<f64> {
        product(self.sections(t).as_ref(), self.mixtures.as_ref())
    }

    fn sections(&self, t: &[f64]) -> Mat<f64> {
        Mat::from_fn(t.len(), self.knots.len(), |point, k| {
            correlation((t[point] - self.knots[k]) / LENGTH) - self.means[k]
        })
    }
}

/// Knots that are spread half by probability and half by distance.
fn knots(marginal: &Marginal, t: &[f64]) -> Vec<f64> {
    if t.len() <= KNOTS {
        return t.to_vec();
    }
    let (first, range) = (t[0], t[t.len() - 1] - t[0]);
    let place = |(&x, t): (&f64, &f64)| (marginal.score(x) + (t - first) / range) / 2.0;
    let places: Vec<f64> = marginal.values.iter().zip(t).map(place).collect();
    let node = |k: usize| places.partition_point(|&place| place < k as f64 / (KNOTS - 1) as f64);
    let mut knots: Vec<f64> = (0..KNOTS).map(|k| t[node(k).min(t.len() - 1)]).collect();
    knots.dedup();
    knots
}
