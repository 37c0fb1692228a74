use std::path::PathBuf;

use clap::Args;
use gsa_study::{Error, LinearStudy};

use crate::output::ResultFlags;
use crate::progress::follow;

#[derive(Args)]
pub(crate) struct Linear {
    /// A table with the coefficient of each input, in one line or one column, with or without names
    coefficients: PathBuf,
    /// A table with the inputs' covariance matrix; if both tables have names, their order may differ
    covariance: PathBuf,
    #[command(flatten)]
    result: ResultFlags,
}

impl Linear {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let options = self.result.prepare(&[&self.coefficients, &self.covariance])?;
        let study = LinearStudy::open(&self.coefficients, &self.covariance)?;
        self.result.deliver(&follow(&options.watch, "subsets", || {
            self.result.on_threads(|| study.run(&options))
        })?)
    }
}
