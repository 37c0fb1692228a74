//! Answers each line of JSON on standard input with one on standard output.

use std::error::Error;
use std::io;
use std::time::Instant;

use gsa_screening::{Measure, Measurer, Morris};
use gsa_stats::{Distribution, Input, Inputs, Options, Plan, Sampler};
use serde_json::{Value as Json, from_value, json};

type Answer = Result<Json, Box<dyn Error>>;

/// The columns of Morris's trajectories in the unit cube.
fn trajectories(question: &Json) -> Answer {
    let [inputs, n, seed]: [u64; 3] = from_value(question["morris"].clone())?;
    let unit = Distribution::uniform(0.0, 1.0)?;
    let inputs = Inputs::new((0..inputs).map(|j| Input::new(format!("x{j}"), unit.clone())))?;
    let mut options = Options::default();
    (options.n, options.seed, options.sampler) = (n, seed, Sampler::Random);
    let plan = Plan::new(inputs.clone(), Morris::new(inputs, 4)?, &options)?;
    Ok(json!(plan.points(0..plan.run_count())))
}

/// Each input's value, interval and p-value; the time; and the most memory in use so far.
fn measures(question: &Json) -> Answer {
    let measure = match question["measure"].as_str() {
        Some("delta") => Measure::Delta,
        Some("pawn") => Measure::Pawn,
        Some("hsic") => Measure::Hsic,
        _ => Measure::Rank,
    };
    let (x, y): (Vec<Vec<f64>>, Vec<f64>) = from_value(question["runs"].clone())?;
    let (halves, permutations, seed) = from_value(question["resamples"].clone())?;
    let start = Instant::now();
    let found =
        Measurer::new(&x).resamples(halves, permutations).seed(seed).measure(measure, &y)?;
    let seconds = start.elapsed().as_secs_f64();
    let lines =
        found.iter().map(|x| [x.estimate.value, x.estimate.low, x.estimate.high, x.p_value]);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map(str::trim);
    Ok(json!({ "inputs": Vec::from_iter(lines), "seconds": seconds, "peak": peak }))
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in io::stdin().lines() {
        let question: Json = serde_json::from_str(&line?)?;
        let answer = if question["morris"].is_null() { measures } else { trajectories };
        println!("{}", answer(&question)?);
    }
    Ok(())
}
