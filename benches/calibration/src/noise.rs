//! A study's own model, with noise that grows with its output.

use std::ops::Range;

use gsa_stats::{Distribution, Error as StatsError, Plan, Source};
use gsa_study::{Choice, Engine, Error, LocalEngine};

/// Each output is multiplied by 1 plus this times a standard normal draw.
pub(crate) const NOISE: f64 = 0.5;

pub(crate) struct WithNoise(pub(crate) LocalEngine);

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
        Ok(Box::new(Runs { exact: self.0.source(plan, choice)?, plan }))
    }
}

struct Runs<'a> {
    exact: Box<dyn Source + 'a>,
    plan: &'a Plan,
}

impl Source for Runs<'_> {
    fn output_count(&self) -> usize {
        1
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), StatsError> {
        self.exact.outputs(runs.clone(), outputs)?;
        let factor = Distribution::normal(1.0, NOISE).expect("a valid distribution");
        for (y, seed) in outputs[0].iter_mut().zip(self.plan.seeds(runs)) {
            *y *= factor.quantile(f64::from(seed) / 2f64.powi(31));
        }
        Ok(())
    }
}
