//! A source that stands between an analysis and another source.

use std::ops::Range;

use gsa_stats::{Error, Source};

/// Hands on the runs of a `source`, whose outputs it gets through `fetch`.
pub(crate) fn relay<'a>(
    source: &'a mut dyn Source,
    fetch: impl FnMut(&mut dyn Source, Range<u64>, &mut [&mut [f64]]) -> Result<(), Error> + 'a,
) -> impl Source + 'a {
    Relay { source, fetch }
}

struct Relay<'a, F> {
    source: &'a mut dyn Source,
    fetch: F,
}

impl<F> Source for Relay<'_, F>
where
    F: FnMut(&mut dyn Source, Range<u64>, &mut [&mut [f64]]) -> Result<(), Error>,
{
    fn output_count(&self) -> usize {
        self.source.output_count()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        (self.fetch)(self.source, runs, outputs)
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        self.source.points(runs)
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        self.source.failure_reason(run)
    }

    fn number(&self, run: u64) -> u64 {
        self.source.number(run)
    }
}
