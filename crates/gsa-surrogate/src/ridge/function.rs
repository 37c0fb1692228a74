//! One ridge A(x)·h(z(x)), for a sum z = Σ tⱼ(xⱼ) and a product A = ∏(1 + aⱼ(xⱼ)).

use std::f64::consts::TAU;

use faer::{Mat, c64};

use crate::algebra::columns;

/// The period of the curve h. The sum z has variance 1, so it seldom leaves one period.
const PERIOD: f64 = 12.0;
/// The modes of a curve. They resolve about a fifth of a standard deviation of its direction.
pub(super) const MODES: usize = 33;

#[derive(Clone, Debug)]
pub(super) struct Ridge {
    /// For each input, the leading coordinates of tⱼ in its basis.
    pub(super) direction: Vec<Vec<f64>>,
    /// Likewise those of aⱼ.
    pub(super) amplitude: Vec<Vec<f64>>,
    /// The number of frequencies in h, from 0.
    pub(super) modes: usize,
}

impl Ridge {
    /// The cosine and the sine of each mode in turn, times A, with one line for each of so many
    /// `points`. Only the given `axes` take part, each with its basis at the points.
    pub(super) fn waves<'a>(
        &self,
        axes: impl IntoIterator<Item = (usize, &'a Mat<f64>)>,
        points: usize,
    ) -> Mat<f64> {
        let (mut z, mut waves) = (vec![0.0; points], vec![c64::ONE; points]);
        for (axis, basis) in axes {
            z.iter_mut().zip(mix(basis, &self.direction[axis])).for_each(|(z, t)| *z += t);
            let amplitudes = mix(basis, &self.amplitude[axis]);
            waves.iter_mut().zip(amplitudes).for_each(|(wave, a)| *wave *= 1.0 + a);
        }
        let turns: Vec<c64> = z.iter().map(|z| c64::cis(frequency(1) * z)).collect();
        let mut values = Mat::zeros(points, 2 * self.modes);
        for mode in 0..self.modes {
            for (point, (wave, turn)) in waves.iter_mut().zip(&turns).enumerate() {
                (values[(point, 2 * mode)], values[(point, 2 * mode + 1)]) = (wave.re, wave.im);
                *wave *= turn;
            }
        }
        values
    }
}

pub(super) fn frequency(mode: usize) -> f64 {
    TAU / PERIOD * mode as f64
}

/// The mixture of the leading columns of `functions` that has these `coordinates`.
pub(super) fn mix(functions: &Mat<f64>, coordinates: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; functions.nrows()];
    for (column, coordinate) in columns(functions).zip(coordinates) {
        sums.iter_mut().zip(column).for_each(|(sum, value)| *sum += coordinate * value);
    }
    sums
}
