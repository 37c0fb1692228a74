//! The folders of runs that are left for a look.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::fingerprint::Fingerprint;
use crate::process::Finished;
use crate::protocol::chunk_as_csv;
use crate::{CommandSpec, RunnerError};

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

/// Moves the `folder` of the run at `point` to the place beside the study that it returns, with
/// the run's inputs and what it printed. That place is the same whenever the run is made.
pub(crate) fn keep(
    spec: &CommandSpec,
    model: &Fingerprint,
    point: &[f64],
    folder: &Path,
    finished: &Finished,
) -> Result<PathBuf, RunnerError> {
    let inputs = chunk_as_csv(spec, &[point], spec.is_seeded);
    let mut name = Fingerprint::default();
    name.add(&model.text(), &inputs);
    let place = Path::new(KEPT_RUNS).join(&name.text()[..12]);
    let files = [
        ("gsa-inputs.csv", &inputs[..]),
        ("gsa-stdout.txt", finished.stdout.bytes()),
        ("gsa-stderr.txt", finished.stderr.bytes()),
    ];
    match move_folder(folder, &spec.directory.join(&place), &files) {
        Ok(()) => Ok(place),
        Err(cause) => Err(RunnerError::Wiring(format!(
            "cannot `keep` a run's folder as {}: {cause}",
            place.display()
        ))),
    }
}

/// Adds some `files` to a `folder`, and moves it in place of any earlier one.
fn move_folder(folder: &Path, destination: &Path, files: &[(&str, &[u8])]) -> io::Result<()> {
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
