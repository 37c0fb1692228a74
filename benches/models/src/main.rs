//! `bench-models MODEL RUNS` times a built-in model at random points, on one thread.
//!
//! It prints the seconds a run, and then one line for each input and each output.

use std::error::Error;
use std::time::Instant;

use gsa_models::{Builtin, CellFate, PhageLambda};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (model, runs): (Box<dyn Builtin>, usize) = match &arguments[..] {
        [name, runs] if name == "cell-fate" => (Box::new(CellFate::default()), runs.parse()?),
        [name, runs] if name == "phage-lambda" => (Box::new(PhageLambda::default()), runs.parse()?),
        _ => return Err("usage: bench-models cell-fate|phage-lambda RUNS".into()),
    };
    let mut rng = Pcg64::seed_from_u64(0);
    let inputs: Vec<Vec<f64>> = (model.inputs().iter())
        .map(|input| (0..runs).map(|_| input.distribution.quantile(rng.random())).collect())
        .collect();
    let mut outputs = vec![vec![0.0; runs]; model.output_count()];

    let x: Vec<&[f64]> = inputs.iter().map(Vec::as_slice).collect();
    let mut y: Vec<&mut [f64]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    let mut best = f64::INFINITY;
    for _ in 0..3 {
        let start = Instant::now();
        model.evaluate(&x, &mut y)?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    println!("{}", best / runs as f64);
    for column in inputs.iter().chain(&outputs) {
        println!("{}", column.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
    }
    Ok(())
}
