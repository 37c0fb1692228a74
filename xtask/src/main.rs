//! Project tasks, run as `cargo xtask TASK`.

mod checks;
#[cfg(target_os = "linux")]
mod cross;
mod dist;
mod python;
mod semver;
mod shell;
#[cfg(unix)]
mod slurm;
mod system;
mod workflows;

use std::process::ExitCode;

use shell::{Outcome, cargo, root, run};

const USAGE: &str = "\
cargo xtask test [rust|python]      every test and lint
cargo xtask bench TOPIC [ARGS]      ours beside the peers; topics are the folders of benches/
cargo xtask calibrate [SEEDS WORD…] how often intervals cover and tests reject
cargo xtask cross [PART] [ARGS]     tests on other platforms: windows, aarch64, macos, stores
cargo xtask dist [PART…]            build and try the wheel, sdist, archive and crates
cargo xtask workflows               lint the release workflow
cargo xtask semver COMMIT [ARGS]    whether the Rust API still holds all that COMMIT had
cargo xtask slurm [GSA]             the documented job array, under a Slurm of its own";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["test"] => checks::all(),
        ["test", "rust"] => checks::rust(),
        ["test", "python"] => checks::python(),
        ["bench", topic, ref rest @ ..] => bench(topic, rest),
        ["calibrate", ref rest @ ..] => {
            run(cargo("run --quiet --release -p bench-calibration --").args(rest))
        }
        #[cfg(target_os = "linux")]
        ["cross", ref rest @ ..] => cross::check(rest),
        ["dist", ref parts @ ..] => dist::build(parts),
        ["workflows"] => workflows::lint(),
        ["semver", commit, ref rest @ ..] => semver::check(commit, rest),
        #[cfg(unix)]
        ["slurm", ref gsa @ ..] if gsa.len() < 2 => slurm::check(gsa.first().copied()),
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

fn bench(topic: &str, arguments: &[&str]) -> Outcome {
    let driver = root().join("benches").join(topic).join("compare.py");
    if !driver.exists() {
        return Err(format!("there is no benchmark `{topic}`; usage:\n{USAGE}"));
    }
    let peers = python::Environment::with("peers", "benches/requirements.txt")?;
    run(peers.python().env("PYTHONPATH", root().join("benches")).arg(driver).args(arguments))
}
