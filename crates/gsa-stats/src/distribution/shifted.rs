//! A continuous distribution moved along the line.

use std::sync::Arc;

use super::notation::number;
use super::{Continuous, Tails};

#[derive(Debug)]
pub(super) struct Shifted {
    pub(super) law: Arc<dyn Continuous>,
    pub(super) location: f64,
}

impl Continuous for Shifted {
    fn description(&self) -> String {
        format!("{} + {}", self.law.description(), number(self.location))
    }

    fn support(&self) -> (f64, f64) {
        let (min, max) = self.law.support();
        (min + self.location, max + self.location)
    }

    fn tails_inside(&self, x: f64) -> Tails {
        self.law.tails(x - self.location)
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.law.quantile(tails) + self.location
    }

    fn mean(&self) -> f64 {
        self.law.mean() + self.location
    }
}
