//! Decides which runs go to the next process, and what a failure means. It starts none itself.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Outcome;
use crate::program::Attempt;

/// Runs for one process, by their positions in the list of runs to make.
#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub(crate) runs: Range<usize>,
    /// How often its one run has failed.
    failures: u32,
}

pub(crate) struct Schedule {
    /// The runs that no process has had yet.
    fresh: Range<usize>,
    /// Halves of failed chunks, and runs to try again, by their first run.
    again: BTreeMap<usize, Chunk>,
    retries: u32,
    stops_on_failure: bool,
}

impl Schedule {
    pub(crate) fn new(runs: usize, retries: u32, stops_on_failure: bool) -> Self {
        Self { fresh: 0..runs, again: BTreeMap::new(), retries, stops_on_failure }
    }

    /// Whether `chunk` still matters. After a failure that stops the study only earlier runs do:
    /// the failure reported is the first in order, not in time.
    pub(crate) fn needs(&self, chunk: &Chunk) -> bool {
        chunk.runs.start < self.fresh.end
    }

    /// The earliest runs that wait. `size` gives a chunk's length from the count of fresh runs.
    pub(crate) fn next(&mut self, size: impl FnOnce(usize) -> usize) -> Option<Chunk> {
        if let Some((_, chunk)) = self.again.pop_first().filter(|(_, chunk)| self.needs(chunk)) {
            return Some(chunk);
        }
        let (start, left) = (self.fresh.start, self.fresh.len());
        (left > 0).then(|| {
            self.fresh.start += size(left).clamp(1, left);
            Chunk { runs: start..self.fresh.start, failures: 0 }
        })
    }

    /// Returns the runs that `attempt` has settled, and queues the others again.
    pub(crate) fn settle(&mut self, chunk: Chunk, attempt: Attempt) -> Vec<(usize, Outcome)> {
        let Range { start, end } = chunk.runs;
        let outcomes = match attempt {
            Attempt::Answered(outcomes) => outcomes,
            Attempt::Failed(reason) if end - start == 1 => vec![Outcome::Failed(reason)],
            Attempt::Failed(_) => {
                let middle = start.midpoint(end);
                self.queue(start..middle, 0);
                self.queue(middle..end, 0);
                Vec::new()
            }
            Attempt::Cancelled => {
                self.queue(start..end, chunk.failures);
                Vec::new()
            }
        };
        let mut settled = Vec::new();
        for (run, outcome) in chunk.runs.zip(outcomes) {
            if let Outcome::Failed(_) = outcome {
                if chunk.failures < self.retries {
                    self.queue(run..run + 1, chunk.failures + 1);
                    continue;
                }
                if self.stops_on_failure {
                    self.fresh.end = self.fresh.end.min(run);
                }
            }
            settled.push((run, outcome));
        }
        settled
    }

    fn queue(&mut self, runs: Range<usize>, failures: u32) {
        self.again.insert(runs.start, Chunk { runs, failures });
    }
}
