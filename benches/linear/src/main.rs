//! Times the exact Shapley effects of linear Gaussian models.
//!
//! `bench-linear GROUPS SIZE THREADS` prints the seconds to read the matrix, the seconds for the
//! effects, and the peak memory in kB. `bench-linear paper` prints the tables of Broto et al.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use gsa_models::linear::{Baseline, ConditionalVariances, LinearGaussian};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// The paper's example: a standard normal β, and blocks AAᵀ with standard normal A.
struct Example {
    coefficients: Vec<f64>,
    covariance: Vec<f64>,
}

impl Example {
    fn new(groups: usize, size: usize) -> Self {
        let mut rng = Pcg64::seed_from_u64(0);
        let mut normal = |_| {
            let (radius, turn): (f64, f64) = rng.random();
            (-2.0 * (1.0 - radius).ln()).sqrt() * (std::f64::consts::TAU * turn).cos()
        };
        let p = groups * size;
        let a: Vec<Vec<f64>> = (0..p).map(|_| (0..size).map(&mut normal).collect()).collect();
        let entry = |i: usize, j: usize| match i / size == j / size {
            true => a[i].iter().zip(&a[j]).map(|(x, y)| x * y).sum(),
            false => 0.0,
        };
        let covariance = (0..p * p).map(|cell| entry(cell / p, cell % p)).collect();
        Self { coefficients: (0..p).map(normal).collect(), covariance }
    }

    fn model(&self) -> LinearGaussian {
        LinearGaussian::new(&self.coefficients, &self.covariance).unwrap()
    }

    fn baseline(&self) -> Baseline {
        Baseline::new(&self.coefficients, &self.covariance).unwrap()
    }

    /// The seconds of LG-Indices by one solve a subset, LG-Indices by the walk, and
    /// LG-GroupsIndices.
    fn exact_seconds(&self) -> [f64; 3] {
        let effects = |table| ConditionalVariances::new(table).unwrap().shapley();
        let baseline = self.baseline();
        [
            seconds(|| effects(baseline.conditional_variances().unwrap())),
            seconds(|| effects(self.model().conditional_variances().unwrap())),
            seconds(|| self.model().shapley()),
        ]
    }

    /// How many random permutations fit in the time of the exact effects (at least 1), and the
    /// mean coefficient of variation of that estimate.
    fn random_permutations(&self) -> String {
        let (baseline, exact) = (self.baseline(), self.model().shapley());
        let each = seconds(|| baseline.random_permutations(20, 0)) / 20.0;
        let count = (seconds(|| self.model().shapley()) / each).round().max(1.0) as usize;
        let estimates: Vec<_> =
            (0..200).map(|seed| baseline.random_permutations(count, seed).unwrap()).collect();
        let variation = |(j, truth): (usize, &f64)| {
            let squares = estimates.iter().map(|estimate| (estimate[j] - truth).powi(2));
            (squares.sum::<f64>() / estimates.len() as f64).sqrt() / truth
        };
        let mean = exact.iter().enumerate().map(variation).sum::<f64>() / exact.len() as f64;
        format!("{count} | {:.0}%", 100.0 * mean)
    }
}

/// The shortest time of as many tries as start within a tenth of a second.
fn seconds<T>(work: impl Fn() -> T) -> f64 {
    let (begun, mut best) = (Instant::now(), f64::INFINITY);
    while begun.elapsed().as_secs_f64() < 0.1 {
        let start = Instant::now();
        black_box(work());
        best = best.min(start.elapsed().as_secs_f64());
    }
    best
}

fn cells(seconds: &[f64]) -> String {
    let cell = |&seconds: &f64| format!("{:.1?}", std::time::Duration::from_secs_f64(seconds));
    seconds.iter().map(cell).collect::<Vec<_>>().join(" | ")
}

fn print_paper_tables() {
    println!(
        "\n| Inputs | Exact permutations | One solve a subset | LG-Indices |\n|---|---|---|---|"
    );
    for p in 6..=10 {
        let example = Example::new(1, p);
        let permutations = seconds(|| example.baseline().exact_permutations());
        let [solves, walk, _] = example.exact_seconds();
        println!("| {p} | {} |", cells(&[permutations, solves, walk]));
    }
    println!("\n| Groups × inputs | One solve a subset | LG-Indices | LG-GroupsIndices |");
    println!("|---|---|---|---|");
    for (groups, size) in [(3, 3), (4, 3), (4, 4), (5, 4)] {
        println!("| {groups} × {size} | {} |", cells(&Example::new(groups, size).exact_seconds()));
    }
    println!("\n| Groups × inputs | Permutations | Coefficient of variation |\n|---|---|---|");
    for (groups, size) in [(1, 3), (1, 5), (1, 7), (1, 20), (3, 3), (6, 6), (10, 5), (5, 10)] {
        println!("| {groups} × {size} | {} |", Example::new(groups, size).random_permutations());
    }
}

fn peak_kilobytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

fn main() -> Result<(), Box<dyn Error>> {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [paper] if paper == "paper" => pool(1)?.install(print_paper_tables),
        [groups, size, threads] => {
            let example = Example::new(groups.parse()?, size.parse()?);
            let (reading, model) = (seconds(|| example.model()), example.model());
            let effects = pool(threads.parse()?)?.install(|| seconds(|| model.shapley()));
            println!("{reading} {effects} {}", peak_kilobytes().unwrap_or(f64::NAN));
        }
        _ => return Err("usage: bench-linear paper | GROUPS SIZE THREADS".into()),
    }
    Ok(())
}
