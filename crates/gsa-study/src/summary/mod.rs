//! From an analysis to the result document, whoever made the runs.

mod entries;
mod findings;
mod outcome;
mod output;
mod trace;
mod warnings;

pub(crate) use entries::MAX_SOBOL_TERMS;
use gsa_stats::{Analysis, Error as StatsError, Index, Schedule, Source};
pub use outcome::Outcome;
use rayon::prelude::*;
pub(crate) use trace::{Tracer, widest_half_width};

use crate::error::{Problem, Text, suggest};
use crate::file::{Settings, Test, TestKind};
use crate::result::FORMAT;
use crate::words::count;
use crate::{Error, Lists, RunOptions, StudyResult};

/// The lists with one entry for each factor.
const PER_INPUT: [Index; 3] = [Index::FirstOrder, Index::Total, Index::Shapley];
const MAX_FACTORS_FOR_ALL_SETS: usize = 20;
/// What an entry of the result takes, with the ten names of an average set of 20 factors.
const BYTES_PER_ENTRY: f64 = 700.0;

pub(crate) const DEPENDENCE_NOTE: &str = "The inputs are dependent, so rank them by Shapley effect. First order is all \
    that knowing an input explains, through its correlations too; total is what stays unexplained when all the others \
    are known, and can be the smaller. Their gap does not mean interaction, nor a small total that an input can be \
    fixed, and Sobol terms can be negative.";

/// What is asked of an analysis, and the names to answer in.
pub(crate) struct Request<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) tests: &'a [Test],
    pub(crate) text: &'a Text,
    /// The names of a point's values.
    pub(crate) input_names: Vec<&'a str>,
    pub(crate) factors: &'a [String],
    pub(crate) outputs: &'a [String],
    pub(crate) dependent: bool,
    pub(crate) options: &'a RunOptions,
}

