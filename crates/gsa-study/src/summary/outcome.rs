//! A finished study, and the further questions that it can answer.

use gsa_stats::{Analysis, Contrast, Estimates, Index};
use serde_json::Value as Json;

use super::output::run_tests;
use crate::error::suggest;
use crate::file::{Test, positions};
use crate::{Error, Interval, StudyResult, TestResult};

/// A study's result, and the sums behind it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The result document.
    pub result: StudyResult,
    /// The batch sums, from which any other index, contrast or covariance follows.
    pub analysis: Analysis,
    /// How many runs of a command were not made, because their point had been run before.
    pub runs_reused: u64,
}

impl Outcome {
    /// The estimates, in the result's scale, of the named `output` or of the only one.
    ///
    /// # Errors
    ///
    /// If there is no such output, there are several and none is named, or it has no variance.
    pub fn estimates(&self, output: Option<&str>) -> Result<Estimates<'_>, Error> {
        let names = || self.result.outputs.iter().map(|output| output.name.as_str());
        let position = match output {
            None if self.result.outputs.len() == 1 => Ok(0),
            None => {
                Err(format!("there are several outputs, so name one; {}", suggest("", names())))
            }
            Some(name) => names()
                .position(|n| n == name)
                .ok_or_else(|| format!("there is no output `{name}`; {}", suggest(name, names()))),
        };
        Ok(self.result.scale.of(&self.analysis.output(position.map_err(Error::Input)?)?))
    }

    /// Makes one more test, stated with the keys of a `[[tests]]` table.
    ///
    /// # Errors
    ///
    /// If the test is malformed, or the design cannot make it.
    pub fn test(&self, keys: &Json) -> Result<TestResult, Error> {
        let test = Test::from_json(keys).map_err(|problem| Error::Input(problem.message))?;
        super::check_meaning(&test, self.result.dependent)
            .map_err(|problem| Error::Input(problem.message))?;
        let estimates = self.estimates(test.output.as_deref())?;
        Ok(run_tests(&estimates, &[&test], &self.result.inputs)?.remove(0))
    }

    /// A weighted sum of indices. Each term is a weight, a kind of index and its factors.
    ///
    /// # Errors
    ///
    /// If a name is unknown, or the design does not give an index.
    pub fn contrast(
        &self,
        output: Option<&str>,
        terms: &[(f64, Index, Vec<String>)],
    ) -> Result<Interval, Error> {
        let mut contrast = Contrast::default();
        for (weight, index, names) in terms {
            contrast = contrast.plus(
                *weight,
                *index,
                &positions(names, &self.result.inputs).map_err(Error::Input)?,
            );
        }
        Ok(self.estimates(output)?.contrast(&contrast)?.into())
    }
}
