//! Listing, copying, reading and writing files, with errors that name them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{Outcome, at};

pub(super) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn entries(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).map_err(at(folder))?;
    let paths = listed.map(|entry| entry.map(|entry| entry.path()).map_err(at(folder)));
    let mut paths = paths.collect::<Outcome<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The one thing that a tool has left in `folder`.
pub(super) fn only(folder: &Path) -> Outcome<PathBuf> {
    match <[_; 1]>::try_from(entries(folder)?) {
        Ok([path]) => Ok(path),
        Err(all) => Err(format!("{} holds {} entries, not one", folder.display(), all.len())),
    }
}

/// The files in `folder`, at any depth.
pub(super) fn under(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in entries(folder)? {
        files.extend(if path.is_dir() { under(&path)? } else { vec![path] });
    }
    Ok(files)
}

/// Copies a file or a folder.
pub(super) fn copy(from: &Path, to: &Path) -> Outcome {
    if from.is_dir() {
        return entries(from)?.iter().try_for_each(|entry| copy(entry, &to.join(name(entry))));
    }
    make_parent(to)?;
    fs::copy(from, to).map(drop).map_err(at(from))
}

pub(super) fn read(path: &Path) -> Outcome<String> {
    fs::read_to_string(path).map_err(at(path))
}

pub(super) fn write(path: &Path, text: &str) -> Outcome {
    make_parent(path)?;
    fs::write(path, text).map_err(at(path))
}

fn make_parent(path: &Path) -> Outcome {
    path.parent().map_or(Ok(()), fs::create_dir_all).map_err(at(path))
}
