//! The product's side of `compare.py`. Each command prints a table of numbers.
//!
//! - `truth CASE`: the first-order and total shares.
//! - `evaluate CASE`: the output at each point of uniform scores on standard input, both as raw `f64`.
//! - `runs CASE ROWS SEED`: the inputs and output of each run of `radial`.
//! - `plain` or `controlled CASE ROWS SEEDS SAMPLER`: for each seed the seconds on one thread, R², the
//!   terms and the gain, and then every share, its lower ends and its upper ends.

mod cases;

use std::error::Error;
use std::io::{Read, Write};
use std::time::Instant;

use cases::Case;
use gsa_stats::design::Radial;
use gsa_stats::{FnModel, Index, Input, Inputs, Options, Plan, Sampler};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

fn plan(case: &Case, rows: u64, seed: u64, sampler: Sampler) -> Outcome<Plan> {
    let inputs =
        case.inputs.iter().enumerate().map(|(i, law)| Input::new(format!("x{i}"), law.clone()));
    let mut options = Options::default();
    (options.n, options.seed, options.sampler) = (rows, seed, sampler);
    Ok(Plan::new(Inputs::new(inputs)?, Radial::new(case.inputs.len())?, &options)?)
}

fn study(case: &Case, plan: &Plan, is_controlled: bool) -> Outcome<Vec<f64>> {
    let (model, start) = (FnModel::new(case.inputs.len(), &case.function), Instant::now());
    let analysis =
        if is_controlled { plan.run_with_control_variate(&model) } else { plan.run(&model) }?;
    let (seconds, estimates) = (start.elapsed().as_secs_f64(), analysis.output(0)?);
    let [r_squared, terms, gain] =
        estimates.benefit().map_or([0.0, 0.0, 1.0], |b| [b.r_squared, b.terms as f64, b.gain]);
    let shares =
        [estimates.list(Index::FirstOrder)?.to_vec(), estimates.list(Index::Total)?.to_vec()]
            .concat();
    let mut line = vec![seconds, r_squared, terms, gain];
    line.extend(shares.iter().map(|share| share.value));
    line.extend(shares.iter().map(|share| share.low));
    line.extend(shares.iter().map(|share| share.high));
    Ok(line)
}

fn evaluate(case: &Case) -> Outcome<()> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let output = |scores: &[[u8; 8]]| {
        let values =
            scores.iter().zip(&case.inputs).map(|(u, law)| law.quantile(f64::from_ne_bytes(*u)));
        (case.function)(&values.collect::<Vec<_>>()).to_ne_bytes()
    };
    let outputs: Vec<u8> = bytes.as_chunks().0.chunks(case.inputs.len()).flat_map(output).collect();
    Ok(std::io::stdout().write_all(&outputs)?)
}

fn main() -> Outcome<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let case = words.get(1).and_then(|name| cases::named(name)).ok_or("no such case")??;
    let lines: Vec<Vec<f64>> = match words[..] {
        ["truth", _] => vec![case.truth],
        ["evaluate", _] => return evaluate(&case),
        ["runs", _, rows, seed] => {
            let plan = plan(&case, rows.parse()?, seed.parse()?, Sampler::Sobol)?;
            let points = (0..plan.run_count()).map(|run| plan.point(run));
            points.map(|point| [&point[..], &[(case.function)(&point)]].concat()).collect()
        }
        [kind @ ("plain" | "controlled"), _, rows, seeds, sampler @ ("sobol" | "random")] => {
            let sampler = if sampler == "sobol" { Sampler::Sobol } else { Sampler::Random };
            let on_one_thread = |seed| {
                let plan = plan(&case, rows.parse()?, seed, sampler)?;
                std::thread::scope(|scope| {
                    let alone = || {
                        ThreadPoolBuilder::new()
                            .num_threads(1)
                            .build()?
                            .install(|| study(&case, &plan, kind == "controlled"))
                    };
                    scope.spawn(alone).join().map_err(|_| "a study panicked")?
                })
            };
            (0..seeds.parse::<u64>()?).into_par_iter().map(on_one_thread).collect::<Outcome<_>>()?
        }
        _ => return Err("no such command".into()),
    };
    for line in lines {
        println!("{}", line.iter().map(|x| format!("{x:e}")).collect::<Vec<_>>().join(" "));
    }
    Ok(())
}
