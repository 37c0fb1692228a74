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
            run(environment.python().args([
                "-m",
                "pip",
                "install",
                "--quiet",
                "-r",
                requirements,
            ]))?;
            fs::write(&stamp, wanted).map_err(|e| format!("{}: {e}", stamp.display()))?;
        }
        Ok(environment)
    }

    pub(crate) fn python(&self) -> Command {
        command(self.0.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }))
    }
}
