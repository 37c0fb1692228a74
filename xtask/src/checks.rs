//! The lints and tests.

use std::env::consts::EXE_SUFFIX;

use crate::python::Environment;
use crate::shell::{Outcome, cargo, run};

pub(crate) fn rust() -> Outcome {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings"))?;
    run(cargo("doc --no-deps --all-features --locked").env("RUSTDOCFLAGS", "-D warnings"))?;
    // It has no test, and would have the dependencies built once more.
    run(&mut cargo("test --workspace --exclude bench-kernel --all-features --locked"))
}

/// The package, and the report in a browser, which must be on the PATH as `chromium`.
pub(crate) fn python() -> Outcome {
    let environment = Environment::with("checks", "xtask/requirements.txt")?;
    run(&mut environment.module("ruff format --check"))?;
    run(&mut environment.module("ruff check"))?;
    run(&mut environment.module("mypy"))?;
    run(&mut environment.module("maturin develop --locked --features as-tested"))?;
    let gsa = environment.programs().join(format!("gsa{EXE_SUFFIX}"));
    run(environment.module("pytest").env("GSA", gsa))
}
