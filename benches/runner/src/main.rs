//! `bench-runner JOBS RUNS COMMAND...` times a study with a store, and prints the seconds.
//! `bench-runner simulate [X]` is the simulator: it sleeps 50 ms for `X`, or for each line of input.

use std::error::Error;
use std::time::{Duration, Instant};
use std::{env, io, thread};

use gsa_core::Model;
use gsa_runner::{CommandModel, CommandSpec, Store};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["simulate", x] => simulate(x),
        ["simulate"] => {
            io::stdin().lines().skip(1).try_for_each(|line| line.map(|x| simulate(&x)))?
        }
        [jobs, runs, ref command @ ..] => time_study(jobs.parse()?, runs.parse()?, command)?,
        _ => return Err("usage: bench-runner JOBS RUNS COMMAND...".into()),
    }
    Ok(())
}

fn simulate(x: &str) {
    thread::sleep(Duration::from_millis(50));
    println!("{x}");
}

fn time_study(jobs: usize, runs: u32, command: &[&str]) -> Result<(), Box<dyn Error>> {
    // Beside the executable is a real disk; the system's temporary folder may be memory.
    let folder = tempfile::tempdir_in(env::current_exe()?.with_file_name(""))?;
    let mut spec = CommandSpec::new(command.iter().copied(), folder.path(), ["x"], ["y"]);
    spec.jobs = Some(jobs);
    let x: Vec<f64> = (0..runs).map(f64::from).collect();
    let mut y = vec![0.0; x.len()];

    let start = Instant::now();
    let model = CommandModel::new(&spec)?.with_store(Store::open(folder.path().join("runs"))?);
    model.evaluate(&[&x], &mut [&mut y])?;
    println!("{}", start.elapsed().as_secs_f64());
    assert_eq!(x, y);
    Ok(())
}
