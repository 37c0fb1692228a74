//! A checked command: makes one attempt at some runs, in either form.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::fields::Pattern;
use crate::fingerprint::Fingerprint;
use crate::process::{self, Ending, Finished, Limits};
use crate::protocol::{chunk_as_csv, parse_chunk, parse_last_line};
use crate::resolve::{Argument, describe, find_executable, read_deck, resolve};
use crate::{CommandSpec, Outcome, RunnerError, SpecError, SpecErrorKind};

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
    executable: PathBuf,
    arguments: Vec<Argument>,
    /// The file name and text of the input deck.
    deck: Option<(OsString, Pattern)>,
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
        let names = spec.value_names();
        let parse = |word: &String| {
            Pattern::parse(word.as_bytes(), &names).map_err(|kind| kind.at("command"))
        };
        let patterns = spec.command.iter().skip(1).map(parse).collect::<Result<Vec<_>, _>>()?;
        let has_fields = spec.template.is_some()
            || patterns.iter().any(|pattern| pattern.inputs().next().is_some());
        spec.validate(has_fields)?;

        let mut spec = spec.clone();
        // Joining makes the empty path, which is the parent of a bare file name, the current folder.
        spec.directory = std::path::absolute(Path::new(".").join(&spec.directory))
            .and_then(|directory| fs::read_dir(&directory).map(|_| directory))
            .map_err(SpecError::unreadable("directory", &spec.directory))?;
        let mut fingerprint = Fingerprint::default();
        describe(&spec, &mut fingerprint)?;
        let executable = find_executable(&spec, &mut fingerprint)?;
        let deck = spec
            .template
            .as_ref()
            .map(|template| read_deck(&spec, template, &mut fingerprint))
            .transpose()?;
        let arguments = patterns
            .into_iter()
            .map(|pattern| resolve(pattern, &spec, has_fields, &mut fingerprint))
            .collect::<Result<_, _>>()?;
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
        Ok(Self { spec, fingerprint, has_fields, fixed_chunk, executable, arguments, deck })
    }

    /// Whether the value of `input` reaches the program.
    pub(crate) fn receives(&self, input: usize) -> bool {
        let arguments = self.arguments.iter().filter_map(|argument| match argument {
            Argument::Text(pattern) => Some(pattern),
            Argument::Path(_) => None,
        });
        let mut patterns = arguments.chain(self.deck.as_ref().map(|(_, pattern)| pattern));
        !self.has_fields || patterns.any(|pattern| pattern.inputs().any(|used| used == input))
    }

    /// Whether stored `values` are all that a run of this program gives.
    pub(crate) fn is_whole(&self, values: &[f64]) -> bool {
        values.len() == self.spec.outputs.len()
    }

    /// Gives `points` to one process. There is just one if the command has fields.
    pub(crate) fn attempt(
        &self,
        points: &[&[f64]],
        cancel: &AtomicBool,
    ) -> Result<Attempt, RunnerError> {
        let limits = Limits {
            time: self.time_limit(points.len()),
            stdout_bytes: SPARE_BYTES + points.len() * self.spec.outputs.len() * BYTES_A_NUMBER,
            ends_flood: !self.has_fields,
            cancel,
        };
        let outputs = &self.spec.outputs;
        if !self.has_fields {
            let input = chunk_as_csv(&self.spec, points);
            let finished =
                process::run(self.command(points[0], &self.spec.directory), Some(input), &limits)?;
            return self
                .judge(&finished, || parse_chunk(finished.stdout.bytes(), points.len(), outputs));
        }
        let folder = tempfile::Builder::new().prefix("gsa-run-").tempdir()?;
        if let Some((name, deck)) = &self.deck {
            fs::write(folder.path().join(name), deck.fill(points[0], &self.spec))?;
        }
        let finished = process::run(self.command(points[0], folder.path()), None, &limits)?;
        self.judge(&finished, || {
            let outcome = match &self.spec.output_file {
                None => parse_last_line(finished.stdout.bytes(), finished.stdout.is_cut(), outputs),
                Some(name) => read_end(&folder.path().join(name), limits.stdout_bytes)
                    .map_err(|error| format!("left no readable {} ({error})", name.display()))
                    .and_then(|(text, is_cut)| parse_last_line(&text, is_cut, outputs)),
            };
            Ok(vec![outcome?])
        })
    }

    /// A chunk of our own choosing is sized to fit one run's limit. That way a run that is too
    /// slow fails in any company, and a hang is found soon.
    fn time_limit(&self, runs: usize) -> Option<Duration> {
        let runs = if self.spec.chunk.is_some() { u32::try_from(runs).ok()? } else { 1 };
        self.spec.time_limit()?.checked_mul(runs)
    }

    fn command(&self, point: &[f64], folder: &Path) -> Command {
        let mut command = Command::new(&self.executable);
        command.current_dir(folder).env("GSA_STUDY_DIR", &self.spec.directory);
        if self.spec.is_seeded && self.fixed_chunk == Some(1) {
            command.env(SEED_VARIABLE, point[self.spec.inputs.len()].to_string());
        }
        command.args(self.arguments.iter().map(|argument| match argument {
            Argument::Text(pattern) => pattern.fill_text(point, &self.spec).into(),
            Argument::Path(path) => path.clone(),
        }));
        command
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
            // So shells, `env` and the dynamic loader say that they could not start something.
            Ending::Exited(status)
                if matches!(status.code(), Some(126 | 127)) && !stderr.is_empty() =>
            {
                let program = self.spec.command[0].clone();
                return Err(RunnerError::Start { program, cause: io::Error::other(stderr) });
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

fn describe_exit(status: ExitStatus) -> String {
    match status.code() {
        Some(code) => format!("exited with status {code}"),
        None => format!("was ended by {status}"),
    }
}

/// The last `most` bytes of a file, and whether there were more.
fn read_end(path: &Path, most: usize) -> io::Result<(Vec<u8>, bool)> {
    let mut file = File::open(path)?;
    let start = file.metadata()?.len().saturating_sub(most as u64);
    file.seek(SeekFrom::Start(start))?;
    let mut text = Vec::new();
    file.take(most as u64).read_to_end(&mut text)?;
    Ok((text, start > 0))
}
