//! The lints and tests.

use std::env::consts::EXE_SUFFIX;

use crate::python::{Environment, PYTHON};
use crate::shell::{Outcome, cargo, command, run};
use crate::system::{self, Program};

/// `bench-kernel` has no test, and would have the dependencies built once more.
pub(crate) const TEST: &str = "test --workspace --exclude bench-kernel --all-features --locked";
pub(crate) const NGSPICE: Program = Program { names: &["ngspice"], packages: &["ngspice"] };
/// The names are those that the browser tests try. The font gives their text a size.
const BROWSER: Program = Program {
    names: &["chromium", "chromium-browser", "google-chrome"],
    packages: &["chromium", "fonts-dejavu-core"],
};

/// Both halves. All set-up comes first, so that no password is asked for ten minutes in.
pub(crate) fn all() -> Outcome {
    system::require(&[PYTHON, NGSPICE, BROWSER])?;
    tools()?;
    rust().and_then(|()| python())
}

pub(crate) fn rust() -> Outcome {
    // The examples' simulators need both.
    system::require(&[PYTHON, NGSPICE])?;
    let answers = |question| cargo(question).output().is_ok_and(|ended| ended.status.success());
    if !answers("fmt --version") || !answers("clippy --version") {
        run(command("rustup").args(["component", "add", "rustfmt", "clippy"]))?;
    }
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings"))?;
    run(cargo("doc --no-deps --all-features --locked").env("RUSTDOCFLAGS", "-D warnings"))?;
    run(&mut cargo(TEST))
}

/// The package, and the report in a browser.
pub(crate) fn python() -> Outcome {
    system::require(&[BROWSER])?;
    let environment = tools()?;
    run(&mut environment.module("ruff format --check"))?;
    run(&mut environment.module("ruff check"))?;
    run(&mut environment.module("mypy"))?;
    run(&mut environment.module("maturin develop --locked --features as-tested"))?;
    let gsa = environment.programs().join(format!("gsa{EXE_SUFFIX}"));
    run(environment.module("pytest").env("GSA", gsa))
}

fn tools() -> Outcome<Environment> {
    Environment::with("checks", "xtask/requirements.txt")
}
