//! Noise for the cases that are `noisy`.

use std::ops::Range;

use gsa_core::Row;
use gsa_stats::design::RandomStream;
use gsa_stats::{Distribution, Error as StatsError, Plan, Source};
use gsa_study::{Choice, Engine, Error, LocalEngine, Outcome, RunOptions, Study};

/// Runs a study. A `noisy` one gets normal noise whose standard deviation is 1.5 (1 + x), for a
/// first input x. If that is uniform on (−1, 1), the noise has a variance of 3.
pub(crate) fn run(study: &Study) -> Result<Outcome, Error> {
    let options = RunOptions::default();
    match study.is_noisy() {
        true => study.run_on(&WithNoise(study.engine(&options)?), &options),
        false => study.run(&options),
    }
}

struct WithNoise(LocalEngine);

impl Engine for WithNoise {
    fn output_names(&self) -> Vec<String> {
        self.0.output_names()
    }

    fn default_budget(&self) -> u64 {
        self.0.default_budget()
    }

    fn source<'a>(
        &'a self,
        plan: &'a Plan,
        choice: &Choice,
    ) -> Result<Box<dyn Source + 'a>, Error> {
        Ok(Box::new(NoisyRuns { plan, means: self.0.source(plan, choice)? }))
    }
}

struct NoisyRuns<'a> {
    plan: &'a Plan,
    means: Box<dyn Source + 'a>,
}

impl Source for NoisyRuns<'_> {
    fn output_count(&self) -> usize {
        1
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), StatsError> {
        self.means.outputs(runs.clone(), outputs)?;
        let normal = Distribution::normal(0.0, 1.5).expect("a valid distribution");
        let (points, seeds) = (self.plan.points(runs.clone()), self.plan.seeds(runs));
        for ((y, x), seed) in outputs[0].iter_mut().zip(&points[0]).zip(seeds) {
            let score = RandomStream::of(Row { seed: seed.into(), number: 0 }, 0).score();
            *y += (1.0 + x) * normal.quantile(score);
        }
        Ok(())
    }
}
