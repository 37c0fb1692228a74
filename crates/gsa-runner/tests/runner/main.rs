//! Real processes: each test writes its simulator as a shell script, or on Windows as a batch file.

#[cfg(unix)]
mod decks;
#[cfg(unix)]
mod failures;
mod fingerprints;
#[cfg(unix)]
mod forms;
#[cfg(unix)]
mod reading;
#[cfg(unix)]
mod resuming;
mod spec;
#[cfg(unix)]
mod stopping;
mod store;
mod upkeep;
#[cfg(windows)]
mod windows;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use gsa_core::{Model, ModelError};
use gsa_runner::{CommandModel, CommandSpec, RunnerError, Store};
use tempfile::TempDir;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Chunks,
    OneRun,
}

#[cfg(unix)]
const FORMS: [Form; 2] = [Form::Chunks, Form::OneRun];

/// A study's folder with a simulator from one input `x` to one output.
struct Simulator {
    folder: TempDir,
    spec: CommandSpec,
}

impl Simulator {
    /// The shell code `run` is executed for each `$x`, which is first logged to the file `calls`.
    /// It can use `$here` for the folder, and `spawn` to start a process that never ends.
    fn new(form: Form, run: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let driver = match form {
            Form::Chunks => "read header; while read x; do run; done",
            Form::OneRun => "x=$1; run",
        };
        let script = format!(
            "here=$GSA_STUDY_DIR
            echo $$ >> \"$here/processes\"
            spawn() {{ sleep 1000 & echo $! >> \"$here/processes\"; }}
            run() {{ echo $x >> \"$here/calls\"; {run}
            }}
            {driver}"
        );
        fs::write(folder.path().join("sim.sh"), script).unwrap();
        let spec = Self::spec(form, folder.path());
        Self { folder, spec }
    }

    fn spec(form: Form, folder: &Path) -> CommandSpec {
        let mut spec = CommandSpec::new(["sh", "sim.sh"], folder, ["x"], ["y"]);
        spec.command.extend((form == Form::OneRun).then(|| "{x}".to_owned()));
        spec.jobs = Some(3);
        spec
    }

    /// It gives 2x, except that it executes `at_five` for x = 5.
    #[cfg(unix)]
    fn doubling(form: Form, at_five: &str) -> Self {
        Self::new(form, &format!("if [ $x = 5 ]; then {at_five}; else echo $((2 * x)); fi"))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    fn model(&self) -> CommandModel {
        CommandModel::new(&self.spec).unwrap()
    }

    fn stored_model(&self) -> CommandModel {
        self.model().with_store(Store::open(self.path("study.runs.sqlite")).unwrap())
    }

    fn log(&self, name: &str) -> Vec<String> {
        fs::read_to_string(self.path(name)).unwrap_or_default().lines().map(Into::into).collect()
    }

    #[cfg(unix)]
    fn calls_at(&self, x: &str) -> usize {
        self.log("calls").iter().filter(|&call| call == x).count()
    }

    #[cfg(unix)]
    fn assert_no_process_is_left(&self) {
        let ids = self.log("processes").join(",");
        assert!(!ids.is_empty());
        wait_until("no process is left", || {
            let states =
                Command::new("ps").args(["-o", "stat=", "-p", &ids]).output().unwrap().stdout;
            // An orphan stays a zombie where nothing reaps it, as in some containers.
            String::from_utf8(states)
                .unwrap()
                .split_whitespace()
                .all(|state| state.starts_with('Z'))
        });
    }
}

/// This test program once more, for one `test` that is otherwise ignored.
fn test_process(test: &str) -> Command {
    // An emulator does not follow its program into another of the same kind.
    let emulator = std::env::var_os("GSA_TEST_EMULATOR");
    let mut words = emulator.into_iter().chain([std::env::current_exe().unwrap().into()]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words).args(["--ignored", "--exact", test]).stdout(Stdio::null());
    command
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(30), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn evaluate(
    model: &CommandModel,
    x: impl IntoIterator<Item: Into<f64>>,
) -> Result<Vec<f64>, ModelError> {
    let x: Vec<f64> = x.into_iter().map(Into::into).collect();
    let mut y = vec![0.0; x.len()];
    model.evaluate(&[&x], &mut [&mut y]).map(|()| y)
}

fn doubles(x: impl IntoIterator<Item = i32>) -> Vec<f64> {
    x.into_iter().map(|x| f64::from(2 * x)).collect()
}

fn runner_error(result: Result<Vec<f64>, ModelError>) -> RunnerError {
    match result {
        Err(ModelError::Other(error)) => *error.downcast().unwrap(),
        other => panic!("{other:?}"),
    }
}
