//! Gauss–Newton steps for a sum of ridges and main effects.
//!
//! Near its current directions and amplitudes the sum is linear in all its coefficients. So each
//! step is a Bayesian linear regression, whose evidence also tunes the priors and compares sums of
//! different sizes (Laplace's approximation).

use faer::Mat;

use super::function::{MODES, Ridge, frequency, mix};
use super::posterior::Posterior;
use super::prior::Prior;
use super::pursuit::Form;
use crate::algebra::{columns, dot};
use crate::process::one_plus;
use crate::progress::Progress;

/// The prior variance of the constant, for outputs of variance 1.
const CONSTANT: f64 = 10.0;
const FIRST_NOISE: f64 = 0.05;
const LEAST_NOISE: f64 = 1e-10;
/// The parts of a step that are tried in turn, and by how much the misfit may rise in one.
const STEP_LENGTHS: [f64; 3] = [1.0, 0.4, 0.1];
const SLACK: f64 = 1.0;
/// The steps end when three in a row gain less in log-evidence.
const TOLERANCE: f64 = 0.3;

/// Some runs: each input's basis at them, and their outputs.
pub(super) struct Sample<'a> {
    pub(super) bases: Vec<Mat<f64>>,
    pub(super) outputs: &'a [f64],
}

#[derive(Clone)]
pub(super) struct TunedRidge {
    pub(super) ridge: Ridge,
    pub(super) of_waves: Prior,
    of_direction: Prior,
    of_amplitude: Prior,
}

impl TunedRidge {
    /// A ridge of this `form` whose direction has these leading coordinates to `start` with.
    pub(super) fn new<'a>(
        form: Form,
        start: impl Iterator<Item = &'a [f64]>,
        sample: &Sample<'_>,
    ) -> Self {
        let degrees =
            |most: usize| Vec::from_iter(sample.bases.iter().map(|x| x.ncols().min(most)));
        let zeros = |most: usize| Vec::from_iter(degrees(most).iter().map(|&len| vec![0.0; len]));
        let mut direction = zeros(form.direction);
        for (own, start) in direction.iter_mut().zip(start) {
            own.iter_mut().zip(start).for_each(|(own, start)| *own = *start);
        }
        normalise(&mut direction);
        Self {
            ridge: Ridge { direction, amplitude: zeros(form.amplitude), modes: MODES },
            of_waves: Prior::of_waves(MODES),
            of_direction: Prior::of_polynomials(&degrees(form.direction), 0.0, 3.0),
            of_amplitude: Prior::of_polynomials(&degrees(form.amplitude), -5.0, 2.0),
        }
    }

    /// The coordinates of the direction and then of the amplitude, each with its prior variance.
    fn shape(&self) -> impl Iterator<Item = (f64, f64)> {
        let coordinates = self.ridge.direction.iter().chain(&self.ridge.amplitude).flatten();
        coordinates.copied().zip(self.of_direction.variances().chain(self.of_amplitude.variances()))
    }

    /// The ridge's derivatives in its [`shape`](Self::shape), if its `waves` have this `curve`.
    fn derivatives(&self, waves: &Mat<f64>, curve: &[f64], sample: &Sample<'_>) -> Vec<Vec<f64>> {
        let turned =
            |(mode, pair): (usize, &[f64])| [pair[1], -pair[0]].map(|c| frequency(mode) * c);
        let slopes = mix(waves, &Vec::from_iter(curve.chunks(2).enumerate().flat_map(turned)));
        let values = mix(waves, curve);
        let times = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a * b));
        let mut derivatives = Vec::new();
        for (basis, t) in sample.bases.iter().zip(&self.ridge.direction) {
            derivatives.extend(columns(basis).take(t.len()).map(|x| times(x, &slopes)));
        }
        for (basis, a) in sample.bases.iter().zip(&self.ridge.amplitude) {
            let others = values.iter().zip(mix(basis, a)).map(|(value, a)| value / one_plus(a));
            let others = Vec::from_iter(others);
            derivatives.extend(columns(basis).take(a.len()).map(|x| times(x, &others)));
        }
        derivatives
    }
}

/// Gives the sum along a `direction` variance 1, which the curve's period assumes.
fn normalise(direction: &mut [Vec<f64>]) {
    let norm = direction.iter().map(|t| dot(t, t)).sum::<f64>().sqrt();
    direction.iter_mut().flatten().for_each(|coordinate| *coordinate /= norm);
}

/// A sum of ridges and main effects, with its priors.
#[derive(Clone)]
pub(super) struct RidgeSum {
    pub(super) terms: Vec<TunedRidge>,
    pub(super) of_effects: Prior,
    pub(super) noise: f64,
    /// The negative logarithm of the evidence.
    pub(super) loss: f64,
}

impl RidgeSum {
    /// Main effects alone.
    pub(super) fn additive(sample: &Sample<'_>) -> Self {
        let degrees = Vec::from_iter(sample.bases.iter().map(Mat::ncols));
        let of_effects = Prior::of_polynomials(&degrees, -3.0, 1.0);
        Self { terms: Vec::new(), of_effects, noise: FIRST_NOISE, loss: f64::INFINITY }
    }

