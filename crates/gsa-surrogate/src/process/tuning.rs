//! The parameters of a kernel, and their choice by the restricted likelihood.

use std::sync::Arc;

use faer::Mat;

use super::kernel::Kernel;
use super::likelihood::Likelihood;
use crate::algebra::{dot, eigen, mean, product, scale};
use crate::basis::Basis;
use crate::lbfgs::{Probe, minimise};
use crate::progress::Progress;
use crate::runs::Runs;

/// The likelihood costs n³, so it takes no more runs.
pub(crate) const TUNING_RUNS: usize = 384;
pub(super) const STEPS: usize = 60;
/// A gain in log-likelihood that is not worth more steps.
pub(super) const TOLERANCE: f64 = 0.05;
pub(super) const LEAST_NUGGET: f64 = 1e-10;
/// The logarithm of the nugget that tuning starts from.
pub(super) const FIRST_NUGGET: f64 = -5.0;

// The priors are normal, and weak. Each input's level and rate lie around the means of all inputs.
/// The centre and the spread of the mean level.
const LEVEL: (f64, f64) = (-3.0, 10.0);
const OWN_LEVEL_SPREAD: f64 = 6.0;
const RATE_SPREAD: f64 = 2.0;
const OWN_RATE_SPREAD: f64 = 1.0;
const SMOOTHNESS_SPREAD: f64 = 3.0;

/// The most shapes that are learnt for an input, and the least part of all totals in a shape.
const MAX_SHAPES: usize = 2;
const LEAST_SHAPE: f64 = 1e-4;
/// By how much an input's level drops when shapes first take over.
const HANDOVER: f64 = 2.0;

/// How the variance of an input's m-th function falls with m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spectrum {
    /// As exp(−r·m)·m^(−s), like the coefficients of a function that is analytic, or nearly.
    Geometric,
    /// As (1 + r²m²)^(−s/2), the spectral density of a Matérn kernel whose length goes with r.
    Matern,
}

impl Spectrum {
    /// The logarithm of the variance over that at m = 1, and its derivatives in ln r and in s.
    fn decay(self, m: f64, r: f64, s: f64) -> [f64; 3] {
        match self {
            Self::Geometric => [-r * (m - 1.0) - s * m.ln(), -r * (m - 1.0), -m.ln()],
            Self::Matern => {
                let (own, first) = (1.0 + (r * m).powi(2), 1.0 + r * r);
                let fall = (own / first).ln() / 2.0;
                [-s * fall, s * (own.recip() - first.recip()), -fall]
            }
        }
    }

    /// The usual ln r and s.
    fn usual(self) -> (f64, f64) {
        match self {
            Self::Geometric => (0.0, 1.0),
            Self::Matern => (0.0, 5.0),
        }
    }
}

/// One input's part of a kernel.
#[derive(Clone, Debug)]
struct Axis {
    basis: Arc<Basis>,
    /// The coordinates of its features: the basis itself, and then any shapes that were learnt.
    features: Mat<f64>,
    /// The logarithm of the first function's variance.
    level: f64,
    /// The logarithm of the spectrum's r.
    rate: f64,
    /// The logarithm of each shape's variance.
    shape_levels: Vec<f64>,
}

/// A kernel in the making.
#[derive(Clone, Debug)]
pub(crate) struct Process {
    spectrum: Spectrum,
    axes: Vec<Axis>,
    /// The logarithm of the nugget's excess over the least.
    nugget: f64,
    /// The spectrum's s, which all inputs share.
    smoothness: f64,
    /// For each input, the coordinates of sⱼ in a trend ∏(1 + sⱼ).
    trend: Option<Vec<Mat<f64>>>,
    /// The negative logarithm of the posterior density, once it is tuned.
    pub(crate) loss: f64,
}

