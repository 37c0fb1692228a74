//! Following a study from another thread, and stopping it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use gsa_core::ModelError;
use gsa_stats::Source;

use crate::Error;
use crate::relay::relay;

/// The progress of a study, which another thread can read, and the way to stop it.
#[derive(Debug, Default)]
pub struct Watch {
    done: AtomicU64,
    planned: AtomicU64,
    /// The bits of the fraction of a fit that is done; 0 if none is under way.
    fitted: AtomicU64,
    pub(crate) stop: Arc<AtomicBool>,
    notes: Mutex<Vec<String>>,
}

impl Watch {
    /// The runs finished and the runs planned so far. `precision` and `screen` add to the plan.
    pub fn progress(&self) -> (u64, u64) {
        let planned = self.planned.load(Ordering::Relaxed);
        (self.done.load(Ordering::Relaxed).min(planned), planned)
    }

    /// The fraction of a surrogate's fit that is done, while one is under way.
    pub fn fit_progress(&self) -> Option<f64> {
        Some(f64::from_bits(self.fitted.load(Ordering::Relaxed))).filter(|&done| done > 0.0)
    }

    /// Ends the study soon, with [`Error::Interrupted`]. Stored runs are kept.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Counts runs of a long request as they finish. Finished requests are counted anyway.
    pub fn advance(&self, runs: u64) {
        self.done.fetch_add(runs, Ordering::Relaxed);
    }

    /// What a command has had to say of its store and jobs since the last call.
    #[doc(hidden)]
    pub fn take_notes(&self) -> Vec<String> {
        self.notes.lock().map(|mut notes| std::mem::take(&mut *notes)).unwrap_or_default()
    }

    pub(crate) fn note(&self, text: &str) {
        if let Ok(mut notes) = self.notes.lock() {
            notes.push(text.to_owned());
        }
    }

    pub(crate) fn plan(&self, runs: u64) {
        self.planned.fetch_add(runs, Ordering::Relaxed);
    }

    pub(crate) fn set(&self, done: u64, planned: u64) {
        self.planned.store(planned, Ordering::Relaxed);
        self.done.store(done, Ordering::Relaxed);
    }

    pub(crate) fn set_fit_progress(&self, done: Option<f64>) {
        let done = done.map_or(0.0, |done| done.max(f64::MIN_POSITIVE));
        self.fitted.store(done.to_bits(), Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_stopped() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// The same `source`, reporting to this and obeying it.
    pub(crate) fn over<'a>(&'a self, source: &'a mut dyn Source) -> impl Source + 'a {
        relay(source, |source, runs, outputs| {
            if self.is_stopped() {
                return Err(ModelError::Interrupted.into());
            }
            let after = self.done.load(Ordering::Relaxed) + (runs.end - runs.start);
            source.outputs(runs, outputs)?;
            self.done.store(after, Ordering::Relaxed);
            Ok(())
        })
    }
}
