//! The `surrogate` design: the indices of a chaos that is fitted to a table of independent runs.

use gsa_core::Decomposition;
use gsa_stats::design::MAX_PAIR_FACTORS;
use gsa_stats::surrogate::Surrogate as Fitted;
use gsa_stats::{Error as StatsError, Index, Sets};

use super::{explained, fit_told};
use crate::result::FORMAT;
use crate::words::{count, list, percent};
use crate::{
    Entry, Error, Interval, Lists, OutputResult, RunOptions, Scale, Study, StudyResult, Surrogate,
    Warning,
};

/// With less explained, the unexplained part could overturn the ranking of the inputs.
const LEAST_R_SQUARED: f64 = 0.9;

/// A table of runs, none of them failed.
pub(crate) struct Runs {
    /// One column for each input.
    pub(crate) points: Vec<Vec<f64>>,
    /// Each output's name and column.
    pub(crate) outputs: Vec<(String, Vec<f64>)>,
    /// How many failed runs were left out.
    pub(crate) dropped: u64,
}

/// An estimate whose error is unknown.
fn bare(estimate: f64) -> Interval {
    Interval { estimate, se: f64::NAN, low: f64::NAN, high: f64::NAN }
}

impl Study {
    /// Fits each output, and lists the indices of those that are fitted well.
    pub(crate) fn surrogate_result(
        &self,
        runs: &Runs,
        options: &RunOptions,
    ) -> Result<StudyResult, Error> {
        let (mut outputs, mut notes, mut poor, mut constant) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (name, values) in &runs.outputs {
            options.watch.check()?;
            let output = OutputResult { name: name.clone(), ..OutputResult::default() };
            match Fitted::fit(&self.inputs, &runs.points, values) {
                Ok(Fitted { decomposition, r_squared, terms, .. })
                    if r_squared >= LEAST_R_SQUARED =>
                {
                    let told = fit_told(terms, r_squared);
                    notes.push(format!("Surrogate of {name}: {told} in unseen runs."));
                    outputs.push(OutputResult {
                        mean: bare(decomposition.mean()),
                        variance: bare(decomposition.variance()),
                        lists: self.surrogate_lists(&decomposition, options.scale),
                        surrogate: Some(Surrogate { r_squared, terms, gain: None }),
                        ..output
                    });
                }
                Ok(fit) => {
                    poor.push(format!("{} of the variance of {name}", explained(fit.r_squared)))
                }
                Err(StatsError::NoVariance { value }) => {
                    constant.push(name);
                    outputs.push(OutputResult { mean: Interval::exact(value), ..output });
                }
                Err(StatsError::Mismatch(problem)) if runs.dropped > 0 => {
                    let dropped = count(runs.dropped);
                    return Err(Error::Input(format!(
                        "with {dropped} failed runs left out, {problem}"
                    )));
                }
                Err(error) => return Err(error.into()),
            }
        }

        let mut warnings = self.notices.clone();
        let mut warn = |code, message: String| warnings.push(Warning::new(code, message));
        warn("surrogate", "These are the indices of a polynomial chaos fitted to the runs, not of the model. They are \
             biased by what it leaves unexplained, and have no intervals or tests.".into());
        if !poor.is_empty() {
            let message = format!(
                "surrogate explains {} in unseen runs, and under {} its indices are not given. Add runs, \
                 check that Y is in the order of X, or run a design from `gsa sample`, which needs no fit.",
                list(poor),
                percent(LEAST_R_SQUARED)
            );
            if notes.is_empty() {
                return Err(Error::Input(format!("the {message}")));
            }
            warn("poor-surrogate", format!("The {message}"));
        }
        if !constant.is_empty() {
            warn(
                "no-variance",
                format!(
                    "No variance was seen in {}, so there are no shares to give.",
                    list(constant)
                ),
            );
        }
        if runs.dropped > 0 {
            warn(
                "dropped-rows",
                format!(
                    "{} failed runs were left out. Nothing checks the surrogate where the model fails.",
                    count(runs.dropped)
                ),
            );
        }
        let n = runs.points[0].len() as u64 + runs.dropped;
        Ok(StudyResult {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            design: "surrogate".into(),
            level: self.settings.options.level,
            scale: options.scale,
            threshold: self.settings.threshold,
            n,
            runs: n,
            dropped_rows: runs.dropped,
            inputs: self.inputs.factor_names().to_vec(),
            outputs,
            warnings,
            notes,
            distributions: self.input_summaries(),
            study: self.json.clone(),
            ..StudyResult::default()
        })
    }

    /// The Sobol terms listed are those that the chaos has.
    fn surrogate_lists(&self, known: &Decomposition, scale: Scale) -> Lists {
        let (names, d) = (self.inputs.factor_names(), self.inputs.factor_count());
        let unit = if scale == Scale::Share { known.variance() } else { 1.0 };
        let entry = |set: &[usize], value: f64| Entry {
            inputs: set.iter().map(|&factor| names[factor].clone()).collect(),
            value: bare(value / unit),
            ..Entry::default()
        };
        let singles = [Index::FirstOrder, Index::Total, Index::Shapley]
            .map(|index| (index, Sets::Singles(d)));
        let pairs = (2..=MAX_PAIR_FACTORS)
            .contains(&d)
            .then_some((Index::TotalInteraction, Sets::Pairs(d)));
        let mut lists = Lists::default();
        for (index, sets) in singles.into_iter().chain(pairs) {
            let values = known.indices(index, &sets).unwrap_or_default();
            lists.set(
                index,
                sets.iter().zip(values).map(|(set, value)| entry(&set, value)).collect(),
            );
        }
        lists.set(Index::Sobol, known.terms().map(|(set, term)| entry(set, term)).collect());
        lists
    }
}
