use std::path::PathBuf;

use clap::Args;
use gsa_study::{Data, Draft, Error, analyze};

use crate::flags::AnalysisFlags;
use crate::output::ResultFlags;
use crate::progress::follow;

#[derive(Args)]
pub(crate) struct Analyze {
    /// The study file, or a SALib parameter file: it names the inputs and states the tests
    study: Option<PathBuf>,
    /// The inputs of the runs, one line a run: text, .npy or .xlsx
    #[arg(short = 'X', long = "inputs", value_name = "FILE")]
    x: Option<PathBuf>,
    /// Their outputs. Several files are more outputs, or more runs
    #[arg(short = 'Y', long = "outputs", value_name = "FILE", num_args = 1.., required = true)]
    y: Vec<PathBuf>,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    result: ResultFlags,
}

impl Analyze {
    pub(crate) fn execute(self) -> Result<(), Error> {
        if let Some(study) =
            self.y.iter().find(|path| path.extension().is_some_and(|e| e == "toml"))
        {
            let study = study.display();
            return Err(Error::Input(format!(
                "{study} was taken for a file of Y; put it before `-Y`"
            )));
        }
        let draft = self.study.as_ref().map(Draft::open).transpose()?.unwrap_or_default();
        let sources = self.study.iter().chain(&self.x).chain(&self.y).map(PathBuf::as_path);
        let options = self.result.prepare(&Vec::from_iter(sources))?;
        let (x, y) = (self.x.map(Data::file), Vec::from_iter(self.y.into_iter().map(Data::file)));
        let draft = self.analysis.apply(draft);
        let work = || analyze(draft, x.as_ref(), &y, &options).map(|outcome| outcome.result);
        self.result.deliver(&follow(&options.watch, "runs", || self.result.on_threads(work))?)
    }
}
