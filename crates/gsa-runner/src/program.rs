//! A checked command: makes one attempt at some runs, in either form.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::contents::Contents;
use crate::fields::Pattern;
use crate::fingerprint::Fingerprint;
use crate::keep::keep;
use crate::lock::lock;
use crate::process::{self, Ending, Finished, Limits};
use crate::protocol::{chunk_as_csv, chunk_sources, parse_chunk};
use crate::reading::{self, Printout, SEARCHED_BYTES, Unread};
use crate::resolve::{Argument, describe, find_executable, resolve};
use crate::{
    CommandSpec, Keep, Observed, Outcome, RunnerError, SpecError, SpecErrorKind, advice, arguments,
    record, windows,
};

const SEED_VARIABLE: &str = "GSA_SEED";
const BYTES_A_NUMBER: usize = 400;
const SPARE_BYTES: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) spec: CommandSpec,
    pub(crate) fingerprint: Fingerprint,
    /// Whether each run is one process.
    pub(crate) has_fields: bool,
    /// The runs that each process gets, unless that may follow the program's speed.
    pub(crate) fixed_chunk: Option<usize>,
    pub(crate) observed: Mutex<Observed>,
    executable: PathBuf,
    arguments: Vec<Argument>,
    contents: Contents,
}

pub(crate) enum Attempt {
    /// An outcome for each run.
    Answered(Vec<Outcome>),
    /// The process failed as a whole, for this reason.
    Failed(String),
    Cancelled,
}

impl Program {
    pub(crate) fn new(spec: &CommandSpec) -> Result<Self, SpecError> {
        spec.validate_delimiters()?;
        let patterns = arguments::parse(spec)?;
        let has_fields = spec.templates().next().is_some()
            || patterns.iter().any(|pattern| pattern.inputs().next().is_some());
        spec.validate(has_fields)?;

        let mut spec = spec.clone();
        // Joining makes the empty path, which is the parent of a bare file name, the current folder.
        spec.directory = std::path::absolute(Path::new(".").join(&spec.directory))
            .and_then(|directory| fs::read_dir(&directory).map(|_| directory))
            .map_err(SpecError::unreadable("directory", &spec.directory))?;
        let mut fingerprint = Fingerprint::default();
        describe(&spec, &mut fingerprint)?;
        let mut executable = find_executable(&spec, &mut fingerprint)?;
        let contents = Contents::new(&spec, &mut fingerprint)?;
        let mut arguments = patterns
            .into_iter()
            .map(|pattern| {
                let local = |word: String| arguments::in_run_folder(&word, &spec, &contents);
                match pattern.literal().and_then(local) {
                    Some(argument) => Ok(argument),
                    None => resolve(pattern, &spec, has_fields, &mut fingerprint),
                }
            })
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(file) = windows::batch_file_called(&spec) {
            executable = file;
            arguments.drain(..2);
        }
        windows::check_words(&executable, &arguments, &spec)?;
        spec.describe_wiring(&mut fingerprint);
        // Stores of release 0.1.0 hold runs that such a program made with its fields unfilled.
        if contents.templates().any(|(path, text)| path == executable && text.literal().is_none()) {
            fingerprint.add("the program is a template", "");
        }
        // The environment holds one seed, so a program that reads it there needs a process a run.
        let reads_variable = spec.is_seeded
            && !spec.seed_column
            && (spec.command.iter().any(|word| word.contains(SEED_VARIABLE))
                || fingerprint.files_mention(SEED_VARIABLE));
        if reads_variable && !has_fields && spec.chunk.is_some_and(|chunk| chunk > 1) {
            let rule = "must be 1 for a program that reads GSA_SEED, which holds one run's seed. \
                        Leave it out, or set `seed_column = true` and read each run's seed there";
            return Err(SpecErrorKind::Invalid(rule).at("chunk"));
        }
        let fixed_chunk = spec.chunk.or((has_fields || reads_variable).then_some(1));
        let observed = Mutex::default();
        Ok(Self {
            spec,
            fingerprint,
            has_fields,
            fixed_chunk,
            observed,
            executable,
            arguments,
            contents,
        })
    }

