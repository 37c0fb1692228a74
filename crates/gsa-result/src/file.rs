//! The document as a JSON file.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Deserialize;
use serde_json::Value as Json;

use crate::document::FORMAT;
use crate::{Error, Index, Method, StudyResult};

impl StudyResult {
    /// The document as JSON text.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a result has only text keys") + "\n"
    }

    /// Writes the text of [`to_json`](Self::to_json) without holding it in memory. With all sets
    /// listed, it can run to gigabytes.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        serde_json::to_writer_pretty(&mut out, self)?;
        writeln!(out)?;
        out.flush()
    }

    /// Reads a document of this or an earlier release.
    ///
    /// # Errors
    ///
    /// If the text is no result, or one from a newer release.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
            method: Option<Json>,
        }
        let malformed = |error| {
            Error::Input(format!("this is not a result saved with `--format json`: {error}"))
        };
        let Header { format, method } = serde_json::from_str(text).map_err(malformed)?;
        if format != FORMAT {
            return Err(Error::Input(format!(
                "the result has format {format}, and this release reads format {FORMAT}; upgrade gsa"
            )));
        }
        if let Some(method) = method.filter(|method| Method::deserialize(method).is_err()) {
            return Err(Error::Input(format!(
                "the result has the method {method}, which this release does not know; upgrade gsa"
            )));
        }
        let result: Self = serde_json::from_str(text).map_err(malformed)?;
        result.check_measures()?;
        Ok(Self { method: Some(result.method()), ..result })
    }

    /// Refuses a measure that a table of all estimates could not tell from something else.
    fn check_measures(&self) -> Result<(), Error> {
        let lists = self.outputs.iter().map(|output| &output.lists).chain(&self.aggregated);
        let lists = lists.chain(self.series.iter().map(|series| &series.lists));
        let is_taken = |name: &&String| {
            Index::from_name(name).is_some()
                || ["mean", "variance", "mean_dimension", "noise", "test"].contains(&name.as_str())
        };
        match lists.flat_map(|lists| lists.measures.keys()).find(is_taken) {
            Some(name) => Err(Error::Input(format!(
                "a measure is called `{name}`, as another part of the result is; rename it"
            ))),
            None => Ok(()),
        }
    }

    /// Reads a saved document.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`from_json`](Self::from_json).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let in_file =
            |error: &dyn std::fmt::Display| Error::Input(format!("{}: {error}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| in_file(&error))?;
        Self::from_json(&gsa_tables::decode_text(&bytes)).map_err(|error| in_file(&error))
    }
}
