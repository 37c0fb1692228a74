use std::path::{Path, PathBuf};

use clap::Args;
use gsa_study::Error;

use crate::output::{print, tell};

#[derive(Args)]
pub(crate) struct Merge {
    /// The stores to join; they stay as they are, and may be damaged
    #[arg(required = true)]
    stores: Vec<PathBuf>,
    /// The store that gets all their runs; it keeps those that it has
    #[arg(short, long, value_name = "STORE")]
    output: PathBuf,
}

impl Merge {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let on_salvage = |path: &Path, runs| {
            let path = path.display();
            let text = format!(
                "{path} is damaged; the {runs} runs whose checksums hold were copied, and a study \
                 makes the others again"
            );
            tell("warning", &text);
        };
        let merged = gsa_runner::merge_reporting(&self.stores, &self.output, on_salvage)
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
