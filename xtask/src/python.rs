//! Virtual environments under `target/`, so that no task touches the system's Python.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::shell::{Outcome, command, root, run};
use crate::system::{self, Program};

const NAME: &str = if cfg!(windows) { "python" } else { "python3" };
pub(crate) const PYTHON: Program =
    Program { names: &[NAME], packages: &["python3", "python3-venv"] };

pub(crate) struct Environment(PathBuf);

impl Environment {
    /// The environment `name`, installed anew whenever the `requirements` file has changed.
    pub(crate) fn with(name: &str, requirements: &str) -> Outcome<Self> {
        let environment = Self(root().join("target").join(name));
        let wanted =
            fs::read(root().join(requirements)).map_err(|e| format!("{requirements}: {e}"))?;
        let stamp = environment.0.join("requirements.txt");
        if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
            Self::create(environment.0.clone())?;
            run(environment.module("pip install --quiet -r").arg(requirements))?;
            fs::write(&stamp, wanted).map_err(|e| format!("{}: {e}", stamp.display()))?;
        }
        Ok(environment)
    }

    /// An environment in `folder`, with only pip.
    pub(crate) fn create(folder: PathBuf) -> Outcome<Self> {
        system::require(&[PYTHON])?;
        let runs =
            |code| command(NAME).args(["-c", code]).output().is_ok_and(|r| r.status.success());
        if !runs("import sys; sys.exit(sys.version_info < (3, 11))") {
            return Err(format!(
                "This task needs `{NAME}` on the PATH to be Python 3.11 or later."
            ));
        }
        // Debian splits this off from Python.
        if !runs("import ensurepip") {
            system::install("Python's venv module", &["python3-venv"])?;
        }
        run(command(NAME).args(["-m", "venv"]).arg(&folder))?;
        Ok(Self(folder))
    }

    /// The folder of its executables.
    pub(crate) fn programs(&self) -> PathBuf {
        self.0.join(if cfg!(windows) { "Scripts" } else { "bin" })
    }

    pub(crate) fn interpreter(&self) -> PathBuf {
        self.programs().join(format!("python{EXE_SUFFIX}"))
    }

    pub(crate) fn python(&self) -> Command {
        let mut python = command(self.interpreter());
        python.env("VIRTUAL_ENV", &self.0);
        python
    }

    /// `python -m`, with these `arguments`.
    pub(crate) fn module(&self, arguments: &str) -> Command {
        let mut python = self.python();
        python.arg("-m").args(arguments.split(' '));
        python
    }
}
