//! The progress bar, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use gsa_study::Watch;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const TICK: Duration = Duration::from_millis(250);

/// Does `work` under a bar of its `unit`s, shown on a terminal only. The first Ctrl-C asks the work
/// to stop; a second ends the process.
pub(crate) fn follow<T>(watch: &Arc<Watch>, unit: &str, work: impl FnOnce() -> T) -> T {
    let (stopper, was_asked) = (watch.clone(), AtomicBool::new(false));
    // If a handler cannot be set, Ctrl-C ends the process at once, and stored runs are still safe.
    let _ = ctrlc::set_handler(move || {
        if was_asked.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
        stopper.stop();
    });
    std::thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let style = |counted: &str| {
                ProgressStyle::with_template(&format!("{{wide_bar}} {counted}, {{eta}} left"))
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let of_units = style(&format!("{{human_pos}} of {{human_len}} {unit}"));
            let of_fit = style("{percent}% of the surrogate's fit");
            let (bar, mut was_fitting) = (ProgressBar::no_length(), None);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let fit = watch.fit_progress().map(|done| ((1000.0 * done) as u64, 1000));
                if was_fitting.replace(fit.is_some()) != Some(fit.is_some()) {
                    bar.set_style(if fit.is_some() { &of_fit } else { &of_units }.clone());
                    bar.reset();
                }
                let (done, planned) = fit.unwrap_or(watch.progress());
                bar.set_length(planned);
                bar.set_position(done);
            }
            bar.finish_and_clear();
        });
        work()
    })
}
