//! A planned network as a model.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use gsa_core::{Model, ModelError};

use super::elimination::{Plan, Replay};
use crate::columns::point_count;

const LANES: usize = 8;

/// The chance of each outcome of a [`BooleanNetwork`](super::BooleanNetwork), as a function of its
/// weights.
///
/// A run fails, with NaN outputs, unless all its weights are positive and finite.
#[derive(Clone, Debug)]
pub struct NetworkModel {
    pub(super) plan: Plan,
    /// Which outcomes hold in each ending of the plan.
    pub(super) endings: Vec<Vec<bool>>,
    pub(super) input_names: Vec<String>,
    pub(super) output_names: Vec<String>,
}

impl NetworkModel {
    /// `NAME+` and `NAME-` for each weighted node, in the order they were added.
    pub fn input_names(&self) -> &[String] {
        &self.input_names
    }

    /// The outcomes, in the order they were added.
    pub fn output_names(&self) -> &[String] {
        &self.output_names
    }

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, points: usize, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) {
        let mut replay = Replay::new(simd, &self.plan);
        let mut weights = vec![f64x8::splat(simd, 1.0); 1 + inputs.len()];
        for first in (0..points).step_by(LANES) {
            let block = first..points.min(first + LANES);
            for (lanes, column) in weights[1..].iter_mut().zip(inputs) {
                lanes.as_mut_slice()[..block.len()].copy_from_slice(&column[block.clone()]);
            }
            let (endings, chances) = replay.run(&weights);
            for (lane, point) in block.enumerate() {
                // Overflow and underflow show as chances that do not sum to 1.
                let sum: f64 = chances.iter().map(|chance| chance[lane]).sum();
                let ran = (sum - 1.0).abs() < 1e-9 && inputs.iter().all(|x| is_weight(x[point]));
                for (outcome, column) in outputs.iter_mut().enumerate() {
                    let holding =
                        endings.iter().zip(chances).filter(|e| self.endings[*e.0][outcome]);
                    let chance = holding.fold(0.0, |sum, (_, chance)| sum + chance[lane]);
                    column[point] = if ran { chance / sum } else { f64::NAN };
                }
            }
        }
    }
}

fn is_weight(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

impl Model for NetworkModel {
    fn input_count(&self) -> usize {
        self.input_names.len()
    }

    fn output_count(&self) -> usize {
        self.output_names.len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        let points = point_count(self, inputs, outputs)?;
        dispatch!(Level::new(), simd => self.run(simd, points, inputs, outputs));
        Ok(())
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        let (name, value) = self.input_names.iter().zip(point).find(|(_, x)| !is_weight(**x))?;
        Some(format!("the weight `{name}` is {value:?}, and must be positive and finite"))
    }
}
