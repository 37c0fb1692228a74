//! Sums of ridge functions, for what lies slanted across the inputs.
//!
//! A kink, a step or a wave along a mixture of inputs needs terms of all orders, which a process
//! must learn one by one. As a ridge A(x)·h(z(x)) it needs only the mixture z and one curve h. This
//! is projection pursuit (Friedman & Stuetzle 1981), with h as a Fourier series. Each wave
//! A·exp(iωz) is then a product of functions of one input, so the indices stay exact.

mod function;
mod gauss_newton;
mod posterior;
mod prior;
mod pursuit;
mod variances;
mod waves;

use std::sync::Arc;

use faer::{Mat, concat};
use function::Ridge;
pub(crate) use pursuit::{Form, pursue};
pub(crate) use waves::Waves;

use crate::algebra::{product, scale, side_by_side};
use crate::basis::Basis;
use crate::regression::{Coefficients, ridge_regression};
use crate::runs::{Runs, blocks};

/// The runs whose waves are held at once.
const BLOCK: usize = 512;
/// What keeps the normal equations definite, for each run.
const JITTER: f64 = 1e-13;

/// Some ridges, with all that is chosen before their curves.
#[derive(Clone, Debug)]
pub(crate) struct Ridges {
    bases: Vec<Arc<Basis>>,
    ridges: Vec<Ridge>,
    /// The prior variances of the waves' coefficients, and then of those of the `bases`.
    variances: Vec<f64>,
    noise: f64,
    /// The negative logarithm of the posterior density, on the scale of a process's.
    pub(crate) loss: f64,
}

/// The ridges' curves, as mixtures of waves.
pub(crate) struct Curves {
    pub(crate) waves: Waves,
    /// One column for each output.
    pub(crate) slopes: Mat<f64>,
    /// The runs less the ridges.
    pub(crate) left: Runs,
}

impl Ridges {
    /// The curves that fit the `runs`.
    ///
    /// Main effects are fitted beside them, lest the curves bend to stand in for those. But they
    /// stay in what is left, which a process takes up.
    pub(crate) fn fit(&self, runs: &Runs) -> Option<Curves> {
        let waves = Waves::new(&self.bases, &self.ridges)?;
        let features = |block: std::ops::Range<usize>| {
            let of = |basis: &Arc<Basis>| basis.at(&runs.points[basis.input][block.clone()]);
            let effects = side_by_side(&Vec::from_iter(self.bases.iter().map(of)));
            scale(&concat![[waves.at(&runs.points(block)), effects]], &self.variances)
        };
        let penalty = self.noise.max(JITTER * runs.len() as f64);
        let Coefficients { slopes, .. } =
            ridge_regression(features, self.variances.len(), &runs.outputs, penalty)?;
        let slope = |wave: usize, k: usize| self.variances[wave].sqrt() * slopes[(wave, k)];
        let slopes = Mat::from_fn(waves.feature_count(), slopes.ncols(), slope);

        let mut left = runs.clone();
        for block in blocks(runs.len(), BLOCK) {
            let fitted = product(waves.at(&runs.points(block.clone())).as_ref(), slopes.as_ref());
            let mut part = left.outputs.get_mut(block, ..);
            part -= fitted;
        }
        Some(Curves { waves, slopes, left })
    }
}
