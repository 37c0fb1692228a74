//! The folders of runs that are left for a look.

use std::fs;
use std::io;
use std::path::Path;

/// The folder beside the study that holds them.
#[doc(hidden)]
pub const KEPT_RUNS: &str = "gsa-kept-runs";

/// Which runs leave their folder.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keep {
    #[default]
    None,
    Failed,
    All,
}

/// Moves a run's `folder` to `destination`, in place of an earlier one, and adds some `files`.
pub(crate) fn keep(folder: &Path, destination: &Path, files: &[(&str, &[u8])]) -> io::Result<()> {
    files.iter().try_for_each(|(name, content)| fs::write(folder.join(name), content))?;
    fs::create_dir_all(destination)?;
    fs::remove_dir_all(destination)?;
    // The temporary folder is often on another file system.
    fs::rename(folder, destination).or_else(|_| copy_folder(folder, destination))
}

fn copy_folder(folder: &Path, destination: &Path) -> io::Result<()> {
    fs::create_dir(destination)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, destination) = (entry.path(), destination.join(entry.file_name()));
        if entry.file_type()?.is_dir() {
            copy_folder(&path, &destination)?;
        } else if path.is_file() {
            fs::copy(path, destination)?;
        }
    }
    Ok(())
}
