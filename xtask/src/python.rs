//! Virtual environments under `target/`, so that no task touches the system's Python.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::shell::{Outcome, command, root, run};

pub(crate) struct Environment(PathBuf);

impl Environment {
    /// The environment `name`, installed anew whenever the `requirements` file has changed.
    pub(crate) fn with(name: &str, requirements: &str) -> Outcome<Self> {
        let environment = Self(root().join("target").join(name));
        let wanted =
            fs::read(root().join(requirements)).map_err(|e| format!("{requirements}: {e}"))?;
        let stamp = environment.0.join("requirements.txt");
        if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
            run(command("python3").args(["-m", "venv"]).arg(&environment.0))?;
            run(environment.module("pip install --quiet -r").arg(requirements))?;
            fs::write(&stamp, wanted).map_err(|e| format!("{}: {e}", stamp.display()))?;
        }
        Ok(environment)
    }

    /// The folder of its executables.
    pub(crate) fn programs(&self) -> PathBuf {
        self.0.join(if cfg!(windows) { "Scripts" } else { "bin" })
    }

    pub(crate) fn python(&self) -> Command {
        let mut python = command(self.programs().join("python"));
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
