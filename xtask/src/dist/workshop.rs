//! The sources, tools and scratch space that all packages are made with.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use tempfile::TempDir;

use super::{files, portable, source};
use crate::python::Environment;
use crate::shell::{Outcome, at, cargo, root, run};

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) struct Workshop {
    pub(super) commit: String,
    /// The files of that commit.
    pub(super) source: PathBuf,
    pub(super) tools: Environment,
    /// Cargo's target folder. It outlasts the task, so dependencies are compiled once.
    pub(super) target: PathBuf,
    variables: Vec<(String, OsString)>,
    scratch: TempDir,
}

impl Workshop {
    pub(super) fn open() -> Outcome<Self> {
        let tools = Environment::with("dist-tools", "xtask/src/dist/requirements.txt")?;
        // The space tries every package under a path that has one.
        let scratch = TempDir::with_prefix("gsa dist ").map_err(at(&env::temp_dir()))?;
        let source = scratch.path().join("source");
        let commit = source::export(&source)?;
        // Later steps may drop lines of the lock file, so only here can a stale one be refused.
        run(cargo("fetch --locked").current_dir(&source))?;

        let target = root().join("target").join("dist-build");
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = [tools.programs()].into_iter().chain(env::split_paths(&inherited));
        let mut variables = portable::variables(&target)?;
        variables.push(("PATH".into(), env::join_paths(path).map_err(at(&tools.programs()))?));
        variables.push(("CARGO_TARGET_DIR".into(), target.clone().into()));
        Ok(Self { commit, source, tools, target, variables, scratch })
    }

    /// A folder outside the checkout, which lasts until the task ends.
    pub(super) fn folder(&self, name: &str) -> Outcome<PathBuf> {
        let folder = self.scratch.path().join(name);
        std::fs::create_dir_all(&folder).map_err(at(&folder))?;
        Ok(folder)
    }

    pub(super) fn cargo(&self, folder: &Path, arguments: &str) -> Command {
        self.equip(cargo(arguments), folder)
    }

    /// `python -m`, among the packaging tools.
    pub(super) fn tool(&self, folder: &Path, arguments: &str) -> Command {
        self.equip(self.tools.module(arguments), folder)
    }

    fn equip(&self, mut command: Command, folder: &Path) -> Command {
        command.current_dir(folder).envs(self.variables.iter().cloned());
        command
    }

    /// Unpacks a zip or tar `package` into `folder`.
    pub(super) fn unpack(&self, package: &Path, folder: &Path) -> Outcome {
        run(self.tool(folder, archiver(package)).arg("--extract").arg(package).arg("."))?;
        // Cargo judges changes by the files' times, and packages give all files one old time.
        files::under(folder)?.iter().try_for_each(|file| {
            let opened = std::fs::File::options().write(true).open(file);
            opened.and_then(|opened| opened.set_modified(SystemTime::now())).map_err(at(file))
        })
    }
}

/// The Python module that reads and writes this `package`. Unlike `tar`, it is alike on all systems.
pub(super) fn archiver(package: &Path) -> &'static str {
    if package.extension().is_some_and(|ending| ending == "zip") { "zipfile" } else { "tarfile" }
}
