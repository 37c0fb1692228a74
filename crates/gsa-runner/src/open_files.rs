//! Makes room for the pipes of many jobs. The usual limit of 1,024 open files fills at 250.

/// Raises the process's limit for so many `jobs`, and returns how many of them fit.
#[cfg(unix)]
pub(crate) fn make_room(jobs: usize) -> usize {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    /// A job holds four pipes, and five more files while its process starts.
    const FILES_A_JOB: u64 = 9;
    const OTHER_FILES: u64 = 32;

    let wanted = (jobs as u64).saturating_mul(FILES_A_JOB).saturating_add(OTHER_FILES);
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let Some(mut limit) = current.filter(|&limit| limit < wanted) else { return jobs };
    // No higher than need be: the programs inherit it, and old ones fail under a huge limit.
    let raised = wanted.min(maximum.unwrap_or(wanted));
    if setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).is_ok() {
        limit = raised;
    }
    (limit.saturating_sub(OTHER_FILES) / FILES_A_JOB).max(1) as usize
}

#[cfg(not(unix))]
pub(crate) fn make_room(jobs: usize) -> usize {
    jobs
}
