use std::path::PathBuf;

use clap::Args;
use gsa_study::{Data, Draft, Error, TableOptions, analyze};

use crate::flags::AnalysisFlags;
use crate::output::ResultFlags;
use crate::progress::follow;

const TABLES: &str = "Tables";

#[derive(Args)]
pub(crate) struct Analyze {
    /// The study file, or a SALib parameter file: it states the inputs and the tests. Without it,
    /// each input has the distribution seen in its column
    study: Option<PathBuf>,
    /// The inputs of the runs, one line a run
    #[arg(short = 'X', long = "inputs", value_name = "FILE")]
    x: Option<PathBuf>,
    /// Their outputs, or one table of both. Several files are more outputs, or more runs
    #[arg(short = 'Y', long = "outputs", value_name = "FILE", num_args = 1..)]
    y: Vec<PathBuf>,
    #[command(flatten)]
    tables: TableFlags,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    result: ResultFlags,
}

#[derive(Args)]
struct TableFlags {
    /// The inputs: names, numbers from 1 and ranges, such as a,3,x1:x6 [default: the other columns]
    #[arg(long, value_name = "COLUMNS", help_heading = TABLES)]
    input_columns: Vec<String>,
    /// The outputs, likewise
    #[arg(long, value_name = "COLUMNS", help_heading = TABLES)]
    output_columns: Vec<String>,
    /// Columns to leave out, likewise
    #[arg(long, value_name = "COLUMNS", help_heading = TABLES)]
    ignore_columns: Vec<String>,
    /// Leave out the runs whose output is this number or word, such as -9999
    #[arg(long, value_name = "VALUE", help_heading = TABLES)]
    #[arg(value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,
    /// The sheet or array to read: one for all files, or one for each, X first
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Vec<String>,
}

impl From<TableFlags> for TableOptions {
    fn from(flags: TableFlags) -> Self {
        let mut tables = Self::default();
        tables.input_columns = flags.input_columns;
        tables.output_columns = flags.output_columns;
        tables.ignore_columns = flags.ignore_columns;
        (tables.missing, tables.sheets) = (flags.missing, flags.sheet);
        tables
    }
}

impl Analyze {
    pub(crate) fn execute(self) -> Result<(), Error> {
        if self.y.is_empty() {
            return Err(Error::Input(
                "give the runs with `-Y`: their outputs, or one table of all, as in \
                 `gsa analyze -Y runs.csv --output-columns depth`"
                    .into(),
            ));
        }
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
        let mut options = self.result.prepare(&Vec::from_iter(sources))?;
        options.tables = self.tables.into();
        let (x, y) = (self.x.map(Data::file), Vec::from_iter(self.y.into_iter().map(Data::file)));
        let draft = self.analysis.apply(draft);
        let work = || analyze(draft, x.as_ref(), &y, &options).map(|outcome| outcome.result);
        self.result.deliver(&follow(&options.watch, "runs", || self.result.on_threads(work))?)
    }
}
