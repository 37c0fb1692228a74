//! The family of the Fourier amplitude sensitivity test (FAST).
//!
//! Along a *search curve* each input oscillates at a frequency of its own. The variance that an
//! input causes then shows in the output's spectrum, at the multiples of that frequency, its
//! *harmonics*. A row is one independent repeat of all the curves of a design.
//!
//! Every such design is biased, by the harmonics that it leaves out and by frequencies that
//! interfere. The intervals show the spread of the repeats, and not that bias.

mod fast;
mod fixing;
mod rbd;

use std::ops::Range;
use std::sync::Arc;

pub use fast::Fast;
pub use fixing::Fixing;
use gsa_core::{Curves, Runs};
pub use rbd::RbdFast;
use realfft::{RealFftPlanner, RealToComplex};

use crate::Error;
use crate::random::clamp_score;

/// The size of the search curves. Start from [`CurveOptions::default`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CurveOptions {
    /// The runs along one curve. The default is the design's own.
    pub curve_points: Option<usize>,
    /// How many harmonics of its frequency count as an input's effect: 6 by default.
    pub harmonics: Option<usize>,
}

impl CurveOptions {
    fn harmonics(self) -> Result<usize, Error> {
        match self.harmonics.unwrap_or(6) {
            harmonics @ 1..=64 => Ok(harmonics),
            other => Err(Error::option("harmonics", format!("must be from 1 to 64, not {other}"))),
        }
    }

    /// A curve of the stated length, or else of the `usual` one, and of at least `least` points.
    fn curve(self, least: usize, usual: usize) -> Result<Curve, Error> {
        let len = self.curve_points.unwrap_or(usual.max(least.next_power_of_two()));
        if !(least..=1 << 24).contains(&len) {
            let problem =
                format!("must be from {least} to 2^24 for these inputs and harmonics, not {len}");
            return Err(Error::option("curve_points", problem));
        }
        Ok(Curve { len, transform: RealFftPlanner::new().plan_fft_forward(len) })
    }
}

/// The length of every curve of a design, and its Fourier transform.
#[derive(Clone)]
struct Curve {
    len: usize,
    transform: Arc<dyn RealToComplex<f64>>,
}

impl Curve {
    /// The score at `step` of a triangle wave, whose values are uniform on (0, 1). A `phase` of 1
    /// is one period.
    fn wave(&self, frequency: usize, phase: f64, step: usize) -> f64 {
        let turn = ((frequency * step % self.len) as f64 / self.len as f64 + phase).fract();
        clamp_score((2.0 * turn - 1.0).abs())
    }

    /// The variance at each frequency, from 0 up, of one curve's `outputs`.
    fn spectrum(&self, outputs: &mut [f64]) -> Vec<f64> {
        let mut amplitudes = self.transform.make_output_vec();
        self.transform.process(outputs, &mut amplitudes).expect("a curve has its own length");
        let sides = |frequency: usize| if 2 * frequency == self.len { 1.0 } else { 2.0 };
        let scale = (self.len as f64).powi(-2);
        amplitudes.iter().enumerate().map(|(k, a)| sides(k) * scale * a.norm_sqr()).collect()
    }

    /// A row's runs, curve after curve. `fill(curve, factor, steps, scores)` must set the scores of
    /// one factor at some steps of one curve.
    fn runs<'a>(&self, fill: impl Fn(usize, usize, Range<usize>, &mut [f64]) + 'a) -> Runs<'a> {
        Runs::Curves(Box::new(Concatenated { len: self.len, fill }))
    }
}

impl std::fmt::Debug for Curve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Curve({})", self.len)
    }
}

/// Curves of `len` runs each, one after another.
struct Concatenated<F> {
    len: usize,
    fill: F,
}

impl<F: Fn(usize, usize, Range<usize>, &mut [f64])> Curves for Concatenated<F> {
    fn scores(&self, factor: usize, runs: Range<usize>, scores: &mut [f64]) {
        for curve in runs.start / self.len..runs.end.div_ceil(self.len) {
            let origin = curve * self.len;
            let (start, end) = (runs.start.max(origin), runs.end.min(origin + self.len));
            let scores = &mut scores[start - runs.start..end - runs.start];
            (self.fill)(curve, factor, start - origin..end - origin, scores);
        }
    }
}

/// Where the first `harmonics` multiples of `frequency` lie in a spectrum.
fn multiples(frequency: usize, harmonics: usize) -> impl Iterator<Item = usize> {
    (1..=harmonics).map(move |harmonic| harmonic * frequency)
}

/// The number of the random stream of a curve and factor.
fn stream(curve: usize, factor: usize) -> u64 {
    (curve as u64) << 32 | factor as u64
}
