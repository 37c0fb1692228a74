//! The waves of some ridges, as features that have mean 0.

use std::sync::Arc;

use faer::{Mat, c64};

use super::function::{MODES, Ridge};
use crate::algebra::{columns, dot, product, scale_lines, side_by_side};
use crate::basis::Basis;
use crate::runs::Points;

/// The indices divide two waves by their means, which would overflow if those were smaller.
const LEAST_MEAN: f64 = 1e-100;

/// Each wave is a product ∏ eⱼ(xⱼ) of complex factors. Its real and imaginary parts are features.
#[derive(Clone, Debug)]
pub(crate) struct Waves {
    pub(super) bases: Vec<Arc<Basis>>,
    ridges: Vec<Ridge>,
    /// For each input, the mean of each wave's factor.
    means: Vec<Vec<c64>>,
}

impl Waves {
    /// `None` if a wave's mean is too near 0.
    pub(super) fn new(bases: &[Arc<Basis>], ridges: &[Ridge]) -> Option<Self> {
        let mut waves = Self { bases: bases.to_vec(), ridges: ridges.to_vec(), means: Vec::new() };
        for (axis, basis) in bases.iter().enumerate() {
            let factors = waves.product([(axis, basis.at(&basis.marginal.values))]);
            let mean = |values: &[f64]| basis.marginal.expect(values.iter().copied());
            let parts = Vec::from_iter(columns(&factors).map(mean));
            waves.means.push(parts.chunks(2).map(|pair| c64::new(pair[0], pair[1])).collect());
        }
        let is_fit = |wave: usize| waves.mean(wave, |_| true).norm() > LEAST_MEAN;
        (0..waves.len()).all(is_fit).then_some(waves)
    }

    pub(super) fn len(&self) -> usize {
        self.ridges.iter().map(|ridge| ridge.modes).sum()
    }

    pub(crate) fn feature_count(&self) -> usize {
        2 * self.len()
    }

    /// The mean of a `wave`'s factors along some axes.
    pub(super) fn mean(&self, wave: usize, is_taken: impl Fn(usize) -> bool) -> c64 {
        let axes = self.means.iter().enumerate();
        axes.filter(|(axis, _)| is_taken(*axis)).map(|(_, means)| means[wave]).product()
    }

    /// One line for each point, and two columns for each wave.
    pub(crate) fn at(&self, points: &Points<'_>) -> Mat<f64> {
        let column = |axis: usize| points.columns[self.bases[axis].input];
        let given = |axis: usize| Some((axis, self.bases[axis].at(column(axis)?)));
        let given = Vec::from_iter((0..self.bases.len()).filter_map(given));
        if given.is_empty() {
            return Mat::zeros(points.len(), self.feature_count());
        }
        let averaged = |wave: usize| self.mean(wave, |axis| column(axis).is_none());
        affine(self.product(given), |wave| (averaged(wave), self.mean(wave, |_| true)))
    }

    /// For each column of `slopes`, the mean square at some `points` of the upper half of the modes.
    /// A step has as much again in all the higher modes, which no curve has.
    pub(crate) fn roughness(&self, slopes: &Mat<f64>, points: &Points<'_>) -> Vec<f64> {
        let features = self.ridges.iter().flat_map(|ridge| 0..2 * ridge.modes);
        let is_short = Vec::from_iter(features.map(|feature| f64::from(feature > MODES)));
        let values = product(self.at(points).as_ref(), scale_lines(slopes, &is_short).as_ref());
        columns(&values).map(|values| dot(values, values) / values.len() as f64).collect()
    }

    /// Each factor along an `axis` as a multiple of 1 + s, where s has mean 0: s at these `values`.
    pub(super) fn deviations(&self, axis: usize, values: &[f64]) -> Mat<f64> {
        let factors = self.product([(axis, self.bases[axis].at(values))]);
        affine(factors, |wave| (self.means[axis][wave].inv(), c64::ONE))
    }

    /// The product of the factors along some `axes`, each with its basis at the points.
    fn product(&self, axes: impl AsRef<[(usize, Mat<f64>)]>) -> Mat<f64> {
        let axes = axes.as_ref();
        let of = |ridge: &Ridge| ridge.waves(axes.iter().map(|(j, x)| (*j, x)), axes[0].1.nrows());
        side_by_side(&Vec::from_iter(self.ridges.iter().map(of)))
    }
}

/// The complex number that a `wave`'s two columns hold on a `line`.
pub(super) fn entry(pairs: &Mat<f64>, line: usize, wave: usize) -> c64 {
    c64::new(pairs[(line, 2 * wave)], pairs[(line, 2 * wave + 1)])
}

/// Each wave times a number and less another, both of which `map` gives.
fn affine(mut pairs: Mat<f64>, map: impl Fn(usize) -> (c64, c64)) -> Mat<f64> {
    for wave in 0..pairs.ncols() / 2 {
        let (times, less) = map(wave);
        for line in 0..pairs.nrows() {
            let value = entry(&pairs, line, wave) * times - less;
            (pairs[(line, 2 * wave)], pairs[(line, 2 * wave + 1)]) = (value.re, value.im);
        }
    }
    pairs
}
