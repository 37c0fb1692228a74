//! Windows on x86-64: built with MinGW, and run under Wine.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::target::Target;
use super::{folder, skipping, source};
use crate::shell::{Outcome, command, run};
use crate::system::{self, Program};

pub(super) const MINGW: &str = "x86_64-w64-mingw32-gcc";

pub(super) struct Wine {
    target: Target,
    /// Wine's drive C and registry.
    prefix: PathBuf,
}

impl Wine {
    pub(super) fn set_up() -> Outcome<Self> {
        system::require(&[
            Program { names: &[MINGW], packages: &["gcc-mingw-w64-x86-64"] },
            Program { names: &["wine"], packages: &["wine", "wine64"] },
        ])?;
        let wine =
            Self { target: Target::set_up("x86_64-pc-windows-gnu")?, prefix: folder("wine")? };
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            run(wine.start("wineboot".as_ref()).arg("--init"))?;
        }
        // A later Wine than 8.0 has just made it.
        if !library.exists() {
            let mut compile = command(MINGW);
            run(compile.args(["-shared", "-o"]).args([library, source("process_prng.c")]))?;
        }
        Ok(wine)
    }

    /// No other check lints the code for Windows, so this does.
    pub(super) fn test(&self, arguments: &[&str]) -> Outcome {
        if arguments.is_empty() {
            run(self.target.cargo("clippy --all-targets")?.args(["--", "-D", "warnings"]))?;
        }
        let mut cargo = self.configure(self.target.cargo("test --no-fail-fast")?);
        cargo.env(self.target.setting("RUNNER"), "wine");
        // Debian's ngspice is no Windows program.
        run(cargo.args(skipping(&["ngspice::"], arguments)))
    }

    /// Builds `gsa`, with the features of the tests so that nothing is built twice.
    pub(super) fn build(&self) -> Outcome<PathBuf> {
        run(&mut self.target.cargo("test --no-run --test cli")?)?;
        Ok(self.target.programs().join("gsa.exe"))
    }

    pub(super) fn start(&self, program: &Path) -> Command {
        let mut wine = self.configure(command("wine"));
        wine.arg(program);
        wine
    }

    fn configure(&self, mut command: Command) -> Command {
        command.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all");
        // Wine reads file names in the locale's encoding, and would offer to download two add-ons.
        command.env("LC_ALL", "C.UTF-8").env("WINEDLLOVERRIDES", "mscoree,mshtml=");
        command
    }
}
