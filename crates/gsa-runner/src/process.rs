//! Sees one process through: feeds it, drains it in bounded memory, and ends it if need be.

use std::io::{self, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use crate::RunnerError;
use crate::group::Group;
use crate::signal::SIGNAL_DELAY;

/// How often flags and clocks are looked at.
pub(crate) const TICK: Duration = Duration::from_millis(20);
/// How long the output may stay open after the process has exited. A `tee` needs a moment to pass
/// on the last lines, whereas a forgotten background process would hold it for ever.
const LINGER: Duration = Duration::from_secs(1);
/// A longer gap between two looks at the clock means that we were suspended.
const LONGEST_GAP: Duration = Duration::from_millis(250);
const STDERR_BYTES: usize = 2000;

pub(crate) struct Limits<'a> {
    pub(crate) time: Option<Duration>,
    /// How much of the end of standard output is kept.
    pub(crate) stdout_bytes: usize,
    /// Whether printing more than that ends the process.
    pub(crate) ends_flood: bool,
    pub(crate) cancel: &'a AtomicBool,
}

pub(crate) enum Ending {
    Exited(ExitStatus),
    /// It exited, but something that it started was still printing.
    LeftWriter,
    TimedOut,
    Flooded,
    Cancelled,
}

pub(crate) struct Finished {
    pub(crate) ending: Ending,
    pub(crate) stdout: Tail,
    pub(crate) stderr: Tail,
}

/// The end of a stream.
pub(crate) struct Tail {
    bytes: Vec<u8>,
    capacity: usize,
    is_open: bool,
}

impl Tail {
    fn new(capacity: usize) -> Self {
        Self { bytes: Vec::new(), capacity, is_open: true }
    }

    /// Appends `bytes`; none at all mean that the stream has ended.
    fn push(&mut self, bytes: &[u8]) {
        self.is_open = !bytes.is_empty();
        if self.bytes.len() > 2 * self.capacity {
            self.bytes.drain(..self.bytes.len() - self.capacity);
        }
        self.bytes.extend(bytes);
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[self.bytes.len().saturating_sub(self.capacity)..]
    }

    pub(crate) fn is_cut(&self) -> bool {
        self.bytes.len() > self.capacity
    }
}

/// Measures the time for which a process could run. A scheduler may suspend a job for hours.
struct Stopwatch {
    elapsed: Duration,
    last_look: Instant,
}

impl Stopwatch {
    fn start() -> Self {
        Self { elapsed: Duration::ZERO, last_look: Instant::now() }
    }

    /// It must be called every [`TICK`].
    fn read(&mut self, is_suspended: bool) -> Duration {
        let gap = std::mem::replace(&mut self.last_look, Instant::now()).elapsed();
        if !is_suspended {
            self.elapsed += gap.min(LONGEST_GAP);
        }
        self.elapsed
    }
}

enum Printed {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
}

/// Runs `command` with `input` on its standard input. No process of it is left on return.
pub(crate) fn run(
    mut command: Command,
    input: Option<Vec<u8>>,
    limits: &Limits<'_>,
) -> Result<Finished, RunnerError> {
    let stdin = if input.is_some() { Stdio::piped() } else { Stdio::null() };
    command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut group = Group::spawn(command)?;
    let (stdin, stdout, stderr) = group.take_pipes();
    let mut stopwatch = Stopwatch::start();

    // These threads are not joined: a daemon that has left the group could keep them waiting.
    if let (Some(mut pipe), Some(input)) = (stdin, input) {
        // A program that does not read all its input is judged by its output.
        thread::Builder::new().spawn(move || pipe.write_all(&input))?;
    }
    let (sender, printed) = mpsc::sync_channel(4);
    forward(stdout, Printed::Stdout, sender.clone())?;
    forward(stderr, Printed::Stderr, sender)?;

    let (mut stdout, mut stderr) = (Tail::new(limits.stdout_bytes), Tail::new(STDERR_BYTES));
    let mut last_stdout = Duration::ZERO;
    let mut exit = None;
    let mut pause = Duration::from_micros(50);
    let ending = loop {
        let received = printed.recv_timeout(TICK);
        let now = stopwatch.read(exit.is_none() && group.is_suspended());
        let is_idle = match received {
            Ok(Printed::Stdout(bytes)) => {
                stdout.push(&bytes);
                last_stdout = now;
                false
            }
            Ok(Printed::Stderr(bytes)) => {
                stderr.push(&bytes);
                false
            }
            Err(reason) => reason == RecvTimeoutError::Disconnected,
        };
        if exit.is_none() {
            exit = group.try_wait()?.map(|status| (status, now));
        }
        match exit {
            _ if limits.ends_flood && stdout.is_cut() => break Ending::Flooded,
            Some((status, _)) if !stdout.is_open && !stderr.is_open => {
                break Ending::Exited(status);
            }
            Some((status, time)) if now - time > LINGER => {
                let is_whole = stdout.bytes.last().is_none_or(|&byte| byte == b'\n');
                let is_done = !stdout.is_open || is_whole && now - last_stdout > LINGER / 2;
                break if is_done || !status.success() {
                    Ending::Exited(status)
                } else {
                    Ending::LeftWriter
                };
            }
            Some(_) => {}
            None if limits.cancel.load(Ordering::Relaxed) => break Ending::Cancelled,
            None if limits.time.is_some_and(|limit| now > limit) => {
                break Ending::TimedOut;
            }
            // The pipes close a moment before the exit can be seen.
            None if is_idle => {
                thread::sleep(pause);
                pause = TICK.min(pause + pause / 4);
            }
            None => {}
        }
    };
    drop(group);
    // Our own signal, which is likely to follow, then makes it an interruption and no failure.
    if matches!(ending, Ending::Exited(status) if was_asked_to_stop(status)) {
        thread::sleep(2 * SIGNAL_DELAY);
    }
    Ok(Finished { ending, stdout, stderr })
}

/// Whether SIGHUP, SIGINT or SIGTERM ended the process, or the child of a shell.
#[cfg(unix)]
fn was_asked_to_stop(status: ExitStatus) -> bool {
    let signal = std::os::unix::process::ExitStatusExt::signal(&status);
    matches!(signal, Some(1 | 2 | 15)) || matches!(status.code(), Some(129 | 130 | 143))
}

/// Whether Ctrl-Break or a closing console ended the process.
#[cfg(windows)]
fn was_asked_to_stop(status: ExitStatus) -> bool {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
}

/// Sends all that comes from `pipe`, and then an empty message.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    wrap: fn(Vec<u8>) -> Printed,
    sender: SyncSender<Printed>,
) -> io::Result<()> {
    let mut pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
    let work = move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let count = match pipe.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.unwrap_or(0),
            };
            if sender.send(wrap(buffer[..count].to_vec())).is_err() || count == 0 {
                return;
            }
        }
    };
    thread::Builder::new().spawn(work).map(drop)
}
