//! Keeps several processes going. Each has a thread that waits on it; all decisions are made on
//! the caller's thread.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use gsa_core::ModelError;

use crate::lock::lock;
use crate::model_files::ModelFiles;
use crate::open_files;
use crate::pace::Pace;
use crate::process::TICK;
use crate::program::{Attempt, Program};
use crate::schedule::{Chunk, Schedule};
use crate::{Outcome, RunnerError, StopSignal};

/// A finished chunk is held back for this share of the longest so far, and at most for
/// [`LONGEST_HOLD`]. If a signal has cut it short and kills us next, it is then not yet saved.
const HOLD_SHARE: f64 = 0.05;
const LONGEST_HOLD: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub(crate) struct Jobs {
    pub(crate) program: Program,
    pub(crate) files: ModelFiles,
    pub(crate) count: usize,
    /// The count before the limit on open files had its say.
    pub(crate) wanted: usize,
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) stops_on_failure: bool,
    pace: Mutex<Pace>,
    hold: Mutex<Duration>,
}

/// Runs by their positions, and when the last of them ended.
pub(crate) struct Settled {
    pub(crate) runs: Vec<(usize, Outcome)>,
    pub(crate) ended: Instant,
}

/// A chunk that a process is working on. Dropping it ends the process.
struct Flight {
    chunk: Chunk,
    cancel: Arc<AtomicBool>,
}

impl Flight {
    fn cancel(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

impl Drop for Flight {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Jobs {
    pub(crate) fn new(program: Program) -> Self {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let wanted = program.spec.jobs.unwrap_or_else(cores);
        Self {
            files: ModelFiles::of(&program.spec, &program.fingerprint),
            count: open_files::make_room(wanted),
            wanted,
            hold: Mutex::default(),
            stop: Arc::default(),
            stops_on_failure: false,
            pace: Mutex::new(Pace::new(program.spec.timeout)),
            program,
        }
    }

    /// Runs `points`, and hands their outcomes to `keep` as they come. After a stop it calls `keep`
    /// at once, if need be with no runs. When it returns, no process is left.
    pub(crate) fn run(
        &self,
        points: &[&[f64]],
        mut keep: impl FnMut(Settled) -> Result<(), RunnerError>,
    ) -> Result<(), ModelError> {
        let mut schedule =
            Schedule::new(points.len(), self.program.spec.retries, self.stops_on_failure);
        let (sender, landed) = mpsc::channel();
        thread::scope(|scope| {
            let mut flights = HashMap::new();
            let mut held = VecDeque::new();
            let mut halt: Option<ModelError> = None;
            loop {
                if self.is_stopped() {
                    halt = Some(ModelError::Interrupted);
                }
                while halt.is_none()
                    && flights.len() < self.count
                    && let Some(chunk) = schedule.next(|left| self.chunk_size(left, points.len()))
                {
                    let flight = Flight { chunk, cancel: Arc::default() };
                    let (runs, cancel, sender) =
                        (flight.chunk.runs.clone(), flight.cancel.clone(), &sender);
                    let work = move || {
                        sender.send((runs.start, self.attempt(&points[runs], &cancel))).is_ok()
                    };
                    match thread::Builder::new().spawn_scoped(scope, work) {
                        Ok(_) => drop(flights.insert(flight.chunk.runs.start, flight)),
                        Err(cause) => halt = Some(RunnerError::from(cause).into()),
                    }
                }
                if StopSignal::has_come() {
                    held.clear();
                }
                // The next processes are already at work while this waits for the disk.
                let hold = if halt.is_some() { Duration::ZERO } else { *lock(&self.hold) };
                let settled = Settled::take(&mut held, hold);
                if !settled.runs.is_empty() || self.is_stopped() {
                    keep(settled)?;
                }
                if flights.is_empty() && held.is_empty() {
                    return halt.map_or(Ok(()), Err);
                }
                flights
                    .values()
                    .filter(|flight| halt.is_some() || !schedule.needs(&flight.chunk))
                    .for_each(Flight::cancel);

                let due = held.front().map(|first| hold.saturating_sub(first.ended.elapsed()));
                for (start, attempt) in landed
                    .recv_timeout(due.map_or(TICK, |due| due.min(TICK)))
                    .into_iter()
                    .chain(landed.try_iter())
                {
                    match (flights.remove(&start), attempt) {
                        (Some(flight), Ok(attempt)) => {
                            let runs = schedule.settle(flight.chunk.clone(), attempt);
                            held.push_back(Settled { runs, ended: Instant::now() });
                        }
                        (_, attempt) => halt = halt.or(attempt.err().map(Into::into)),
                    }
                }
            }
        })
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || StopSignal::has_come()
    }

    fn chunk_size(&self, left: usize, all: usize) -> usize {
        match self.program.fixed_chunk {
            Some(runs) => runs,
            None => lock(&self.pace).chunk(left.div_ceil(self.count), all.div_ceil(self.count)),
        }
    }

    fn attempt(&self, points: &[&[f64]], cancel: &AtomicBool) -> Result<Attempt, RunnerError> {
        let start = Instant::now();
        let attempt = self.program.attempt(points, cancel);
        self.program.fingerprint.check_files()?;
        // A solver that is told to stop may exit as if it had finished.
        if self.is_stopped() {
            self.files.check_folders()?;
            return Ok(Attempt::Cancelled);
        }
        let is_answered = matches!(attempt, Ok(Attempt::Answered(_)));
        self.files.check(is_answered)?;
        if is_answered {
            lock(&self.pace).record(points.len(), start.elapsed().as_secs_f64());
        }
        let mut hold = lock(&self.hold);
        *hold = start.elapsed().mul_f64(HOLD_SHARE).clamp(*hold, LONGEST_HOLD);
        attempt
    }
}

impl Settled {
    /// Joins the chunks that have been `held` for long enough.
    fn take(held: &mut VecDeque<Self>, hold: Duration) -> Self {
        let mut all = Self { runs: Vec::new(), ended: Instant::now() };
        while let Some(chunk) = held.pop_front_if(|chunk| chunk.ended.elapsed() >= hold) {
            all.runs.extend(chunk.runs);
            all.ended = chunk.ended;
        }
        all
    }
}
