//! Finds the files that a command names, and adds each to the model's fingerprint.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use crate::fields::Pattern;
use crate::fingerprint::Fingerprint;
use crate::{CommandSpec, SpecError, SpecErrorKind, windows};

#[derive(Debug)]
pub(crate) enum Argument {
    Text(Pattern),
    /// A path, in a form that holds in the run's folder.
    Path(OsString),
}

impl Argument {
    pub(crate) fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Text(pattern) => Some(pattern),
            Self::Path(_) => None,
        }
    }
}

/// Adds the words of `spec` that bear on its outputs, and the watched files.
pub(crate) fn describe(spec: &CommandSpec, fingerprint: &mut Fingerprint) -> Result<(), SpecError> {
    // Without the folder's own path, copies of a study on several machines are one model.
    let folder = spec.directory.components().collect::<PathBuf>().join("");
    for word in &spec.command {
        let is_root = folder.parent().is_none();
        fingerprint.add(
            "word",
            if is_root {
                word.clone()
            } else {
                windows::portable_word(word, &folder.to_string_lossy())
            },
        );
    }
    spec.inputs.iter().for_each(|name| fingerprint.add("input", name));
    for (name, words) in spec.inputs.iter().zip(&spec.categories) {
        words.iter().for_each(|word| fingerprint.add(&format!("category of {name}"), word));
    }
    spec.outputs.iter().for_each(|name| fingerprint.add("output", name));
    if spec.seed_column {
        fingerprint.add("seed column", "");
    }
    if let Some(file) = &spec.output_file {
        fingerprint.add("output file", &*windows::with_slashes(&file.to_string_lossy()));
    }
    for path in spec.watch.iter().map(|path| spec.directory.join(path)) {
        fingerprint.add_path(&path).map_err(SpecError::unreadable("watch", path))?;
    }
    Ok(())
}

/// A bare name is looked for in the study's folder, and then on the `PATH`.
///
/// What is on the `PATH` is not fingerprinted, nor need it exist yet: `python3` differs from
/// machine to machine, and stored runs can be analysed where the simulator is not installed.
pub(crate) fn find_executable(
    spec: &CommandSpec,
    fingerprint: &mut Fingerprint,
) -> Result<PathBuf, SpecError> {
    let name = &spec.command[0];
    let written = spec.directory.join(name);
    // With `sim` beside `sim.bat`, Windows runs the second, and shares the runs of the first.
    let completed = windows::completed(&written);
    let local = completed.clone().filter(|_| !written.is_file()).unwrap_or(written);
    let is_bare = !name.contains(path::is_separator);
    if is_bare && name.contains(' ') && !local.is_file() {
        let rule =
            "must list each word by itself, as in [\"python3\", \"sim.py\"]: no shell splits it";
        return Err(SpecErrorKind::Invalid(rule).at("command"));
    }
    if is_bare && !local.is_file() {
        return Ok(windows::installed(name).unwrap_or(name.into()));
    }
    fingerprint.add_path(&local).map_err(SpecError::unreadable("command", &local))?;
    Ok(completed.unwrap_or(local))
}

/// Sees whether an argument, or its part after `=`, names a file of the study.
pub(crate) fn resolve(
    pattern: Pattern,
    spec: &CommandSpec,
    has_own_folder: bool,
    fingerprint: &mut Fingerprint,
) -> Result<Argument, SpecError> {
    let Some(word) = pattern.literal().filter(|word| !windows::is_switch(word)) else {
        return Ok(Argument::Text(pattern));
    };
    let after_option = word.find('=').map(|at| word.split_at(at + 1));
    for (option, name) in [("", word.as_str())].into_iter().chain(after_option) {
        let path = spec.directory.join(name);
        let with_option =
            |path: &Path| Argument::Path([option.as_ref(), path.as_os_str()].into_iter().collect());
        let is =
            |other: Option<&Path>| other.is_some_and(|other| spec.directory.join(other) == path);
        if is(spec.output_file.as_deref()) {
            break;
        }
        if path.is_file() {
            fingerprint.add_path(&path).map_err(SpecError::unreadable("command", &path))?;
        }
        // A bare word that happens to match a folder is more likely a subcommand.
        let is_folder =
            name.contains(path::is_separator) && path.is_dir() && path != spec.directory;
        if path.is_file() || is_folder {
            return Ok(if has_own_folder { with_option(&path) } else { Argument::Text(pattern) });
        }
    }
    Ok(Argument::Text(pattern))
}
