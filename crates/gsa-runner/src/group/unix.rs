//! Each child joins a process group led by a keeper: a shell that waits for the end of a pipe from
//! us and then kills the group. The kernel closes that pipe however we die, SIGKILL included.
//! Unlike Linux's parent-death signal this also reaches grandchildren, works on macOS, and needs no
//! `unsafe`.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, setpgid, waitid};

use super::{Pipes, cannot_start};
use crate::RunnerError;

/// It is told the child's id, since a wrapper such as `timeout` moves to a group of its own.
const KEEPER: &str =
    "trap '' HUP INT TERM; read child; read never; kill -s KILL -- ${child:+-$child} 0";
/// The time between SIGTERM and SIGKILL, in which `mpirun` or `docker` can end their work.
const GRACE: Duration = Duration::from_secs(1);

/// Dropping it kills the child and its descendants.
pub(crate) struct Group {
    child: Child,
    keeper: Child,
}

impl Group {
    pub(crate) fn spawn(mut command: Command) -> Result<Self, RunnerError> {
        let mut keeper = Command::new("/bin/sh")
            .args(["-c", KEEPER])
            .env_clear()
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        // Under an emulator, `spawn` returns before the keeper has made its group.
        let leader = Pid::from_child(&keeper);
        let _ = setpgid(Some(leader), Some(leader));
        match command.process_group(leader.as_raw_pid()).spawn() {
            Ok(child) => {
                // A child that has already killed its own group needs no keeper.
                let _ = keeper
                    .stdin
                    .as_mut()
                    .map(|pipe| pipe.write_all(format!("{}\n", child.id()).as_bytes()));
                Ok(Self { child, keeper })
            }
            Err(cause) => {
                keeper.wait()?;
                Err(cannot_start(&command, cause))
            }
        }
    }

    pub(crate) fn take_pipes(&mut self) -> Pipes {
        (self.child.stdin.take(), self.child.stdout.take(), self.child.stderr.take())
    }

    /// How the child has ended. What it started may still run.
    pub(crate) fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.try_wait()
    }

    /// Whether someone has suspended the child. One that is stopped for using the terminal is
    /// not: nobody will wake it.
    pub(crate) fn is_suspended(&self) -> bool {
        let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let state = waitid(WaitId::Pid(Pid::from_child(&self.child)), options);
        let signal = state.ok().flatten().and_then(|state| state.stopping_signal());
        [Signal::STOP, Signal::TSTP].iter().any(|stop| signal == Some(stop.as_raw()))
    }

    fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }
}

/// The only possible error is that there is no such group, which is what we are after.
fn signal_group(leader: &Child, signal: Signal) {
    let _ = kill_process_group(Pid::from_child(leader), signal);
}

impl Drop for Group {
    fn drop(&mut self) {
        // The id of a child that ended long ago may be another process's by now.
        if self.is_running() {
            signal_group(&self.keeper, Signal::TERM);
            signal_group(&self.child, Signal::TERM);
            let start = Instant::now();
            while self.is_running() && start.elapsed() < GRACE {
                std::thread::sleep(Duration::from_millis(2));
            }
            signal_group(&self.child, Signal::KILL);
            let _ = self.child.kill();
        }
        signal_group(&self.keeper, Signal::KILL);
        let _ = (self.child.wait(), self.keeper.wait());
    }
}