    /// The sum with the most evidence within so many `steps`.
    pub(super) fn refined(
        mut self,
        sample: &Sample<'_>,
        steps: usize,
        progress: &Progress<'_>,
    ) -> Option<Self> {
        let (mut best, mut losses) = (None::<Self>, Vec::new());
        for _ in 0..steps {
            progress.check().ok()?;
            let Some((loss, next)) = self.step(sample) else { break };
            if best.as_ref().is_none_or(|best| loss < best.loss) {
                best = Some(Self { loss, ..self });
            }
            self = next;
            losses.push(best.as_ref()?.loss);
            if losses.len() > 5 && losses[losses.len() - 4] - losses[losses.len() - 1] < TOLERANCE {
                break;
            }
        }
        best
    }

    /// The regression with the ridges' shapes held: on the waves, the main effects and a constant.
    pub(super) fn regression(&self, sample: &Sample<'_>) -> Option<Posterior> {
        self.regression_on(&self.waves(sample), sample)
    }

    fn regression_on(&self, waves: &[Mat<f64>], sample: &Sample<'_>) -> Option<Posterior> {
        let ones = vec![1.0; sample.outputs.len()];
        let mut posterior =
            Posterior::new(&self.features(waves, sample, &ones), sample.outputs, self.noise)?;
        let shapes = self.terms.iter().flat_map(TunedRidge::shape);
        posterior.misfit += shapes.map(|(x, variance)| x * x / variance / 2.0).sum::<f64>();
        Some(posterior)
    }

    fn waves(&self, sample: &Sample<'_>) -> Vec<Mat<f64>> {
        let of = |term: &TunedRidge| {
            term.ridge.waves(sample.bases.iter().enumerate(), sample.outputs.len())
        };
        self.terms.iter().map(of).collect()
    }

    fn features<'a>(
        &self,
        waves: &'a [Mat<f64>],
        sample: &'a Sample<'_>,
        ones: &'a [f64],
    ) -> Vec<(&'a [f64], f64)> {
        let priors = self.terms.iter().map(|term| &term.of_waves).chain([&self.of_effects]);
        let features = waves.iter().chain(&sample.bases).flat_map(columns);
        features.zip(priors.flat_map(Prior::variances)).chain([(ones, CONSTANT)]).collect()
    }

    /// The priors in the order of a step's coefficients. The constant follows the main effects.
    fn priors_mut(&mut self) -> (Vec<&mut Prior>, Vec<&mut Prior>) {
        let (mut linear, mut shapes) = (Vec::new(), Vec::new());
        for TunedRidge { of_waves, of_direction, of_amplitude, .. } in &mut self.terms {
            linear.push(of_waves);
            shapes.extend([of_direction, of_amplitude]);
        }
        linear.push(&mut self.of_effects);
        (linear, shapes)
    }

    /// Its own loss, and the next sum.
    fn step(&self, sample: &Sample<'_>) -> Option<(f64, Self)> {
        let waves = self.waves(sample);
        let held = self.regression_on(&waves, sample)?;
        let curves = held.coefficients.chunks(waves.first().map_or(1, Mat::ncols));
        let derivatives = self.terms.iter().zip(&waves).zip(curves);
        let derivatives =
            derivatives.flat_map(|((term, x), curve)| term.derivatives(x, curve, sample));
        let derivatives: Vec<Vec<f64>> = derivatives.collect();

        let (mut targets, ones) = (sample.outputs.to_vec(), vec![1.0; sample.outputs.len()]);
        let mut features = self.features(&waves, sample, &ones);
        let first_shape = features.len();
        for (values, (x, variance)) in
            derivatives.iter().zip(self.terms.iter().flat_map(TunedRidge::shape))
        {
            targets.iter_mut().zip(values).for_each(|(target, value)| *target += x * value);
            features.push((values, variance));
        }
        let free = Posterior::new(&features, &targets, self.noise)?;

        let mut tries =
            STEP_LENGTHS.iter().map(|&part| self.moved(&free.coefficients[first_shape..], part));
        let gains =
            |next: &Self| next.regression(sample).is_some_and(|x| x.misfit < held.misfit + SLACK);
        let mut next =
            tries.find(|next| self.terms.is_empty() || gains(next)).unwrap_or_else(|| self.clone());

        let (freedoms, mut penalty) = (free.freedoms(), 0.0);
        let (linear, shapes) = next.priors_mut();
        for (priors, mut start) in [(linear, 0), (shapes, first_shape)] {
            for prior in priors {
                let own = start..start + prior.len();
                (penalty, start) = (penalty + prior.penalty(), own.end);
                prior.update(&free.coefficients[own.clone()], &freedoms[own])?;
            }
        }
        let left = sample.outputs.len() as f64 - freedoms.iter().sum::<f64>();
        let change = (dot(&free.residuals, &free.residuals) / self.noise + 0.01) / left.max(0.01);
        next.noise = (self.noise * change.clamp(0.1, 10.0)).max(LEAST_NOISE);
        Some((held.misfit + free.complexity() + penalty, next))
    }

    /// With its ridges' shapes this `part` of the way to a `goal`.
    fn moved(&self, goal: &[f64], part: f64) -> Self {
        let (mut moved, mut goal) = (self.clone(), goal.iter());
        for Ridge { direction, amplitude, .. } in moved.terms.iter_mut().map(|term| &mut term.ridge)
        {
            let coordinates = direction.iter_mut().chain(amplitude).flatten();
            coordinates.zip(&mut goal).for_each(|(x, goal)| *x += part * (goal - *x));
            normalise(direction);
        }
        moved
    }
}
