use std::path::PathBuf;

use clap::Args;
use gsa_study::Error;

use crate::output::{print, tell};

#[derive(Args)]
pub(crate) struct Merge {
    /// The stores to join; they stay as they are
    #[arg(required = true)]
    stores: Vec<PathBuf>,
    /// The store that gets all their runs; it keeps those that it has
    #[arg(short, long, value_name = "STORE")]
    output: PathBuf,
}

impl Merge {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let merged = gsa_runner::merge(&self.stores, &self.output)
            .map_err(|error| Error::Input(error.to_string()))?;
        if merged.conflicts > 0 {
            tell(
                "warning",
                &format!(
                    "{} runs have different outputs in different stores, so the model is not deterministic; the first were kept",
                    merged.conflicts
                ),
            );
        }
        if merged.models > 1 {
            tell(
                "warning",
                &format!(
                    "the runs come from {} versions of the model; a study uses only those of its own",
                    merged.models
                ),
            );
        }
        print(&format!(
            "{} holds {} runs, {} of them new.\n",
            self.output.display(),
            merged.runs,
            merged.added
        ))
    }
}
