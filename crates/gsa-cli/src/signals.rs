//! Ctrl-C, and the signals by which a scheduler or a closing terminal stops a study.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use gsa_runner::StopSignal;
use gsa_study::Watch;

/// What the study needs to take back the runs that the first signal may have cut short.
const LAST_MOMENT: Duration = Duration::from_millis(300);

/// Has a signal stop the work of `watch`. A second Ctrl-C ends the process.
///
/// A signal whose handler cannot be set ends the process at once, as a kill would.
pub(crate) fn stop_on_signal(watch: &Arc<Watch>) {
    StopSignal::handle();
    let watch = watch.clone();
    let stop = move || {
        StopSignal::report();
        watch.stop();
    };
    #[cfg(unix)]
    unix::on_termination(stop.clone());
    #[cfg(windows)]
    take_children_along();
    let was_pressed = AtomicBool::new(false);
    let _ = ctrlc::set_handler(move || {
        if was_pressed.swap(true, Ordering::Relaxed) {
            std::thread::sleep(LAST_MOMENT);
            std::process::exit(130);
        }
        stop();
    });
}

/// A run's process waits, suspended, until it is in its own job object. If we are killed just then,
/// only a job around ourselves ends it.
#[cfg(windows)]
fn take_children_along() {
    let mut limits = win32job::ExtendedLimitInfo::new();
    if let Ok(job) = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())
        && job.assign_current_process().is_ok()
    {
        // Closing it would end us too.
        std::mem::forget(job);
    }
}

#[cfg(unix)]
mod unix {
    use std::process::Command;

    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    pub(super) fn on_termination(stop: impl Fn() + Send + 'static) {
        let wanted = [SIGTERM].into_iter().chain((!ignores_hangup()).then_some(SIGHUP));
        if let Ok(mut signals) = Signals::new(wanted) {
            std::thread::spawn(move || signals.forever().for_each(|_| stop()));
        }
    }

    /// Whether we run under `nohup`. A child inherits that, and asking one needs no `unsafe`.
    fn ignores_hangup() -> bool {
        let child = Command::new("/bin/sh").args(["-c", "kill -s HUP $$"]).env_clear().output();
        child.is_ok_and(|child| child.status.success())
    }
}
