//! The surrogate method: the indices of a chaos that is fitted to a table of independent runs.

use gsa_core::Decomposition;
use gsa_result::PER_INPUT;
use gsa_stats::design::MAX_PAIR_FACTORS;
use gsa_stats::surrogate::Surrogate as Chaos;
use gsa_stats::{Error as StatsError, Index, Sets};

use super::evidence::RunTable;
use super::request::Request;
use super::wording::{chaos_fit, explained, no_variance};
use crate::words::{count, list, percent};
use crate::{
    Entry, Error, Interval, Lists, Method, Outcome, OutputResult, Scale, Surrogate, Warning,
};

/// With less explained, the unexplained part could overturn the ranking of the inputs.
const LEAST_R_SQUARED: f64 = 0.9;

/// Fits each output, and lists the indices of those that are fitted well.
pub(super) fn analyse(request: &Request, table: &RunTable) -> Result<Outcome, Error> {
    let RunTable { inputs, dataset, dropped } = table;
    let mut result = request.document(Method::Surrogate, "surrogate");
    result.n = dataset.run_count() as u64 + dropped;
    (result.runs, result.dropped_rows) = (result.n, *dropped);

    let (mut poor, mut constant) = (Vec::new(), Vec::new());
    for (name, values) in request.outputs.iter().zip(dataset.outputs()) {
        request.options.watch.check()?;
        match Chaos::fit(inputs, dataset.points(), values) {
            Ok(Chaos { decomposition, r_squared, terms, .. }) if r_squared >= LEAST_R_SQUARED => {
                let fit = chaos_fit(terms, r_squared);
                result.notes.push(format!("Surrogate of {name}: {fit} in unseen runs."));
                let moments = [decomposition.mean(), decomposition.variance()].map(Interval::bare);
                let mut output = OutputResult::new(name, moments[0], moments[1]);
                output.lists = lists(request, &decomposition);
                output.surrogate = Some(Surrogate::new(r_squared, terms));
                result.outputs.push(output);
            }
            Ok(fit) => poor.push(format!("{} of the variance of {name}", explained(fit.r_squared))),
            Err(StatsError::NoVariance { value }) => {
                constant.push(name);
                result.outputs.push(OutputResult::constant(name, value));
            }
            Err(StatsError::Mismatch(problem)) if *dropped > 0 => {
                let dropped = count(*dropped);
                return Err(Error::Input(format!(
                    "with {dropped} failed runs left out, {problem}"
                )));
            }
            Err(error) => return Err(error.into()),
        }
    }

    result.warnings.push(Warning::new(
        "surrogate",
        "These are the indices of a polynomial chaos fitted to the runs, not of the model. They \
         are biased by what it leaves unexplained, and have no intervals or tests.",
    ));
    if !poor.is_empty() {
        let message = format!(
            "surrogate explains {} in unseen runs, and under {} its indices are not given. Add \
             runs, check that Y is in the order of X, or run a design from `gsa sample`, which \
             needs no fit.",
            list(poor),
            percent(LEAST_R_SQUARED)
        );
        if result.outputs.len() == constant.len() {
            return Err(Error::Input(format!("the {message}")));
        }
        result.warnings.push(Warning::new("poor-surrogate", format!("The {message}")));
    }
    result.warnings.extend(no_variance(&constant));
    if *dropped > 0 {
        let message = format!(
            "{} failed runs were left out. Nothing checks the surrogate where the model fails.",
            count(*dropped)
        );
        result.warnings.push(Warning::new("dropped-rows", message));
    }
    Outcome::without_sums(result)
}

/// The Sobol terms listed are those that the chaos has.
fn lists(request: &Request, known: &Decomposition) -> Lists {
    let d = request.factors.len();
    let unit = if request.options.scale == Scale::Share { known.variance() } else { 1.0 };
    let entry = |set: &[usize], value| Entry::new(request.names(set), Interval::bare(value / unit));
    let singles = PER_INPUT.map(|index| (index, Sets::Singles(d)));
    let has_pairs = (2..=MAX_PAIR_FACTORS).contains(&d);
    let pairs = has_pairs.then_some((Index::TotalInteraction, Sets::Pairs(d)));
    let mut lists = Lists::default();
    for (index, sets) in singles.into_iter().chain(pairs) {
        let values = known.indices(index, &sets).unwrap_or_default();
        lists.set(index, sets.iter().zip(values).map(|(set, value)| entry(&set, value)).collect());
    }
    lists.set(Index::Sobol, known.terms().map(|(set, term)| entry(set, term)).collect());
    lists
}
