//! Formulas through the public API.

mod accuracy;
mod errors;
mod language;
mod oracle;
mod size;

use gsa_core::Model;
use gsa_formula::Formula;
use proptest::test_runner::{Config, RngSeed};

/// Every output of `formula`, as columns.
fn run(formula: &Formula, inputs: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut outputs = vec![vec![0.0; inputs[0].len()]; formula.output_count()];
    let inputs: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
    formula.evaluate(&inputs, &mut columns(&mut outputs)).unwrap();
    outputs
}

fn columns(outputs: &mut [Vec<f64>]) -> Vec<&mut [f64]> {
    outputs.iter_mut().map(Vec::as_mut_slice).collect()
}

/// The last line of `text` at one point.
fn value(text: &str, point: &[(&str, f64)]) -> f64 {
    let (names, inputs): (Vec<_>, Vec<_>) = point.iter().map(|&(name, x)| (name, vec![x])).unzip();
    let formula = Formula::parse(text, &names, None).unwrap_or_else(|e| panic!("{text:.80}: {e}"));
    run(&formula, &inputs)[0][0]
}

/// What must agree between two results: all NaNs are alike.
fn bits(x: f64) -> Option<u64> {
    (!x.is_nan()).then(|| x.to_bits())
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
