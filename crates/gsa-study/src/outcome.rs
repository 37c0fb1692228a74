//! A finished study, and the further questions that it can answer.

use std::sync::Arc;

use gsa_stats::{Analysis, Contrast, Estimates, Index, Options, Schedule};
use serde_json::Value as Json;

use crate::diagnostic::suggest;
use crate::file::{Test, positions};
use crate::inference::{Inference, run_tests, units};
use crate::single_runs::SingleRuns;
use crate::{Error, Interval, StudyResult, TestResult};

/// A study's result, and the sums behind it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The result document.
    pub result: StudyResult,
    /// The batch sums, from which any other index, contrast or covariance follows. Runs that follow
    /// no pick-freeze design have none, and then this has no rows.
    pub analysis: Analysis,
    /// How many runs of a command were not made, because their point had been run before.
    pub runs_reused: u64,
    /// What to tell of the runs that were made just now. The result is the same without them.
    #[doc(hidden)]
    pub notices: Vec<String>,
    pub(crate) surrogate: Option<gsa_surrogate::Surrogate>,
}

impl Outcome {
    pub(crate) fn new(result: StudyResult, analysis: Analysis) -> Self {
        Self { result, analysis, runs_reused: 0, notices: Vec::new(), surrogate: None }
    }

    /// The outcome of a method that has no batch sums.
    pub(crate) fn without_sums(result: StudyResult) -> Result<Self, Error> {
        let schedule = Schedule::new(Arc::new(SingleRuns::new(1)), &Options::default())?;
        Ok(Self::new(result, Analysis::new(schedule, 1)?))
    }

    /// The fitted model, if the result's indices are those of a surrogate. It is a
    /// [`Model`](gsa_core::Model) of the study's inputs.
    pub fn surrogate(&self) -> Option<&gsa_surrogate::Surrogate> {
        self.surrogate.as_ref()
    }

    /// The pick-freeze estimates, in the result's scale, of the named `output` or of the only one.
    ///
    /// If a [`surrogate`](Self::surrogate) gave the result, these are not the result's numbers.
    ///
    /// # Errors
    ///
    /// If the runs follow no pick-freeze design, there is no such output, there are several and
    /// none is named, or it has no variance.
    pub fn estimates(&self, output: Option<&str>) -> Result<Estimates<'_>, Error> {
        if self.analysis.rows() == 0 {
            return Err(Error::Input(
                "these runs follow no pick-freeze design, and so have no batch sums; ask for a \
                 test or a contrast"
                    .into(),
            ));
        }
        Ok(self.analysis.output(self.position(output)?)?.with_scale(units(self.result.scale)))
    }

    /// The estimates that the result lists.
    fn inference(&self, output: Option<&str>) -> Result<Box<dyn Inference + '_>, Error> {
        let Some(surrogate) = &self.surrogate else { return Ok(Box::new(self.estimates(output)?)) };
        Ok(Box::new(surrogate.output(self.position(output)?)?.with_scale(units(self.result.scale))))
    }

    fn position(&self, output: Option<&str>) -> Result<usize, Error> {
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
        position.map_err(Error::Input)
    }

    /// Makes one more test, stated with the keys of a `[[tests]]` table.
    ///
    /// # Errors
    ///
    /// If the test is malformed, or the design cannot make it.
    pub fn test(&self, keys: &Json) -> Result<TestResult, Error> {
        let test = Test::from_json(keys)?;
        test.check_meaning(self.result.dependent)?;
        let estimates = self.inference(test.output.as_deref())?;
        Ok(run_tests(&*estimates, &[&test], &self.result.inputs)?.remove(0))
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
        Ok(self.inference(output)?.contrast(&contrast)?.into())
    }
}
