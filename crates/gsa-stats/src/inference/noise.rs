//! The share of the variance that is the model's own noise.

use gsa_core::Form;

use crate::{Estimate, Estimates};

impl Estimates<'_> {
    /// E Var(Y | all inputs), if the design repeats runs to measure it.
    pub fn noise(&self) -> Option<Estimate> {
        self.design().noise(&self.pooled)?;
        let floor = self.rounding_floor(Form::Squares, 1);
        let ratio = self.ratios(|means| Vec::from_iter(self.design().noise(means)), |_| floor)[0];
        Some(self.estimate_of(ratio, self.critical(1), Form::Squares))
    }
}
