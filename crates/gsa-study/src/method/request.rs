//! What is asked of a method, and the names to answer in.

use std::fmt::Write;

use gsa_stats::{Error as StatsError, Failure, Inputs};

use crate::categories::Categories;
use crate::diagnostic::{Diagnostic, suggest};
use crate::file::{Settings, Test};
use crate::words::join;
use crate::{Error, Method, RunOptions, Series, Study, StudyResult, logarithm};

const MAX_FACTORS_FOR_ALL_SETS: usize = 20;
/// The most Sobol terms listed without `all_sets`: all those of 12 factors.
pub(super) const MAX_SOBOL_TERMS: usize = 4095;

pub(crate) struct Request<'a> {
    /// Runs made elsewhere can come without a study.
    pub(crate) study: Option<&'a Study>,
    pub(crate) settings: &'a Settings,
    /// The names of a point's values.
    pub(crate) input_names: Vec<&'a str>,
    pub(crate) categories: &'a Categories,
    pub(crate) factors: &'a [String],
    pub(crate) outputs: &'a [String],
    /// The curves that some of the outputs are the points of.
    pub(crate) series: &'a [Series],
    /// Whether the factors depend on each other.
    pub(crate) dependent: bool,
    /// Whether some value may be the mark of a failed run, which no further runs would mend.
    pub(crate) has_suspect_values: bool,
    pub(crate) options: &'a RunOptions,
}

impl<'a> Request<'a> {
    /// What a `study` asks. The `inputs` are its own, regrouped if it was screened.
    pub(crate) fn new(
        study: &'a Study,
        inputs: &'a Inputs,
        outputs: &'a [String],
        options: &'a RunOptions,
    ) -> Self {
        Self {
            study: Some(study),
            settings: &study.settings,
            input_names: inputs.as_slice().iter().map(|input| input.name.as_str()).collect(),
            categories: &study.categories,
            factors: inputs.factor_names(),
            outputs,
            series: &[],
            dependent: inputs.has_dependent_factors(),
            has_suspect_values: false,
            options,
        }
    }

    /// The document that every method starts from: all that is known without a run.
    pub(super) fn document(&self, method: Method, design: &str) -> StudyResult {
        let mut result = StudyResult::new(method, design, self.factors);
        result.level = self.settings.options.level;
        result.scale = self.options.scale;
        result.threshold = self.settings.threshold;
        result.dependent = self.dependent;
        if self.dependent {
            result.notes.push(
                "The inputs are dependent, so rank them by Shapley effect. First order is all that \
                 knowing an input explains, through its correlations too; total is what stays \
                 unexplained when all the others are known, and can be the smaller. Their gap does \
                 not mean interaction, nor a small total that an input can be fixed, and Sobol \
                 terms can be negative."
                    .into(),
            );
        }
        if let Some(study) = self.study {
            result.distributions = study.input_summaries();
            result.study = study.json.clone();
        }
        result
    }

    /// The significance level of tests.
    pub(super) fn alpha(&self) -> f64 {
        1.0 - self.settings.options.level
    }

    /// The level of each of so many `intervals`, with Bonferroni's correction if they must hold at once.
    pub(super) fn level_of_each(&self, intervals: usize) -> f64 {
        let at_once = if self.settings.options.simultaneous { intervals } else { 1 };
        1.0 - self.alpha() / at_once as f64
    }

    pub(super) fn names(&self, factors: &[usize]) -> Vec<String> {
        factors.iter().map(|&factor| self.factors[factor].clone()).collect()
    }

    /// The study's tests that concern an `output`.
    pub(super) fn tests_of(&self, output: &str) -> Vec<&'a Test> {
        let tests = self.settings.tests.iter();
        tests
            .filter(|test| test.output.as_ref().is_none_or(|name| self.names_output(name, output)))
            .collect()
    }

    /// Whether a test's `name` stands for an `output` or its series, or for what those are the
    /// logarithm of.
    fn names_output(&self, name: &str, output: &str) -> bool {
        let is = |other: &str| {
            name == other || self.settings.logarithm && logarithm::name(name) == other
        };
        let holds =
            |series: &Series| is(&series.name) && series.output_names().any(|y| y == output);
        is(output) || self.series.iter().any(holds)
    }

    /// Refuses a test that no method could make.
    pub(super) fn check_test(&self, test: &Test) -> Result<(), Diagnostic> {
        let is_unknown = |name: &&String| !self.outputs.iter().any(|y| self.names_output(name, y));
        if let Some(output) = test.output.as_ref().filter(is_unknown) {
            let advice = suggest(output, self.outputs.iter().map(String::as_str));
            let message = format!("there is no output `{output}`; {advice}");
            return Err(Diagnostic::at(&test.span, message));
        }
        test.check_meaning(self.dependent)
    }

    /// Refuses to list all sets of too many factors.
    pub(super) fn check_all_sets(&self) -> Result<(), Error> {
        let factors = self.factors.len();
        if self.options.all_sets && factors > MAX_FACTORS_FOR_ALL_SETS {
            return Err(Error::Input(format!(
                "`--all-sets` is limited to {MAX_FACTORS_FOR_ALL_SETS} inputs or groups, but there \
                 are {factors}; leave it out to get the largest Sobol terms"
            )));
        }
        Ok(())
    }

    /// Puts an error of the analysis in the user's names.
    pub(crate) fn explain(&self, error: StatsError) -> Error {
        let StatsError::Failed(failure) = error else { return error.into() };
        Error::Run(
            self.describe(*failure)
                + "\nMend the model or narrow the inputs' ranges. \
                   `--on-failure drop` leaves out such rows, at the price of a bias.",
        )
    }

    /// Which runs failed, at which inputs, and why.
    pub(crate) fn describe(&self, failure: Failure) -> String {
        let Failure { runs, points, output, reason, .. } = failure;
        let at = |k: usize| {
            points
                .as_ref()
                .map_or(String::new(), |points| format!(" at {}", self.point(&points[k])))
        };
        let mut message = format!("run {} failed{}", runs[0], at(0));
        let _ = match (reason, output) {
            (Some(reason), _) => write!(message, "\n{}", reason.trim_end()),
            (None, Some((output, value))) => {
                write!(message, "\noutput `{}` is {value}", self.outputs[output])
            }
            (None, None) => Ok(()),
        };
        for (k, run) in runs.iter().enumerate().skip(1) {
            let _ = write!(message, "\nrun {run} also failed{}", at(k));
        }
        message
    }

    /// "a = 1 and b = 2".
    pub(super) fn point(&self, values: &[f64]) -> String {
        join(values.iter().enumerate().map(|(input, &x)| self.setting(input, x)), "and", 40)
    }

    /// "a = 1", or "soil = clay".
    pub(super) fn setting(&self, input: usize, value: f64) -> String {
        let name = self.input_names[input];
        format!("{name} = {}", self.categories.show(name, value))
    }

    /// The words of an `input`; none if its values are numbers.
    pub(super) fn words_of(&self, input: usize) -> &[String] {
        self.categories.of(self.input_names[input])
    }
}
