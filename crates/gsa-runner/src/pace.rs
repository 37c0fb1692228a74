//! Sizes chunks by the program's measured speed: long enough that starting it costs little, and
//! short enough that an interruption loses little.

/// What a chunk's size must keep to.
#[derive(Clone, Copy, Debug)]
struct Limits {
    /// The seconds that a chunk aims at if the program starts quickly.
    usual_seconds: f64,
    /// A program that starts slowly gets chunks this many times as long as its start...
    starts_a_chunk: f64,
    /// ...but no longer than this.
    most_seconds: f64,
    most_runs: f64,
}

const PROGRAM: Limits =
    Limits { usual_seconds: 1.0, starts_a_chunk: 20.0, most_seconds: 300.0, most_runs: 65_536.0 };
/// A quick chunk may have been luck, so sizes grow by steps of this factor. A task also shrinks by
/// no more than this at the end of a study.
const STEP: usize = 4;

/// Fits `seconds = start + runs × seconds a run` to the chunks that have succeeded.
#[derive(Debug)]
pub struct Pace {
    limits: Limits,
    /// The quickest chunk, which stands for the start and one run.
    quickest: Option<f64>,
    largest: usize,
    /// What chunks had beyond the quickest one. Older ones count less.
    extra_runs: f64,
    extra_seconds: f64,
}

impl Pace {
    /// For the chunks of a program on this machine.
    pub(crate) fn new(timeout: Option<f64>) -> Self {
        let most_seconds = PROGRAM.most_seconds.min(timeout.unwrap_or(f64::INFINITY) / 2.0);
        Self::within(Limits { most_seconds, ..PROGRAM })
    }

    /// For the tasks of an executor. They are shorter, since sending one costs less than starting a
    /// program, unless each task `starts_programs` itself.
    pub fn for_tasks(most_runs: usize, starts_programs: bool) -> Self {
        let (usual_seconds, most_runs) = (0.25, most_runs.max(2) as f64);
        let (starts_a_chunk, most_seconds) =
            if starts_programs { (10.0, 120.0) } else { (0.0, usual_seconds) };
        Self::within(Limits { usual_seconds, starts_a_chunk, most_seconds, most_runs })
    }

    fn within(limits: Limits) -> Self {
        Self { limits, quickest: None, largest: 0, extra_runs: 0.0, extra_seconds: 0.0 }
    }

    /// Takes in a chunk that has succeeded.
    pub fn record(&mut self, runs: usize, seconds: f64) {
        let quickest = *self.quickest.insert(self.quickest.unwrap_or(seconds).min(seconds));
        self.largest = self.largest.max(runs);
        if runs > 1 {
            self.extra_runs = self.extra_runs / 2.0 + (runs - 1) as f64;
            self.extra_seconds = self.extra_seconds / 2.0 + (seconds - quickest);
        } else {
            // A run takes no longer than a whole chunk of one. Without this, chunks that one stall
            // had cut to a single run would never grow again.
            self.extra_seconds = self.extra_seconds.min(seconds * self.extra_runs);
        }
    }

    /// The size of the next chunk, when each job has `left` runs to start, of `first_left`.
    pub(crate) fn chunk(&self, left: usize, first_left: usize) -> usize {
        let Some(quickest) = self.quickest else { return 1 };
        let Limits { usual_seconds, starts_a_chunk, most_seconds, most_runs } = self.limits;
        // This many fit even if the start takes no time at all.
        let safe = usual_seconds.min(most_seconds) / quickest;
        if self.extra_runs == 0.0 {
            // Only a second run tells a slow start from a slow run.
            let trial = if 2.0 * quickest <= most_seconds { 2.0 } else { 1.0 };
            return (safe.clamp(trial, most_runs) as usize).min(left);
        }
        let run = (self.extra_seconds / self.extra_runs).max(1e-9);
        let start = (quickest - run).max(0.0);
        let seconds = (starts_a_chunk * start).max(usual_seconds).min(most_seconds);
        let runs = ((seconds - start) / run).min(safe.max((STEP * self.largest) as f64));
        // Chunks shrink so that the jobs end together, until they would be mostly start.
        let worth_a_start = ((start / run) as usize).min(first_left);
        (runs.clamp(1.0, most_runs) as usize).min(left.max(worth_a_start))
    }

    /// The size of the next task, when each worker has `left` runs to start. Tasks shrink so
    /// that the workers end together, but not so far that they would wait for the scheduler.
    pub fn task(&self, left: usize) -> usize {
        let runs = self.chunk(usize::MAX, usize::MAX).min(STEP * self.largest);
        runs.min(left.max(runs / STEP)).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The size that chunks settle on for a program with these timings.
    fn settled(start: f64, run: f64, timeout: Option<f64>) -> usize {
        let mut pace = Pace::new(timeout);
        for _ in 0..12 {
            let runs = pace.chunk(usize::MAX, usize::MAX);
            pace.record(runs, start + runs as f64 * run);
        }
        pace.chunk(usize::MAX, usize::MAX)
    }

    #[test]
    fn chunks_follow_the_programs_speed() {
        assert_eq!(settled(0.02, 0.05, None), 19, "a second's worth");
        assert_eq!(settled(0.02, 60.0, None), 1, "slow runs are saved one by one");
        assert_eq!(settled(8.0, 0.5, None), 304, "a slow start is spread over 20 times its length");
        assert_eq!(settled(0.02, 1e-6, None), 65_536);
        assert_eq!(settled(0.02, 0.05, Some(0.5)), 4, "half the time limit");
    }

    #[test]
    fn tasks_grow_by_steps_and_shrink_at_the_end() {
        let mut pace = Pace::for_tasks(1 << 16, false);
        let sizes = [(); 7].map(|()| {
            let runs = pace.task(usize::MAX);
            pace.record(runs, runs as f64 / 1024.0);
            runs
        });
        assert_eq!(sizes, [1, 4, 16, 64, 256, 256, 256]);
        assert_eq!([100, 3].map(|left| pace.task(left)), [100, 64]);
    }

    #[test]
    fn sizes_recover_from_a_stall() {
        for mut pace in [Pace::for_tasks(1 << 16, false), Pace::new(None)] {
            pace.record(1, 1e-3);
            pace.record(4, 100.0);
            assert_eq!(pace.task(usize::MAX), 1);
            pace.record(1, 1e-3);
            assert_eq!(pace.task(usize::MAX), 16);
        }
    }
}
