use std::path::PathBuf;

use clap::{ArgGroup, Args};
use gsa_study::{Error, StudyResult};

use crate::output::{cannot_write, check_destination, tell, warn, write_file, write_report};

#[derive(Args)]
#[command(group(ArgGroup::new("wanted").args(["output", "figures"]).required(true).multiple(true)))]
pub(crate) struct Report {
    /// A result saved with `--format json`
    result: PathBuf,
    /// Write the report, one HTML page that works offline
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Write each picture as an SVG file into this folder, which is made if need be
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

impl Report {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let result = StudyResult::open(&self.result)?;
        // The folder comes first, as the page may go into it.
        if let Some(folder) = &self.figures {
            std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, &error))?;
        }
        if let Some(path) = &self.output {
            check_destination(path, &[&self.result])?;
            write_report(path, &result)?;
        }
        if let Some(folder) = &self.figures {
            let figures = gsa_report::figures(&result);
            for figure in &figures {
                let path = folder.join(&figure.file_name);
                write_file(&path, |file| file.write_all(figure.svg.as_bytes()))?;
            }
            tell("note", &format!("wrote {} figure(s) to {}", figures.len(), folder.display()));
        }
        warn(&result.warnings);
        Ok(())
    }
}
