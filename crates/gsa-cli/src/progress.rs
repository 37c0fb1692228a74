//! The progress bar, and notes on the way.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use gsa_runner::StopSignal;
use gsa_study::{Error, Watch};
use indicatif::{ProgressBar, ProgressStyle};

use crate::output::tell;
use crate::signals::stop_on_signal;

/// Work that ends sooner than this shows no bar.
const TICK: Duration = Duration::from_millis(250);

/// Does `work` under a bar of its `unit`s, shown on a terminal only. A signal stops it.
pub(crate) fn follow<T>(
    watch: &Arc<Watch>,
    unit: &str,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    stop_on_signal(watch);
    let outcome = std::thread::scope(|scope| {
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
                watch.take_notes().iter().for_each(|note| bar.suspend(|| tell("note", note)));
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
    });
    watch.take_notes().iter().for_each(|note| tell("note", note));
    // The work may have ended on a run that the signal cut short.
    if StopSignal::has_come() { Err(Error::Interrupted) } else { outcome }
}
