//! Whether a signal has told this process to stop, and which saved runs that puts in doubt.
//!
//! A scheduler signals every process of a job, in any order. A solver that gets it first may write
//! its half-finished state and exit with status 0, which looks like any finished run.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::lock::lock;

/// A run that ended this shortly before a signal may have been cut short by it.
const DOUBT: Duration = Duration::from_secs(1);
/// How long a signal that has reached a program is waited for, where it would otherwise be missed.
pub(crate) const SIGNAL_DELAY: Duration = Duration::from_millis(100);

static IS_HANDLED: AtomicBool = AtomicBool::new(false);
static ARRIVAL: OnceLock<Instant> = OnceLock::new();

/// The stop signals of the process, for a front end that handles them.
#[derive(Debug)]
pub struct StopSignal;

impl StopSignal {
    /// Promises that [`report`](Self::report) will be called for each.
    pub fn handle() {
        IS_HANDLED.store(true, Ordering::Relaxed);
    }

    /// Says that one has come. Call it before setting any stop flag.
    pub fn report() {
        ARRIVAL.get_or_init(Instant::now);
    }

    /// Whether one has come.
    pub fn has_come() -> bool {
        ARRIVAL.get().is_some()
    }
}

/// The points of the runs that were saved last, with the times at which they ended.
#[derive(Debug, Default)]
pub(crate) struct RecentRuns(Mutex<VecDeque<(Instant, Vec<f64>)>>);

fn is_in_doubt(ended: Instant) -> bool {
    ARRIVAL.get().copied().unwrap_or_else(Instant::now).saturating_duration_since(ended) < DOUBT
}

impl RecentRuns {
    pub(crate) fn add<'a>(&self, ended: Instant, points: impl Iterator<Item = &'a [f64]>) {
        if IS_HANDLED.load(Ordering::Relaxed) {
            let mut runs = lock(&self.0);
            while runs.pop_front_if(|(ended, _)| !is_in_doubt(*ended)).is_some() {}
            runs.extend(points.map(|point| (ended, point.to_vec())));
        }
    }

    /// Gives a signal that may have ended the last run the time to arrive.
    pub(crate) fn outlive(&self) {
        let last = lock(&self.0).back().map(|&(ended, _)| ended);
        if let Some(ended) = last.filter(|_| !StopSignal::has_come()) {
            std::thread::sleep(SIGNAL_DELAY.saturating_sub(ended.elapsed()));
        }
    }

    /// Takes the points that a signal has put in doubt.
    pub(crate) fn take_doubtful(&self) -> Vec<Vec<f64>> {
        if !StopSignal::has_come() {
            return Vec::new();
        }
        let mut runs = lock(&self.0);
        runs.drain(..).filter(|&(ended, _)| is_in_doubt(ended)).map(|(_, point)| point).collect()
    }
}