    /// The arguments and templates that may hold fields.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let arguments = self.arguments.iter().filter_map(Argument::pattern);
        arguments.chain(self.contents.templates().map(|(_, pattern)| pattern))
    }

    /// Whether the value of `input` reaches the program.
    pub(crate) fn receives(&self, input: usize) -> bool {
        !self.has_fields || self.patterns().flat_map(Pattern::inputs).any(|used| used == input)
    }

    /// Whether stored `values` are all that a run of this program gives.
    pub(crate) fn is_whole(&self, values: &[f64]) -> bool {
        record::outputs(&self.spec, values).is_some()
    }

    /// Gives `points` to one process. There is just one if the command has fields.
    pub(crate) fn attempt(
        &self,
        points: &[&[f64]],
        cancel: &AtomicBool,
    ) -> Result<Attempt, RunnerError> {
        let line_bytes = SPARE_BYTES + points.len() * self.spec.outputs.len() * BYTES_A_NUMBER;
        let is_searched = self.spec.readings.iter().any(|reading| reading.file.is_none());
        let limits = Limits {
            time: self.time_limit(points.len()),
            stdout_bytes: if is_searched { SEARCHED_BYTES } else { line_bytes },
            ends_flood: !self.has_fields,
            cancel,
        };
        if self.has_fields {
            return self.attempt_alone(points[0], &limits, line_bytes);
        }
        let input = chunk_as_csv(&self.spec, points, self.spec.seed_column);
        let command = self.command(points[0], &self.spec.directory)?;
        let finished = process::run(command, Some(input), &limits)?;
        let (stdout, names) = (finished.stdout.bytes(), &self.spec.outputs);
        let attempt = self.judge(&finished, || parse_chunk(stdout, points.len(), names))?;
        let mut observed = lock(&self.observed);
        match attempt {
            Attempt::Answered(_) if observed.sources.is_empty() => {
                observed.sources = chunk_sources(stdout, names);
            }
            Attempt::Failed(_) => {
                observed.advice.get_or_insert_with(|| advice::on_failed_chunk(stdout));
            }
            _ => {}
        }
        Ok(attempt)
    }

    /// Makes one run in a folder of its own.
    fn attempt_alone(
        &self,
        point: &[f64],
        limits: &Limits<'_>,
        line_bytes: usize,
    ) -> Result<Attempt, RunnerError> {
        let folder = tempfile::Builder::new().prefix("gsa-run-").tempdir()?;
        self.contents.lay(folder.path(), point, &self.spec)?;
        let finished = process::run(self.command(point, folder.path())?, None, limits)?;
        let (stdout, is_cut) = (finished.stdout.bytes(), finished.stdout.is_cut());
        let printout = Printout { folder: folder.path(), stdout, is_cut, line_bytes };
        let mut unread = Vec::new();
        let mut attempt = self.judge(&finished, || match reading::read(&self.spec, &printout) {
            Ok(read) => {
                let mut observed = lock(&self.observed);
                if observed.sources.is_empty() {
                    (observed.sources, observed.notices) = (read.sources, read.notices);
                }
                Ok(vec![Outcome::Outputs(read.values)])
            }
            Err(Unread { fault, outputs }) => {
                unread = outputs;
                Err(fault)
            }
        })?;
        let keep = || keep(&self.spec, &self.fingerprint, point, folder.path(), &finished);
        match &mut attempt {
            Attempt::Failed(reason) => {
                lock(&self.observed).advice.get_or_insert_with(|| {
                    advice::on_failure(&self.spec, &self.contents, &printout, &finished, &unread)
                });
                if self.spec.keep != Keep::None {
                    *reason += &format!(
                        "\nIts folder is kept beside the study, as {}.",
                        keep()?.display()
                    );
                }
            }
            Attempt::Answered(_) if self.spec.keep == Keep::All => drop(keep()?),
            _ => {}
        }
        Ok(attempt)
    }

    /// A chunk of our own choosing is sized to fit one run's limit. That way a run that is too
    /// slow fails in any company, and a hang is found soon.
    fn time_limit(&self, runs: usize) -> Option<Duration> {
        let runs = if self.spec.chunk.is_some() { u32::try_from(runs).ok()? } else { 1 };
        self.spec.time_limit()?.checked_mul(runs)
    }

    fn command(&self, point: &[f64], folder: &Path) -> Result<Command, RunnerError> {
        let laid = self.contents.place_of(&self.executable).map(|place| folder.join(place));
        let mut command = Command::new(laid.as_ref().unwrap_or(&self.executable));
        command.current_dir(folder).env("GSA_STUDY_DIR", &self.spec.directory);
        if self.spec.is_seeded && self.fixed_chunk == Some(1) {
            command.env(SEED_VARIABLE, point[self.spec.inputs.len()].to_string());
        }
        for argument in &self.arguments {
            match argument {
                Argument::Text(pattern) => {
                    command.arg(&*String::from_utf8_lossy(&pattern.fill(point, &self.spec)?))
                }
                Argument::Path(path) => command.arg(path),
            };
        }
        Ok(command)
    }

    fn judge(
        &self,
        finished: &Finished,
        outcomes: impl FnOnce() -> Result<Vec<Outcome>, String>,
    ) -> Result<Attempt, RunnerError> {
        let stderr = String::from_utf8_lossy(finished.stderr.bytes());
        let stderr = stderr.trim();
        let explain = |fault: &str| match stderr {
            "" => format!("the program {fault}"),
            _ => format!("the program {fault}. Its standard error ends:\n{stderr}"),
        };
        let fault = match finished.ending {
            Ending::Cancelled => return Ok(Attempt::Cancelled),
            Ending::Exited(status) if status.success() => match outcomes() {
                Ok(mut outcomes) => {
                    for outcome in &mut outcomes {
                        if let Outcome::Failed(fault) = outcome {
                            *fault = explain(fault);
                        }
                    }
                    return Ok(Attempt::Answered(outcomes));
                }
                Err(fault) => fault,
            },
            Ending::Exited(status) if let Some(cause) = why_unstarted(status, stderr) => {
                let program = self.spec.command[0].clone();
                return Err(RunnerError::Start { program, cause: io::Error::other(cause) });
            }
            Ending::Exited(status) => describe_exit(status),
            Ending::TimedOut => {
                format!("timed out after {} s", self.spec.timeout.unwrap_or_default())
            }
            Ending::Flooded => "flooded its standard output, which is for outputs alone".to_owned(),
            Ending::LeftWriter => {
                "exited while a process that it started was still printing".to_owned()
            }
        };
        Ok(Attempt::Failed(explain(&fault)))
    }
}

/// The cause, if a shell, `env` or the dynamic loader says that it could not start something.
fn why_unstarted(status: ExitStatus, stderr: &str) -> Option<&str> {
    const STATUS_DLL_NOT_FOUND: u32 = 0xC000_0135;
    match status.code()?.cast_unsigned() {
        // The last is that of `cmd`.
        126 | 127 | 9009 if !stderr.is_empty() => Some(stderr),
        STATUS_DLL_NOT_FOUND => Some("a DLL that it needs is missing"),
        _ => None,
    }
}

fn describe_exit(status: ExitStatus) -> String {
    match status.code() {
        // Windows reports a crash so, and lists these codes in hexadecimal.
        Some(code @ ..-255) => format!("exited with status {code:#X}"),
        Some(code) => format!("exited with status {code}"),
        None => format!("was ended by {status}"),
    }
}
