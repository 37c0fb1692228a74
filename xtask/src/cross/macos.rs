//! macOS on ARM. Zig has the headers of its C library, but linking needs Apple's CoreFoundation.

use super::target::Target;
use crate::python::Environment;
use crate::shell::{Outcome, command, run};

/// Compiles the C code, and checks and lints all the Rust, tests included.
pub(super) fn lint() -> Outcome {
    let target = Target::set_up("aarch64-apple-darwin")?;
    let zig = Environment::with("cross/zig", "xtask/src/cross/requirements.txt")?;
    let mut cargo = command(zig.programs().join("cargo-zigbuild"));
    cargo.env("CARGO_ZIGBUILD_PYTHON_PATH", zig.interpreter()).args(["clippy", "--all-targets"]);
    run(target.aim(cargo)?.args(["--", "-D", "warnings"]))
}
