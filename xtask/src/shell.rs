//! Running other programs from the workspace's root.

use std::ffi::OsStr;
use std::fmt::Display;
use std::path::Path;
use std::process::{Command, Stdio};

pub(crate) type Outcome<T = ()> = Result<T, String>;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

pub(crate) fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    let mut cargo = command(env!("CARGO"));
    cargo.args(arguments.split(' '));
    cargo
}

pub(crate) fn run(command: &mut Command) -> Outcome {
    output(command.stdin(Stdio::inherit()).stdout(Stdio::inherit())).map(drop)
}

/// Runs the `command`, and returns its standard output unless that was sent elsewhere.
pub(crate) fn output(command: &mut Command) -> Outcome<Vec<u8>> {
    let words: Vec<_> = [command.get_program()].into_iter().chain(command.get_args()).collect();
    let line = words.join(OsStr::new(" ")).display().to_string();
    eprintln!("$ {line}");
    match command.stderr(Stdio::inherit()).output() {
        Ok(ended) if ended.status.success() => Ok(ended.stdout),
        Ok(ended) => Err(format!("`{line}` failed: {}", ended.status)),
        Err(error) => Err(format!("cannot start `{line}`: {error}")),
    }
}

/// The standard output of a `command`, as text.
pub(crate) fn text(command: &mut Command) -> Outcome<String> {
    output(command).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// For `map_err`: names the `path` at which an error arose.
pub(crate) fn at<E: Display>(path: &Path) -> impl Fn(E) -> String {
    move |error| format!("{}: {error}", path.display())
}
