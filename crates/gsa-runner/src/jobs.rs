//! Keeps several processes going. Each has a thread that waits on it; all decisions are made on
//! the caller's thread.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Instant;

use gsa_core::ModelError;

use crate::lock::lock;
use crate::pace::Pace;
use crate::process::TICK;
use crate::program::{Attempt, Program};
use crate::schedule::{Chunk, Schedule};
use crate::{Outcome, RunnerError};

#[derive(Debug)]
pub(crate) struct Jobs {
    pub(crate) program: Program,
    pub(crate) count: usize,
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) stops_on_failure: bool,
    pace: Mutex<Pace>,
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
        Self {
            count: program.spec.jobs.unwrap_or_else(cores),
            stop: Arc::default(),
            stops_on_failure: false,
            pace: Mutex::new(Pace::new(program.spec.timeout)),
            program,
        }
    }

    /// Runs `points`, and hands their positions and outcomes to `keep` as they come.
    /// When it returns, no process is left.
    pub(crate) fn run(
        &self,
        points: &[&[f64]],
        mut keep: impl FnMut(Vec<(usize, Outcome)>) -> Result<(), RunnerError>,
    ) -> Result<(), ModelError> {
        let mut schedule =
            Schedule::new(points.len(), self.program.spec.retries, self.stops_on_failure);
        let (sender, landed) = mpsc::channel();
        thread::scope(|scope| {
            let mut flights = HashMap::new();
            let mut settled = Vec::new();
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
                // The next processes are already at work while this waits for the disk.
                if !settled.is_empty() {
                    keep(std::mem::take(&mut settled))?;
                }
                if flights.is_empty() {
                    return halt.map_or(Ok(()), Err);
                }
                flights
                    .values()
                    .filter(|flight| halt.is_some() || !schedule.needs(&flight.chunk))
                    .for_each(Flight::cancel);

                for (start, attempt) in
                    landed.recv_timeout(TICK).into_iter().chain(landed.try_iter())
                {
                    match (flights.remove(&start), attempt) {
                        (Some(flight), Ok(attempt)) => {
                            settled.extend(schedule.settle(flight.chunk.clone(), attempt))
                        }
                        (_, attempt) => halt = halt.or(attempt.err().map(Into::into)),
                    }
                }
            }
        })
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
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
        match attempt? {
            attempt @ Attempt::Answered(_) => {
                lock(&self.pace).record(points.len(), start.elapsed().as_secs_f64());
                Ok(attempt)
            }
            _ if self.is_stopped() => Ok(Attempt::Cancelled),
            attempt => Ok(attempt),
        }
    }
}