impl Process {
    /// A process in which all inputs are alike.
    pub(crate) fn new(spectrum: Spectrum, bases: &[Arc<Basis>]) -> Self {
        let (rate, smoothness) = spectrum.usual();
        let axis = |basis: &Arc<Basis>| Axis {
            basis: basis.clone(),
            features: Mat::identity(basis.len(), basis.len()),
            level: -(bases.len() as f64).ln(),
            rate,
            shape_levels: Vec::new(),
        };
        let axes = bases.iter().map(axis).collect();
        Self { spectrum, axes, nugget: FIRST_NUGGET, smoothness, trend: None, loss: f64::INFINITY }
    }

    /// The same without the nugget that it was tuned to, as a start for other outputs.
    pub(crate) fn restarted(&self) -> Self {
        Self { nugget: FIRST_NUGGET, loss: f64::INFINITY, ..self.clone() }
    }

    pub(super) fn with_trend(self, trend: Vec<Mat<f64>>) -> Self {
        Self { trend: Some(trend), ..self }
    }

    /// The most probable parameters near these, given the first output of the `runs`.
    pub(crate) fn tuned(self, runs: &Runs, progress: &Progress<'_>) -> Option<Self> {
        let features = |axis: &Axis| {
            product(axis.basis.at(&runs.points[axis.basis.input]).as_ref(), axis.features.as_ref())
        };
        let features: Vec<_> = self.axes.iter().map(features).collect();
        self.tuned_on(&features, runs.outputs.col_as_slice(0), STEPS, progress)
    }

    /// Likewise in at most so many `steps`, with these values in place of each input's `features`.
    pub(super) fn tuned_on(
        mut self,
        features: &[Mat<f64>],
        outputs: &[f64],
        steps: usize,
        progress: &Progress<'_>,
    ) -> Option<Self> {
        let count = outputs.len().min(TUNING_RUNS);
        let features: Vec<_> = features.iter().map(|x| x.get(..count, ..).to_owned()).collect();
        let mut likelihood = Likelihood::new(&features, &outputs[..count]);
        let start = self.parameters_mut().map(|parameter| *parameter).collect();
        let probe = |point: Vec<f64>| {
            progress.check().ok()?;
            self.set(&point);
            let (value, gradient) = self.posterior(&mut likelihood)?;
            Some(Probe { point, value, gradient })
        };
        let best = minimise(probe, start, steps, TOLERANCE)?;
        self.set(&best.point);
        Some(Self { loss: best.value, ..self })
    }

    /// The process with features of its own for the shapes that its fit has along each input.
    ///
    /// A product of d functions of one input needs all of their harmonics in all combinations. But
    /// once each function is a feature, it needs only 2^d products.
    pub(crate) fn adapted(&self, runs: &Runs) -> Option<Self> {
        let (sections, fit) = self.kernel().fit(runs)?;
        let moments = sections.moments(fit.slopes.col_as_slice(0));
        let whole: f64 = moments.iter().map(|x| x.diagonal().column_vector().sum()).sum();
        let adapt = |(axis, moments): (&Axis, Mat<f64>)| {
            let (size, (values, shapes)) = (axis.basis.len(), eigen(moments.as_ref())?);
            let is_clear = |&&value: &&f64| value > LEAST_SHAPE * whole;
            let count = values.iter().take_while(is_clear).count().min(MAX_SHAPES);
            let features = Mat::from_fn(size, size + count, |m, k| match k.checked_sub(size) {
                Some(shape) => shapes[(m, shape)],
                None => f64::from(m == k),
            });
            let largest = axis.shape_levels.first().unwrap_or(&axis.level).max(axis.level);
            let shape_levels =
                values[..count].iter().map(|v| largest + (v / values[0]).ln()).collect();
            let is_handover = axis.shape_levels.is_empty() && count > 0;
            let level = if is_handover { axis.level - HANDOVER } else { axis.level };
            Some(Axis { basis: axis.basis.clone(), features, level, rate: axis.rate, shape_levels })
        };
        let axes = self.axes.iter().zip(moments).map(adapt).collect::<Option<_>>()?;
        Some(Self { axes, trend: None, loss: f64::INFINITY, ..*self })
    }

