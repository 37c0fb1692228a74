//! Linux on 64-bit ARM, under qemu-user.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::target::Target;
use super::{skipping, source};
use crate::checks::NGSPICE;
use crate::shell::{Outcome, command, run};
use crate::system::{self, Program};

const GCC: &str = "aarch64-linux-gnu-gcc";
const QEMU: &str = "qemu-aarch64";
const SKIPPED: [&str; 3] = [
    // Under qemu, `posix_spawn` reports success for a program that does not exist.
    "a_program_that_cannot_start",
    "a_bad_store_or_program_is_bad_input",
    // qemu catches every signal itself, so a child does not inherit that one is ignored.
    "an_ignored_hangup_stays_ignored",
];

pub(super) struct Qemu(Target);

impl Qemu {
    pub(super) fn set_up() -> Outcome<Self> {
        system::require(&[
            Program {
                names: &[GCC],
                packages: &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"],
            },
            Program { names: &[QEMU], packages: &["qemu-user"] },
            NGSPICE,
        ])?;
        Target::set_up("aarch64-unknown-linux-gnu").map(Self)
    }

    pub(super) fn test(&self, arguments: &[&str]) -> Outcome {
        let mut cargo = configure(self.cargo("test --no-fail-fast")?);
        cargo.env("GSA_PROGRAM", self.0.programs().join("gsa")).env("GSA_TEST_EMULATOR", QEMU);
        // Cargo would split a path at its spaces if it came from the environment.
        let runner = ["sh".as_ref(), source("qemu.sh").as_path()].map(Path::to_owned);
        cargo.arg("--config").arg(format!("target.'cfg(all())'.runner = {runner:?}"));
        run(cargo.args(skipping(&SKIPPED, arguments)))
    }

    /// Builds `gsa`, with the features of the tests so that nothing is built twice.
    pub(super) fn build(&self) -> Outcome<PathBuf> {
        run(&mut self.cargo("test --no-run --test cli")?)?;
        Ok(self.0.programs().join("gsa"))
    }

    pub(super) fn start(&self, program: &Path) -> Command {
        let mut qemu = configure(command(QEMU));
        qemu.arg(program);
        qemu
    }

    fn cargo(&self, arguments: &str) -> Outcome<Command> {
        let mut cargo = self.0.cargo(arguments)?;
        cargo.env(self.0.setting("LINKER"), GCC);
        Ok(cargo)
    }
}

fn configure(mut command: Command) -> Command {
    // The default processor signs every return address, which is slow to emulate.
    command.env("QEMU_LD_PREFIX", "/usr/aarch64-linux-gnu").env("QEMU_CPU", "neoverse-n1");
    // With GLib's own allocator, qemu can hang in the child of a fork.
    command.env("G_SLICE", "always-malloc");
    command
}
