//! Project tasks, run as `cargo xtask TASK`.

mod python;
mod shell;

use std::process::ExitCode;

use shell::{Outcome, cargo, root, run};

const USAGE: &str = "\
cargo xtask test                 every test and lint, Rust and Python
cargo xtask bench TOPIC [ARGS]   ours beside the peers; topics are the folders of benches/";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["test"] => test(),
        ["bench", topic, ref rest @ ..] => bench(topic, rest),
        _ => Err(format!("usage:\n{USAGE}")),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn test() -> Outcome {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings"))?;
    run(&mut cargo("test --all-features --locked"))
}

fn bench(topic: &str, arguments: &[&str]) -> Outcome {
    let driver = root().join("benches").join(topic).join("compare.py");
    if !driver.exists() {
        return Err(format!("there is no benchmark `{topic}`; usage:\n{USAGE}"));
    }
    let peers = python::Environment::with("peers", "benches/requirements.txt")?;
    run(peers.python().env("PYTHONPATH", root().join("benches")).arg(driver).args(arguments))
}
