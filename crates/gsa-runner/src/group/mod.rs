//! A child process together with all that it starts, none of which outlives us.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::io;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command};

#[cfg(unix)]
pub(crate) use self::unix::Group;
#[cfg(windows)]
pub(crate) use self::windows::Group;
use crate::RunnerError;

type Pipes = (Option<ChildStdin>, Option<ChildStdout>, Option<ChildStderr>);

fn cannot_start(command: &Command, cause: io::Error) -> RunnerError {
    RunnerError::Start { program: command.get_program().to_string_lossy().into_owned(), cause }
}
