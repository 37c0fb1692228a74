//! macOS on ARM. Zig has the headers and symbol lists of its C library, but nothing here runs it.

use super::target::Target;
use crate::python::Environment;
use crate::shell::{Outcome, command, run};

/// Compiles and links `gsa` and every test program.
pub(super) fn link(arguments: &[&str]) -> Outcome {
    let target = Target::set_up("aarch64-apple-darwin")?;
    let zig = Environment::with("cross/zig", "xtask/src/cross/requirements.txt")?;
    let mut cargo = command(zig.programs().join("cargo-zigbuild"));
    cargo.env("CARGO_ZIGBUILD_PYTHON_PATH", zig.interpreter()).args(["test", "--no-run"]);
    run(target.aim(cargo)?.args(arguments))
}