impl Request<'_> {
    /// Refuses what the design cannot give, or memory cannot hold.
    pub(crate) fn check(&self, schedule: &Schedule) -> Result<(), Error> {
        let design = schedule.design();
        if self.options.all_sets && design.gives(Index::SetTotal).is_none() {
            let message = format!(
                "`--all-sets` needs the `full` design, not `{}`; set `design`, or use `screen`",
                design.name()
            );
            return Err(self.text.error(self.settings.problem("design", message)));
        }
        check_all_sets(self.options, self.factors.len())?;
        Analysis::check_memory(schedule, self.outputs.len())
            .map_err(|error| self.text.error(self.settings.blame(&error)))?;
        let entries: usize = Index::ALL
            .iter()
            .filter_map(|&index| Some(self.listed(index, &design.gives(index)?.0)))
            .sum();
        let bytes = BYTES_PER_ENTRY * entries as f64 * self.outputs.len() as f64;
        if bytes > self.settings.options.max_memory as f64 {
            return Err(self.text.error(self.settings.problem("max_memory", format!(
                "the result would list {} indices for each of {} output(s), about {:.3} GB, which is over `max_memory`; \
                 raise that, group some inputs, or analyse fewer outputs",
                count(entries as u64), self.outputs.len(), bytes / 1e9
            ))));
        }
        self.tests.iter().try_for_each(|test| {
            self.check_test(test, schedule).map_err(|problem| self.text.error(problem))
        })
    }

    fn check_test(&self, test: &Test, schedule: &Schedule) -> Result<(), Problem> {
        let refuse = |message: String| Err(Problem::at(&test.span, message));
        if let Some(output) = test.output.as_ref().filter(|output| !self.outputs.contains(output)) {
            return refuse(format!(
                "there is no output `{output}`; {}",
                suggest(output, self.outputs.iter().map(String::as_str))
            ));
        }
        check_meaning(test, self.dependent)?;
        test.hypothesis(self.factors)?.check(schedule.design()).or_else(|error| {
            refuse(format!(
                "{error}, which this test needs; check its inputs, or set `design = \"full\"`"
            ))
        })
    }

    /// Adds rows to an analysis, with errors in the user's names.
    pub(crate) fn extend(
        &self,
        analysis: &mut Analysis,
        source: &mut dyn Source,
        rows: u64,
        tracer: &mut Tracer,
    ) -> Result<(), Error> {
        analysis
            .extend(source, rows, |analysis| tracer.record(analysis, self.dependent))
            .map_err(|error| self.explain(error))?;
        tracer.record(analysis, self.dependent);
        Ok(())
    }

    /// The result, but for how the runs were made, which the caller knows.
    pub(crate) fn summarise(
        &self,
        analysis: Analysis,
        source: &dyn Source,
        tracer: &Tracer,
        earlier_runs: u64,
    ) -> Result<Outcome, Error> {
        let (schedule, options) = (analysis.schedule(), analysis.schedule().options());
        // A list of 2^20 sets takes hundreds of megabytes to work out, so those go one at a time.
        let together = if schedule.design().statistic_count() > 1 << 17 { usize::MAX } else { 1 };
        let outputs = (0..self.outputs.len()).into_par_iter().with_min_len(together);
        let outputs: Vec<_> = outputs
            .map(|output| self.summarise_output(&analysis, output, tracer))
            .collect::<Result<_, _>>()?;

        let runs = schedule.run_count(analysis.rows());
        let runs_to_halve = tracer
            .halving_factor(options.sampler)
            .map(|factor| earlier_runs + runs.saturating_mul(factor));
        let mut notes = Vec::from_iter(self.dependent.then(|| DEPENDENCE_NOTE.into()));
        notes.extend(self.variate_notes(&analysis, &outputs));
        if schedule.design().gives(Index::Shapley).is_none() {
            notes.push(format!(
                "`{}` gives no Shapley effects. `--design permutation` does, in {} runs a row.",
                schedule.design().name(),
                count(self.factors.len() as u64 + 1)
            ));
        }
        notes.extend(runs_to_halve.map(|runs| {
            format!("About {} runs in all would halve the widest interval.", count(runs))
        }));

        let result = StudyResult {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            design: schedule.design().name().into(),
            level: options.level,
            simultaneous: options.simultaneous,
            scale: self.options.scale,
            threshold: self.settings.threshold,
            dependent: self.dependent,
            n: analysis.rows(),
            runs: earlier_runs + runs,
            batches: schedule.batch_count(),
            dropped_rows: analysis.dropped_rows(),
            inputs: self.factors.to_vec(),
            outputs,
            aggregated: self.aggregate(&analysis)?,
            runs_to_halve,
            warnings: self.warnings(&analysis, source),
            notes,
            ..StudyResult::default()
        };
        Ok(Outcome { result, analysis, runs_reused: 0 })
    }

    fn aggregate(&self, analysis: &Analysis) -> Result<Option<Lists>, Error> {
        if self.outputs.len() == 1 {
            return Ok(None);
        }
        let mut lists = Lists::default();
        for index in PER_INPUT {
            match analysis.aggregate(index) {
                Ok(shares) => lists.set(
                    index,
                    entries::per_input(self.factors, shares.into_iter().map(Into::into)),
                ),
                Err(StatsError::NotGiven { .. } | StatsError::NoVariance { .. }) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok((lists != Lists::default()).then_some(lists))
    }
}

/// Refuses a test whose answer would not mean what it says.
fn check_meaning(test: &Test, dependent: bool) -> Result<(), Problem> {
    let is_about_interaction = match test.kind {
        TestKind::Zero { index, .. } | TestKind::Greater { index, .. } => {
            entries::needs_independence(index)
        }
        TestKind::Interaction { .. } => true,
        TestKind::Contribution { .. } => false,
    };
    if dependent && is_about_interaction {
        let message = "interaction cannot be tested with dependent inputs, whose indices mix it with correlation; remove the test";
        return Err(Problem::at(&test.span, message));
    }
    Ok(())
}

pub(crate) fn check_all_sets(options: &RunOptions, factors: usize) -> Result<(), Error> {
    if options.all_sets && factors > MAX_FACTORS_FOR_ALL_SETS {
        return Err(Error::Input(format!(
            "`--all-sets` is limited to {MAX_FACTORS_FOR_ALL_SETS} inputs or groups, but there are {factors}; \
             leave it out to get the largest Sobol terms"
        )));
    }
    Ok(())
}
