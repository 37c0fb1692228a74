//! Telling the caller how far a fit has come, and hearing whether to stop.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use gsa_stats::{Error, ModelError};

pub(crate) type Callback<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

pub(crate) struct Progress<'a> {
    callback: Option<Callback<'a>>,
    done: Mutex<f64>,
    is_stopped: AtomicBool,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(callback: Option<Callback<'a>>) -> Self {
        Self { callback, done: Mutex::new(0.0), is_stopped: AtomicBool::new(false) }
    }

    /// Notes that this `part` of the whole work has been done.
    pub(crate) fn advance(&self, part: f64) -> Result<(), Error> {
        if let Some(callback) = self.callback
            && let Ok(mut done) = self.done.lock()
            && !self.is_stopped.load(Ordering::Relaxed)
        {
            *done = (*done + part).min(1.0);
            self.is_stopped.store(callback(*done).is_break(), Ordering::Relaxed);
        }
        if self.is_stopped.load(Ordering::Relaxed) {
            return Err(ModelError::Interrupted.into());
        }
        Ok(())
    }

    /// Gives the caller a chance to stop the work.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.advance(0.0)
    }
}
