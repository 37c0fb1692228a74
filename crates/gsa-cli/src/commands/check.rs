use std::path::PathBuf;

use clap::Args;
use gsa_study::{Error, RunOptions};

use crate::flags::{AnalysisFlags, JobsFlag};
use crate::output::{print, warn};
use crate::progress::follow;

#[derive(Args)]
pub(crate) struct Check {
    /// The study file, or a SALib parameter file
    study: PathBuf,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

impl Check {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let (study, mut options) = (self.analysis.open(&self.study)?, RunOptions::default());
        options.jobs = self.jobs.of(&study)?;
        let check = follow(&options.watch, "runs", || study.check(&options))?;
        print(&gsa_report::check_text(&check))?;
        warn(&check.warnings);
        Ok(())
    }
}
