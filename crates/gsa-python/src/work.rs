//! Rust works on threads of its own, without the GIL, while the calling thread serves Python.
//!
//! Only that thread hears Ctrl-C, and it is where a user expects a model to be called.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use gsa_study::{Error, RunOptions, Scale, Watch};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{exception, refusal};
use crate::keywords::with_keywords;

const TICK: Duration = Duration::from_millis(50);

/// The attributes of Python's `Options`.
#[derive(FromPyObject)]
pub(crate) struct Options {
    scale: String,
    all_sets: bool,
    store: Option<PathBuf>,
    retry_failed: bool,
    pub(crate) threads: Option<usize>,
}

impl Options {
    pub(crate) fn of_run(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.scale = if self.scale == "variance" { Scale::Variance } else { Scale::Share };
        options.all_sets = self.all_sets;
        options.store = self.store.clone();
        options.retry_failed = self.retry_failed;
        options
    }
}

/// Each call has its own pool: rayon's global one would hang in a forked process.
pub(crate) fn pool(threads: Option<usize>) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| refusal(format!("cannot start threads: {error}")))
}

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The way back to the calling thread.
pub(crate) struct Caller(Sender<Errand>);

impl Caller {
    /// Has the calling thread answer a `question`. `None` means that an exception is on its way.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        let errand = move |py: Python<'_>| question(py).map(|value| drop(reply.send(value)));
        self.0.send(Box::new(errand)).ok()?;
        answer.recv().ok()
    }
}

/// Does `work`, calling `tick` now and then. An exception on this thread stops the `watch`, and is
/// raised once the work has ended.
pub(crate) fn supervise<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    watch: &Watch,
    tick: impl Fn(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce(&Caller) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (pool, (sender, errands)) = (pool(threads)?, mpsc::channel());
    let mut outcome = Err(Error::Interrupted);
    py.detach(|| {
        pool.in_place_scope(|scope| {
            scope.spawn(|_| outcome = work(&Caller(sender)));
            serve(errands, tick).inspect_err(|_| watch.stop())
        })
    })?;
    outcome.map_err(exception)
}

fn serve(errands: Receiver<Errand>, tick: impl Fn(Python<'_>) -> PyResult<()>) -> PyResult<()> {
    loop {
        match errands.recv_timeout(TICK) {
            Ok(errand) => Python::attach(errand)?,
            Err(RecvTimeoutError::Timeout) => {
                Python::attach(|py| py.check_signals().and_then(|()| tick(py)))?
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// Prints what a command has to say of its store and its runs, which is no part of the result.
#[pyfunction]
pub(crate) fn print_notes(py: Python<'_>, notes: Vec<String>) -> PyResult<()> {
    for note in notes {
        let stderr = py.import("sys")?.getattr("stderr")?;
        if !stderr.is_none() {
            stderr.call_method1("write", (format!("note: {}\n", with_keywords(note)),))?;
        }
    }
    Ok(())
}

/// Tells `progress` what is done and what is planned.
pub(crate) fn report(py: Python<'_>, progress: &Py<PyAny>, watch: &Watch) -> PyResult<()> {
    match watch.fit_progress() {
        Some(_) => report_fit(py, progress, watch),
        None => progress.call1(py, watch.progress()).map(drop),
    }
}

/// Tells `progress` how far a fit has come, if one is under way and it has a method for that.
pub(crate) fn report_fit(py: Python<'_>, progress: &Py<PyAny>, watch: &Watch) -> PyResult<()> {
    let Some(done) = watch.fit_progress() else { return Ok(()) };
    match progress.bind(py).getattr_opt("_fitting")? {
        Some(fitting) => fitting.call1((done,)).map(drop),
        // A user's own function is still called, as its way to stop the study.
        None => progress.call1(py, watch.progress()).map(drop),
    }
}