    pub(crate) fn kernel(&self) -> Kernel {
        let axis = |axis: &Axis| {
            let root = scale(&axis.features, &self.weights_of(axis));
            (axis.basis.clone(), product(root.as_ref(), root.transpose()))
        };
        Kernel {
            axes: self.axes.iter().map(axis).collect(),
            nugget: self.nugget(),
            trend: self.trend.clone(),
        }
    }

    /// The bases of its inputs.
    pub(crate) fn bases(&self) -> impl Iterator<Item = &Arc<Basis>> {
        self.axes.iter().map(|axis| &axis.basis)
    }

    pub(super) fn nugget(&self) -> f64 {
        LEAST_NUGGET + self.nugget.exp()
    }

    /// All that is tuned, in the order of the gradient.
    fn parameters_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let own = self.axes.iter_mut().flat_map(|Axis { level, rate, shape_levels, .. }| {
            [level, rate].into_iter().chain(shape_levels)
        });
        [&mut self.nugget, &mut self.smoothness].into_iter().chain(own)
    }

    fn set(&mut self, point: &[f64]) {
        self.parameters_mut().zip(point).for_each(|(parameter, value)| *parameter = *value);
    }

    fn decays(&self, axis: &Axis) -> impl Iterator<Item = [f64; 3]> {
        let (spectrum, r, s) = (self.spectrum, axis.rate.exp(), self.smoothness);
        (1..=axis.basis.len()).map(move |m| spectrum.decay(m as f64, r, s))
    }

    /// The variance of each feature of each input.
    pub(super) fn weights(&self) -> Vec<Vec<f64>> {
        self.axes.iter().map(|axis| self.weights_of(axis)).collect()
    }

    fn weights_of(&self, axis: &Axis) -> Vec<f64> {
        let of_basis = self.decays(axis).map(|[decay, ..]| axis.level + decay);
        // Subnormal numbers would slow the products down.
        of_basis.chain(axis.shape_levels.iter().copied()).map(|w| w.max(-60.0).exp()).collect()
    }

    /// The negative logarithm of the posterior density, and its gradient.
    fn posterior(&self, likelihood: &mut Likelihood<'_>) -> Option<(f64, Vec<f64>)> {
        let loss = likelihood.loss(&self.weights(), self.nugget())?;
        let mut value = loss.value;
        // Adds a normal prior to the value, and returns its derivative.
        let mut prior = |x: f64, centre: f64, spread: f64| {
            value += ((x - centre) / spread).powi(2) / 2.0;
            (x - centre) / (spread * spread)
        };

        let mean_of = |own: fn(&Axis) -> f64| mean(&Vec::from_iter(self.axes.iter().map(own)));
        let (level, rate) = (mean_of(|axis| axis.level), mean_of(|axis| axis.rate));
        let (usual_rate, usual_smoothness) = self.spectrum.usual();
        let shared_level = prior(level, LEVEL.0, LEVEL.1) / self.axes.len() as f64;
        let shared_rate = prior(rate, usual_rate, RATE_SPREAD) / self.axes.len() as f64;
        let mut gradient = vec![
            loss.by_nugget * self.nugget.exp() / self.nugget(),
            prior(self.smoothness, usual_smoothness, SMOOTHNESS_SPREAD),
        ];
        for (axis, by_weights) in self.axes.iter().zip(&loss.by_weights) {
            let (of_basis, of_shapes) = by_weights.split_at(axis.basis.len());
            let (by_rate, by_smoothness): (Vec<f64>, Vec<f64>) =
                self.decays(axis).map(|[_, by_rate, by_s]| (by_rate, by_s)).unzip();
            gradient[1] += dot(of_basis, &by_smoothness);
            gradient.extend([
                of_basis.iter().sum::<f64>()
                    + prior(axis.level, level, OWN_LEVEL_SPREAD)
                    + shared_level,
                dot(of_basis, &by_rate) + prior(axis.rate, rate, OWN_RATE_SPREAD) + shared_rate,
            ]);
            gradient.extend(of_shapes);
        }
        Some((value, gradient))
    }
}
