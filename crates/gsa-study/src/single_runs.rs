//! The rows of the `surrogate` design.

use gsa_core::{Design, Form, Index, Mixtures, Row, Runs, Sets};

/// The runs in a row for a noisy model.
pub(crate) const NOISY_ROW: u64 = 4;

/// A row is one run, at the draw X. No index follows from a row: they all come from the fit.
pub(crate) struct SingleRuns {
    factors: usize,
    mixtures: Mixtures,
}

impl SingleRuns {
    pub(crate) fn new(factors: usize) -> Self {
        let mut mixtures = Mixtures::new(factors);
        mixtures.push(0, [], 0);
        Self { factors, mixtures }
    }

    /// For a noisy model a row is X twice, X′ and X″. So one run in four is a repeat, and the
    /// repeated points are evenly spread themselves, as noise that varies with the inputs needs.
    pub(crate) fn with_repeats(factors: usize) -> Self {
        let (mut mixtures, draws): (_, [usize; NOISY_ROW as usize]) =
            (Mixtures::new(factors), [0, 0, 1, 2]);
        draws.into_iter().for_each(|draw| mixtures.push(draw, [], draw));
        Self { factors, mixtures }
    }
}

// The statistics are y and y².
impl Design for SingleRuns {
    fn name(&self) -> &str {
        "surrogate"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.mixtures.run_count()
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        Runs::Mixtures(&self.mixtures)
    }

    fn allows_dependence(&self) -> bool {
        true
    }

    fn statistic_count(&self) -> usize {
        2
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        sums[0] += outputs[0];
        sums[1] += outputs[0].powi(2);
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        means[1] += mean * (mean - 2.0 * means[0]);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        means[1]
    }

    fn gives(&self, _: Index) -> Option<(Sets, Form)> {
        None
    }

    fn indices(&self, _: Index, _: &[f64]) -> Vec<f64> {
        Vec::new()
    }
}
