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
            let template =
                format!("{{wide_bar}} {{human_pos}} of {{human_len}} {unit}, {{eta}} left");
            let style = ProgressStyle::with_template(&template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::no_length().with_style(style);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (done, planned) = watch.progress();
                bar.set_length(planned);
                bar.set_position(done);
            }
            bar.finish_and_clear();
        });
        work()
    })
}
