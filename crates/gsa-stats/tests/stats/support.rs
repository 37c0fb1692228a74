use std::f64::consts::PI;
use std::ops::Range;

use gsa_stats::design::{Estimator, Full};
use gsa_stats::{
    Analysis, Design, Distribution, Error, Estimate, FnModel, Index, Input, Inputs, Options, Plan,
    Sampler, Source,
};
use nalgebra::DMatrix;

pub(crate) fn uniform(d: usize, min: f64, max: f64) -> Inputs {
    let law = Distribution::uniform(min, max).unwrap();
    Inputs::new((1..=d).map(|j| Input::new(format!("x{j}"), law.clone()))).unwrap()
}

pub(crate) fn options(n: u64, sampler: Sampler) -> Options {
    let mut options = Options::default();
    (options.n, options.sampler) = (n, sampler);
    options
}

pub(crate) fn analyse(
    inputs: Inputs,
    design: impl Design + 'static,
    options: &Options,
    f: impl Fn(&[f64]) -> f64 + Sync,
) -> Analysis {
    let model = FnModel::new(inputs.as_slice().len(), f);
    Plan::new(inputs, design, options).unwrap().run(&model).unwrap()
}

pub(crate) fn full(d: usize) -> Full {
    Full::new(d, Estimator::Symmetric).unwrap()
}

pub(crate) fn list(analysis: &Analysis, index: Index) -> Vec<Estimate> {
    analysis.output(0).unwrap().list(index).unwrap().to_vec()
}

pub(crate) fn values(analysis: &Analysis, index: Index) -> Vec<f64> {
    list(analysis, index).iter().map(|estimate| estimate.value).collect()
}

/// With 64 batches, an honest estimate lies 5 standard errors off with a chance of 5e-6.
#[track_caller]
pub(crate) fn assert_agrees(estimate: Estimate, truth: f64) {
    assert!((estimate.value - truth).abs() <= 5.0 * estimate.se + 1e-12, "{estimate:?} ≠ {truth}");
}

#[track_caller]
pub(crate) fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    let is_close = ours.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "{ours:?} ≠ {expected:?}");
}

pub(crate) fn ishigami(x: &[f64]) -> f64 {
    x[0].sin() + 7.0 * x[1].sin().powi(2) + 0.1 * x[2].powi(4) * x[0].sin()
}

pub(crate) fn ishigami_inputs() -> Inputs {
    uniform(3, -PI, PI)
}

/// The coefficients of Fruth et al.'s g-function.
pub(crate) const A: [f64; 6] = [0.0, 0.0, 0.0, 0.4, 0.4, 5.0];

pub(crate) fn g_function(x: &[f64]) -> f64 {
    x.iter().zip(A).map(|(x, a)| ((4.0 * x - 2.0).abs() + a) / (1.0 + a)).product()
}

/// Any index of the g-function as a share, straight from its definition.
pub(crate) fn g_truth(index: Index, set: &[usize]) -> f64 {
    let term = |b: usize| {
        (0..6)
            .filter(|j| b >> j & 1 == 1)
            .map(|j| 1.0 / (3.0 * (1.0 + A[j]).powi(2)))
            .product::<f64>()
    };
    let a: usize = set.iter().map(|j| 1 << j).sum();
    let weight = |b: usize| match index {
        Index::FirstOrder | Index::Sobol => f64::from(b == a),
        Index::Total | Index::SetTotal => f64::from(b & a != 0),
        Index::Shapley => f64::from(b & a != 0) / f64::from(b.count_ones()),
        Index::TotalInteraction | Index::Superset => f64::from(b & a == a),
        Index::Closed => f64::from(b & a == b),
        Index::Dual => -f64::from(b & a == a) * (-1f64).powi(set.len() as i32),
        _ => f64::from(b.count_ones() as usize == set[0]),
    };
    (1..64).map(|b| weight(b) * term(b)).sum::<f64>() / (1..64).map(term).sum::<f64>()
}

/// Outputs that were made elsewhere, one column each.
pub(crate) struct Given(pub(crate) Vec<Vec<f64>>);

impl Source for Given {
    fn output_count(&self) -> usize {
        self.0.len()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        for (output, column) in outputs.iter_mut().zip(&self.0) {
            output.copy_from_slice(&column[runs.start as usize..runs.end as usize]);
        }
        Ok(())
    }
}

/// Mazo & Tournier's estimator, written with dense matrices as their paper has it.
pub(crate) struct Paper {
    pub(crate) l: DMatrix<f64>,
    pub(crate) m: DMatrix<f64>,
    pub(crate) n: DMatrix<f64>,
    /// ½(y[∅] − y[A])², with one column for each row.
    pub(crate) terms: DMatrix<f64>,
}

impl Paper {
    pub(crate) fn on_ishigami(plan: &Plan) -> Self {
        let y = |row: usize, a: usize| ishigami(&plan.point((8 * row + a) as u64));
        let sign = |a: usize, b: usize| (-1f64).powi((a ^ b).count_ones() as i32);
        Self {
            l: DMatrix::from_fn(8, 8, |a, b| f64::from(b == 7) - f64::from(b == 7 ^ a)),
            m: DMatrix::from_fn(8, 8, |a, b| f64::from(a & b == b) * sign(a, b)),
            n: DMatrix::from_fn(3, 8, |j, b| {
                (b >> j & 1) as f64 / f64::from(b.count_ones().max(1))
            }),
            terms: DMatrix::from_fn(8, plan.run_count() as usize / 8, |a, row| {
                0.5 * (y(row, 0) - y(row, a)).powi(2)
            }),
        }
    }
}
