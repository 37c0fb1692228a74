//! The eigenfunctions of a Matérn 5/2 kernel, by Nyström's method.
//!
//! They are ever faster waves. Unlike polynomials they stay small at the ends of a range and in its
//! tails, so they suit kinks, steps and outliers. Waves make a poor line, though, so the basis
//! starts with the lowest polynomials, and those are projected out of the kernel.

use faer::{Mat, concat};

use super::polynomials::Polynomials;
use crate::algebra::{Cholesky, eigen, product, scale_lines};
use crate::quadrature::Marginal;

const KNOTS: usize = 48;
const DEGREE: usize = 2;
const MAX_WAVES: usize = 30;
/// The kernel's length, for a variable of variance 1.
const LENGTH: f64 = 2.0;
/// A smaller eigenvalue is lost in rounding.
const LEAST_EIGENVALUE: f64 = 1e-11;

/// Each wave is a mixture of the kernel's sections at some knots, less their trends.
#[derive(Clone, Debug)]
pub(super) struct Eigenfunctions {
    polynomials: Polynomials,
    knots: Vec<f64>,
    /// For each section, its coordinates on the constant and the polynomials.
    trends: Mat<f64>,
    mixtures: Mat<f64>,
}

impl Eigenfunctions {
    /// For a variable that is `t` at the nodes of a `marginal`.
    pub(super) fn new(marginal: &Marginal, t: &[f64]) -> Option<Self> {
        let polynomials = Polynomials::up_to(DEGREE, marginal, t);
        let knots = knots(marginal, t);
        let weighted = |x: &Mat<f64>| scale_lines(x, &marginal.weights);
        let (lowest, at_nodes) = (with_constant(&polynomials.at(t)), sections(&knots, t));
        let trends = product(weighted(&lowest).transpose(), at_nodes.as_ref());

        let at_knots = Cholesky::new(sections(&knots, &knots), 1e-12)?;
        let mut features = at_nodes - product(lowest.as_ref(), trends.as_ref());
        at_knots.forward(features.as_mut().transpose_mut());
        let covariance = product(weighted(&features).transpose(), features.as_ref());
        let (values, vectors) = eigen(covariance.as_ref())?;
        let count = values.iter().take(MAX_WAVES).filter(|&&x| x > LEAST_EIGENVALUE).count();
        let mut mixtures =
            Mat::from_fn(knots.len(), count, |k, m| vectors[(k, m)] / values[m].sqrt());
        at_knots.backward(mixtures.as_mut());
        Some(Self { polynomials, knots, trends, mixtures })
    }

    pub(super) fn len(&self) -> usize {
        self.polynomials.len() + self.mixtures.ncols()
    }

    pub(super) fn at(&self, t: &[f64]) -> Mat<f64> {
        let polynomials = self.polynomials.at(t);
        let trends = product(with_constant(&polynomials).as_ref(), self.trends.as_ref());
        let waves = product((sections(&self.knots, t) - trends).as_ref(), self.mixtures.as_ref());
        concat![[polynomials, waves]]
    }
}

fn with_constant(columns: &Mat<f64>) -> Mat<f64> {
    concat![[Mat::<f64>::ones(columns.nrows(), 1), columns]]
}

/// The correlation of each `t` with each knot. The exponential of their distance is a ratio of two
/// that are known, which saves most of the time.
fn sections(knots: &[f64], t: &[f64]) -> Mat<f64> {
    let rate = 5f64.sqrt() / LENGTH;
    let rises: Vec<f64> = t.iter().map(|t| libm::exp(rate * t)).collect();
    let mut sections = Mat::zeros(t.len(), knots.len());
    for (column, knot) in knots.iter().enumerate() {
        let own = libm::exp(rate * knot);
        for ((section, t), rise) in sections.col_as_slice_mut(column).iter_mut().zip(t).zip(&rises)
        {
            let r = rate * (t - knot).abs();
            *section = (1.0 + r + r * r / 3.0) * rise.min(own) / rise.max(own);
        }
    }
    sections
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
