//! Each child is put in a job object before its first instruction, and all that it starts is in
//! there too. Windows ends the job's processes when our handle closes, however we die.

use std::io;
use std::process::{Command, ExitStatus};

use process_wrap::std::{ChildWrapper, CommandWrap, CreationFlags, JobObject, KillOnDrop};

use super::{Pipes, cannot_start};
use crate::RunnerError;

/// It keeps Ctrl-C from the child, which might answer it with a half-finished result.
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
const ERROR_BAD_EXE_FORMAT: i32 = 193;

/// Dropping it kills the child and its descendants.
pub(crate) struct Group {
    job: Box<dyn ChildWrapper>,
}

impl Group {
    pub(crate) fn spawn(command: Command) -> Result<Self, RunnerError> {
        let mut command = CommandWrap::from(command);
        command.wrap(CreationFlags(CREATE_NEW_PROCESS_GROUP)).wrap(KillOnDrop).wrap(JobObject);
        let job = command.spawn().map_err(|cause| match cause.raw_os_error() {
            Some(ERROR_BAD_EXE_FORMAT) => io::Error::other(
                "it is no Windows program. A script needs its interpreter before it, as in \
                 [\"python\", \"sim.py\"]",
            ),
            _ => cause,
        });
        Ok(Self { job: job.map_err(|cause| cannot_start(command.command(), cause))? })
    }

    pub(crate) fn take_pipes(&mut self) -> Pipes {
        (self.job.stdin().take(), self.job.stdout().take(), self.job.stderr().take())
    }

    /// How the child has ended. What it started may still run.
    pub(crate) fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.job.inner_mut().try_wait()
    }

    pub(crate) fn is_suspended(&self) -> bool {
        false
    }
}

impl Drop for Group {
    /// It waits for them all, since a folder cannot be deleted while a process works in it.
    fn drop(&mut self) {
        let _ = self.job.kill();
    }
}
