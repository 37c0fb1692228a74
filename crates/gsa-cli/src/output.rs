//! Where results go: standard output, or files that are replaced whole or not at all.

use std::io::{self, ErrorKind, Write};
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use gsa_study::{Error, RunOptions, StudyResult, Warning};
use tempfile::NamedTempFile;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scale {
    Share,
    Variance,
}

/// The flags of every command that gives a result.
#[derive(Args)]
#[command(next_help_heading = "Result")]
pub(crate) struct ResultFlags {
    /// How to write the result [default: by the extension of -o, else text]
    #[arg(long)]
    format: Option<Format>,
    /// Write the result to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write a report: one HTML page of findings and pictures that works offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Give indices as shares of the variance, or in its units
    #[arg(long, default_value = "share")]
    scale: Scale,
    /// List every Sobol term, and the closed, total, superset and dual index of every set
    #[arg(long)]
    all_sets: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<NonZeroU16>,
}

impl ResultFlags {
    /// Makes sure, before any work, that the result can be written and replaces none of `sources`.
    pub(crate) fn prepare(&self, sources: &[&Path]) -> Result<RunOptions, Error> {
        for path in self.output.iter().chain(&self.report) {
            check_destination(path, sources)?;
        }
        if let (Some(output), Some(report)) = (&self.output, &self.report)
            && real_path(output).is_some_and(|real| Some(real) == real_path(report))
        {
            return Err(cannot_write(
                report,
                &"`-o` and `--report` both name it; choose two names",
            ));
        }
        let mut options = RunOptions::default();
        options.all_sets = self.all_sets;
        options.scale = match self.scale {
            Scale::Share => gsa_study::Scale::Share,
            Scale::Variance => gsa_study::Scale::Variance,
        };
        Ok(options)
    }

    /// Does `work` on the threads asked for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let threads = self.threads.map_or(0, |threads| threads.get().into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::Input(format!("cannot start {threads} threads: {error}")))?
            .install(work)
    }

    pub(crate) fn deliver(&self, result: &StudyResult) -> Result<(), Error> {
        let by_extension =
            || Format::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        let write =
            |out: &mut dyn Write| match self.format.or_else(by_extension).unwrap_or(Format::Text) {
                Format::Text => out.write_all(gsa_report::text(result).as_bytes()),
                Format::Json => result.write_json(out),
                Format::Csv => out.write_all(gsa_report::csv(result).as_bytes()),
            };
        let written = match &self.output {
            Some(path) => write_file(path, write),
            None => write_stdout(write),
        };
        let drawn = self.report.iter().try_for_each(|path| write_report(path, result));
        warn(&result.warnings);
        written.and(drawn)
    }
}

pub(crate) fn write_report(path: &Path, result: &StudyResult) -> Result<(), Error> {
    write_file(path, |file| file.write_all(gsa_report::html(result).as_bytes()))
}

/// The one name of a file, which need not exist yet.
fn real_path(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    path.canonicalize().ok().or(Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
}

/// Writes a line to standard error. There is nowhere to report it if that fails.
pub(crate) fn tell(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}

pub(crate) fn warn(warnings: &[Warning]) {
    warnings
        .iter()
        .for_each(|warning| tell(&format!("warning ({})", warning.code), &warning.message));
}

pub(crate) fn print(content: &str) -> Result<(), Error> {
    write_stdout(|out| out.write_all(content.as_bytes()))
}

/// A reader that has seen enough, such as `head`, is no error.
fn write_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

pub(crate) fn cannot_write(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::Input(format!("cannot write to {}: {cause}", path.display()))
}

/// A new file beside `path`; none if `path` is a device, pipe or link, which is written through.
fn staging_file(path: &Path) -> io::Result<Option<NamedTempFile>> {
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other("its folder does not exist"));
    }
    // Made as an ordinary file, so that it gets the user's usual permissions.
    tempfile::Builder::new()
        .prefix(".gsa-")
        .make_in(folder, |path| std::fs::File::create_new(path))
        .map(Some)
}

pub(crate) fn check_destination(path: &Path, sources: &[&Path]) -> Result<(), Error> {
    let real = path.canonicalize().ok().filter(|real| real.is_file());
    if real.is_some() && sources.iter().any(|source| source.canonicalize().ok() == real) {
        return Err(cannot_write(path, &"this command reads it; choose another name"));
    }
    staging_file(path).map(drop).map_err(|error| cannot_write(path, &error))
}

pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || match staging_file(path)? {
        Some(mut file) => write(&mut file)
            .and_then(|()| file.persist(path).map(drop).map_err(|error| error.error)),
        None => write(&mut std::fs::File::create(path)?),
    };
    attempt().map_err(|error| cannot_write(path, &error))
}
