//! The files in a folder that a command names.

use std::fs;
use std::path::{Path, PathBuf};

/// A folder with more entries is more likely a place to work in than a part of the model.
pub(crate) const MOST_ENTRIES: usize = 2000;

/// Whether running a study changes a file of this name, though the model stays the same.
pub(crate) fn is_by_product(name: &str) -> bool {
    name.starts_with('.')
        || ["__pycache__", crate::KEPT_RUNS].contains(&name)
        || name.contains(".runs.sqlite")
}

/// The files at any depth, in order, without by-products, logs and editors' backups. None if there
/// are too many.
pub(crate) fn files_in(folder: &Path) -> Option<Vec<PathBuf>> {
    let (mut files, mut folders, mut room) = (Vec::new(), vec![folder.to_owned()], MOST_ENTRIES);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            room = room.checked_sub(1)?;
            let (path, name) = (entry.path(), entry.file_name().display().to_string());
            if is_by_product(&name) || name.ends_with(".log") || name.ends_with('~') {
                continue;
            }
            if path.is_dir() {
                folders.push(path);
            } else if path.is_file() {
                files.push(path);
            }
        }
    }
    files.sort();
    Some(files)
}
