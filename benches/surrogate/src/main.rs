//! Fits the tables that arrive as lines of JSON, and answers each with a line of its indices.

use std::error::Error;
use std::time::Instant;

use gsa_stats::{Contrast, Distribution, Hypothesis, Index, Input, Inputs};
use gsa_surrogate::{Estimates, Surrogate};
use serde::Deserialize;
use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Law {
    kind: String,
    parameters: Vec<f64>,
    low: Option<f64>,
    high: Option<f64>,
}

#[derive(Deserialize)]
struct Table {
    laws: Vec<Law>,
    points: Vec<Vec<f64>>,
    outputs: Vec<Vec<f64>>,
    /// The true first-order shares and totals, each of which is tested as a bound.
    truth: Vec<f64>,
}

impl Law {
    fn distribution(&self) -> Outcome<Distribution> {
        let whole = match (self.kind.as_str(), &self.parameters[..]) {
            ("uniform", &[min, max]) => Distribution::uniform(min, max),
            ("normal", &[mean, sd]) => Distribution::normal(mean, sd),
            ("log_normal", &[mean, sd]) => Distribution::log_normal(mean, sd),
            ("gumbel", &[location, scale]) => Distribution::gumbel(location, scale),
            ("triangular", &[min, mode, max]) => Distribution::triangular(min, mode, max),
            (kind, _) => return Err(format!("there is no distribution `{kind}`").into()),
        };
        let (low, high) = (self.low.unwrap_or(-f64::INFINITY), self.high.unwrap_or(f64::INFINITY));
        Ok(whole?.truncated(low, high)?)
    }
}

/// The first-order shares and the totals of one output. The other lists are made for their time.
fn shares(estimates: &Estimates<'_>) -> Outcome<Vec<[f64; 3]>> {
    for index in [Index::Shapley, Index::TotalInteraction, Index::Sobol, Index::VarianceByOrder] {
        estimates.list(index)?;
    }
    let entries = [estimates.list(Index::FirstOrder)?, estimates.list(Index::Total)?].concat();
    Ok(entries.iter().map(|x| [x.estimate.low, x.estimate.value, x.estimate.high]).collect())
}

/// The most memory that the process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(1024 * status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()?)
}

fn answer(table: &Table) -> Outcome<Value> {
    let input = |(j, law): (usize, &Law)| Ok(Input::new(format!("x{j}"), law.distribution()?));
    let inputs =
        Inputs::new(table.laws.iter().enumerate().map(input).collect::<Outcome<Vec<_>>>()?)?;
    let start = Instant::now();
    let surrogate = Surrogate::fit(&inputs, &table.points, &table.outputs)?;
    let lists = (0..table.outputs.len()).map(|output| shares(&surrogate.output(output)?));
    let lists = lists.collect::<Outcome<Vec<_>>>()?;
    let seconds = start.elapsed().as_secs_f64();

    let (estimates, d) = (surrogate.output(0)?, table.laws.len());
    // No input is truly above its own share, so each of these tests should seldom reject.
    let above = |(k, &share): (usize, &f64)| {
        let index = if k < d { Index::FirstOrder } else { Index::Total };
        Hypothesis::above(Contrast::of(index, &[k % d]), share.max(1e-6))
    };
    let p_values = |hypotheses: Vec<Hypothesis>| -> Outcome<Vec<f64>> {
        Ok(estimates.test_all(&hypotheses)?.iter().map(|verdict| verdict.p_value).collect())
    };
    Ok(json!({
        "seconds": seconds,
        "peak_bytes": peak_bytes(),
        "shares": lists[0],
        "kind": estimates.kind().name(),
        "unexplained": estimates.unexplained(),
        "unseen": estimates.unseen(),
        "above_truth": p_values(table.truth.iter().enumerate().map(above).collect())?,
        "interaction": p_values((0..d).map(Hypothesis::interaction).collect())?,
    }))
}

fn main() -> Outcome<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    for line in std::io::stdin().lines() {
        println!("{}", answer(&serde_json::from_str(&line?)?)?);
    }
    Ok(())
}
