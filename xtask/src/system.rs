//! System programs that a task needs, installed with apt or from conda-forge when they are missing.

use std::env::consts::EXE_SUFFIX;
use std::env::{split_paths, var_os};
use std::path::{Path, PathBuf};

use crate::shell::{Outcome, command, output, run};

pub(crate) struct Program {
    /// Any one of these on the `PATH` will do.
    pub(crate) names: &'static [&'static str],
    /// What brings it on Debian and Ubuntu.
    pub(crate) packages: &'static [&'static str],
}

impl Program {
    fn is_missing(&self) -> bool {
        self.names.iter().all(|name| find(name).is_none())
    }
}

/// Installs those of the `programs` that are missing.
pub(crate) fn require(programs: &[Program]) -> Outcome {
    let missing: Vec<_> = programs.iter().filter(|program| program.is_missing()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names: Vec<_> = missing.iter().map(|program| program.names[0]).collect();
    let packages: Vec<_> = missing.iter().flat_map(|program| program.packages).copied().collect();
    install(&names.join(" and "), &packages)?;
    match missing.iter().find(|program| program.is_missing()) {
        Some(program) => Err(format!("{} is installed, but not on the PATH", program.names[0])),
        None => Ok(()),
    }
}

/// Installs the Debian `packages`, which bring what is `wanted`.
pub(crate) fn install(wanted: &str, packages: &[&str]) -> Outcome {
    let list = packages.join(" ");
    let by_hand = format!("This task needs {wanted} (on Debian: {list}). Install that, and retry.");
    if find("apt-get").is_none() {
        return Err(by_hand);
    }
    eprintln!("This task needs {wanted}, so it installs {list} with apt.");
    let is_root = output(command("id").arg("-u"))?.trim_ascii() == b"0";
    let apt = |arguments: &[&str]| {
        // sudo would drop a variable that is set on it, so `env` sets it.
        let mut apt = command(if is_root { "env" } else { "sudo" });
        apt.args((!is_root).then_some("env"));
        run(apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]).args(arguments))
    };
    // One stale source fails the update, though the packages may come from another.
    if let Err(error) = apt(&["update"]) {
        eprintln!("{error}");
    }
    let install = ["install", "-y", "--no-install-recommends", "-o", "DPkg::Lock::Timeout=300"];
    apt(&[&install, packages].concat()).map_err(|error| format!("{error}\n{by_hand}"))
}

/// The program that installs from conda-forge, if there is one.
pub(crate) fn conda() -> Option<PathBuf> {
    ["micromamba", "mamba", "conda"].into_iter().find_map(find)
}

/// Makes an environment at `prefix` from conda-forge alone. The `arguments` name its packages.
pub(crate) fn conda_create(conda: &Path, prefix: &Path, arguments: &[&str]) -> Outcome {
    let create = "create --yes --quiet --override-channels --channel conda-forge --prefix";
    run(command(conda).args(create.split(' ')).arg(prefix).args(arguments))
}

/// Where the program `name` is on the `PATH`.
pub(crate) fn find(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{EXE_SUFFIX}");
    split_paths(&var_os("PATH")?).map(|folder| folder.join(&file)).find(|path| path.is_file())
}
