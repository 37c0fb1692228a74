//! Sizes chunks by the program's measured speed: long enough that starting it costs little, and
//! short enough that an interruption loses little.

/// The seconds that a chunk aims at if the program starts quickly.
const USUAL_SECONDS: f64 = 1.0;
/// A program that starts slowly gets chunks this many times as long as its start...
const STARTS_A_CHUNK: f64 = 20.0;
/// ...but no longer than this.
const MOST_SECONDS: f64 = 300.0;
const MOST_RUNS: f64 = 65_536.0;

/// Fits `seconds = start + runs × seconds a run` to the chunks that have succeeded.
#[derive(Debug)]
pub(crate) struct Pace {
    /// The longest that a chunk should take.
    ceiling: f64,
    /// The quickest chunk, which stands for the start and one run.
    quickest: Option<f64>,
    largest: usize,
    /// What chunks had beyond the quickest one. Older ones count less.
    extra_runs: f64,
    extra_seconds: f64,
}

impl Pace {
    pub(crate) fn new(timeout: Option<f64>) -> Self {
        let ceiling = timeout.map_or(MOST_SECONDS, |seconds| MOST_SECONDS.min(seconds / 2.0));
        Self { ceiling, quickest: None, largest: 0, extra_runs: 0.0, extra_seconds: 0.0 }
    }

    pub(crate) fn record(&mut self, runs: usize, seconds: f64) {
        let quickest = *self.quickest.insert(self.quickest.unwrap_or(seconds).min(seconds));
        self.largest = self.largest.max(runs);
        if runs > 1 {
            self.extra_runs = self.extra_runs / 2.0 + (runs - 1) as f64;
            self.extra_seconds = self.extra_seconds / 2.0 + (seconds - quickest);
        }
    }

    /// The size of the next chunk, when each job has `share` runs left to start, of `first_share`.
    pub(crate) fn chunk(&self, share: usize, first_share: usize) -> usize {
        let Some(quickest) = self.quickest else { return 1 };
        // This many fit even if the start takes no time at all.
        let safe = USUAL_SECONDS.min(self.ceiling) / quickest;
        if self.extra_runs == 0.0 {
            // Only a second run tells a slow start from a slow run.
            let trial = if 2.0 * quickest <= self.ceiling { 2.0 } else { 1.0 };
            return (safe.clamp(trial, MOST_RUNS) as usize).min(share);
        }
        let run = (self.extra_seconds / self.extra_runs).max(1e-9);
        let start = (quickest - run).max(0.0);
        let seconds = (STARTS_A_CHUNK * start).max(USUAL_SECONDS).min(self.ceiling);
        let runs = ((seconds - start) / run).min(safe.max(4.0 * self.largest as f64));
        // Chunks shrink so that the jobs end together, until they would be mostly start.
        let worth_a_start = ((start / run) as usize).min(first_share);
        (runs.clamp(1.0, MOST_RUNS) as usize).min(share.max(worth_a_start))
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
}
