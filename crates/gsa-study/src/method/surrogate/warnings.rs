//! What could make the numbers of a surrogate mislead.

use gsa_stats::Dataset;
use gsa_surrogate::{Estimates, Gap, Surrogate};

use crate::Warning;
use crate::method::evidence::RunTable;
use crate::method::request::Request;
use crate::method::wording::{failure_pattern, no_variance};
use crate::words::{count, join, list, number, percent};

/// The unexplained share from which a fit is called poor.
pub(super) const POOR_FIT: f64 = 0.1;
/// The runs that are compared with the failed ones, at most.
const COMPARED_RUNS: usize = 1024;

pub(super) fn of_fit(request: &Request, table: &RunTable, surrogate: &Surrogate) -> Vec<Warning> {
    let (mut varying, mut constant) = (Vec::new(), Vec::new());
    for (output, name) in request.outputs.iter().enumerate() {
        match surrogate.output(output) {
            Ok(shares) => varying.push((name, shares)),
            Err(_) => constant.push(name),
        }
    }
    let label = Warning::new(
        "surrogate",
        "These are the indices of a surrogate fitted to the runs, not of the model itself. The \
         intervals allow for what it misses in runs that it did not see, but not for a rare event \
         that no run met.",
    );
    let others = [
        poor_fits(&varying),
        varying.first().and_then(|(_, shares)| gaps(request, shares.gaps())),
        no_variance(&constant),
        failures(request, table),
    ];
    [label].into_iter().chain(others.into_iter().flatten()).collect()
}

fn poor_fits(outputs: &[(&String, Estimates)]) -> Option<Warning> {
    let misfits = outputs.iter().map(|(name, fit)| (name, fit.unexplained() - fit.unseen()));
    let poor = misfits.filter(|&(_, share)| share >= POOR_FIT);
    let shares = list(poor.map(|(name, share)| format!("{} of {name}", percent(share))));
    let message = format!(
        "In runs that it did not see, the surrogate leaves unexplained {shares}, so the intervals \
         are wide. That part may be detail that needs more runs, the model's own noise, or an input \
         that is not listed; these runs cannot tell which. If it is nearly all, check that each \
         output stands beside its own inputs."
    );
    (!shares.is_empty()).then(|| Warning::new("poor-surrogate", message))
}

/// Names the parts of the inputs' ranges that the runs miss.
fn gaps(request: &Request, gaps: &[Gap]) -> Option<Warning> {
    let rounded = |x: f64| number(format!("{x:.3e}").parse().unwrap_or(x));
    let describe = |&Gap { input, low, high, probability, .. }: &Gap| {
        let place = match (low.is_finite(), high.is_finite()) {
            _ if low == high => format!("= {}", rounded(low)),
            (false, _) => format!("below {}", rounded(high)),
            (_, false) => format!("above {}", rounded(low)),
            _ => format!("from {} to {}", rounded(low), rounded(high)),
        };
        format!(
            "{} {place} ({} of its probability)",
            request.input_names[input],
            percent(probability)
        )
    };
    let message = format!(
        "No run has {}. The surrogate can only guess there, and the intervals are wider for it. Add \
         runs there, or state the ranges that the runs cover.",
        join(gaps.iter().map(describe), "or", 4)
    );
    (!gaps.is_empty()).then(|| Warning::new("unseen-range", message))
}

fn failures(request: &Request, table: &RunTable) -> Option<Warning> {
    let failed = Some(&table.failed).filter(|failed| !failed.is_empty())?;
    let (points, kept) = (table.dataset.input_columns(), table.dataset.run_count());
    // Every so many of all runs, the failed ones too, are a fair sample of the inputs.
    let stride = (kept + failed.len()).div_ceil(COMPARED_RUNS);
    let point = |run: usize| points.iter().map(|column| column[run]).collect();
    let all = (0..kept).step_by(stride).map(point).chain(failed.iter().step_by(stride).cloned());
    let message = format!(
        "{} of {} runs failed and were left out. Nothing checks the surrogate where the model \
         fails.{}",
        count(failed.len() as u64),
        count(table.run_count()),
        failure_pattern(request, &failed[..failed.len().min(COMPARED_RUNS)], &Vec::from_iter(all))
    );
    Some(Warning::new("dropped-rows", message))
}

/// Warns of a table that is no fair sample of the study's inputs.
pub(super) fn of_sample(request: &Request, table: &RunTable) -> Vec<Warning> {
    let (dataset, inputs) = (&table.dataset, table.inputs);
    // These tests are for independent runs, which those of a design's row are not.
    if dataset.has_mixed_runs() {
        return Vec::new();
    }
    let distributions = Vec::from_iter(inputs.as_slice().iter().map(|input| &input.distribution));
    let mismatched = dataset.mismatched_marginals(&distributions);
    let names = list(mismatched.into_iter().map(|input| request.input_names[input]));
    let other = (!names.is_empty()).then(|| {
        let message = format!(
            "In X, the values of {names} do not follow the study's distribution. The indices are \
             for the study's; check that it is the one meant, and that the columns are its inputs."
        );
        Warning::new("other-distribution", message)
    });
    let correlated = (!inputs.has_correlation()).then(|| correlated_columns(request, dataset));
    other.into_iter().chain(correlated.flatten()).collect()
}

fn correlated_columns(request: &Request, dataset: &Dataset) -> Option<Warning> {
    let strongest = dataset.rank_correlations(|_, _| true).into_iter().next()?;
    let [a, b] = strongest.columns.map(|input| request.input_names[input]);
    let message = format!(
        "{a} and {b} have a rank correlation of {:.2} in X, but the study takes them for \
         independent, and the indices are those of independent inputs. If they do depend on each \
         other, state [dependence].",
        strongest.value
    );
    Some(Warning::new("dependent-inputs", message))
}
