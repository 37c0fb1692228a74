use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use gsa_study::{Error, SampleForm, Watch};

use crate::flags::AnalysisFlags;
use crate::output::{check_destination, tell, warn, write_file};
use crate::progress::follow;

#[derive(Args)]
pub(crate) struct Sample {
    /// The study file, or a SALib parameter file
    study: PathBuf,
    /// Write to this file, not to standard output: a NumPy array if it ends in .npy, else text
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the values alone, as SALib does: no header, no `run` column, spaces between them
    #[arg(long)]
    bare: bool,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

impl Sample {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let sample = self.analysis.open(&self.study)?.sample()?;
        let extension = self.output.as_ref().and_then(|path| path.extension());
        let form = match extension.map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "npy" => SampleForm::Npy,
            Some(extension) if extension == "xlsx" => {
                return Err(Error::Input(
                    "`sample` writes no workbooks; write a .csv file, which spreadsheets open"
                        .into(),
                ));
            }
            _ if self.bare => SampleForm::Bare,
            _ => SampleForm::Csv,
        };
        let watch = Arc::new(Watch::default());
        match &self.output {
            Some(path) => {
                check_destination(path, &[&self.study])?;
                let mut was_stopped = false;
                let write = |file: &mut dyn io::Write| {
                    let written = sample.write(form, file, &watch);
                    written
                        .inspect_err(|error| was_stopped = error.kind() == ErrorKind::Interrupted)
                };
                follow(&watch, "runs", || write_file(path, write))
                    .map_err(|error| if was_stopped { Error::Interrupted } else { error })?;
            }
            None => match sample.write(form, io::stdout().lock(), &watch) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                    return Err(Error::Input(format!("cannot write to standard output: {error}")));
                }
                _ => {}
            },
        }
        sample.notes.iter().for_each(|note| tell("note", note));
        warn(&sample.warnings);
        Ok(())
    }
}
