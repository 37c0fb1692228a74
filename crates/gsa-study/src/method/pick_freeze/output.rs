//! One output's part of the result.

use gsa_stats::{Analysis, Error as StatsError, Estimates, Index};

use super::history::History;
use super::{lists, warnings};
use crate::inference::{run_tests, units};
use crate::method::findings::Grounds;
use crate::method::graph::add_graph;
use crate::method::request::Request;
use crate::{Error, Finding, Histogram, OutputResult, Scale};

const MAX_SORTED_TOTALS: usize = 512;

pub(super) fn summarise(
    request: &Request,
    analysis: &Analysis,
    output: usize,
    history: &History,
    is_biased: bool,
) -> Result<OutputResult, Error> {
    let (name, design) = (&request.outputs[output], analysis.schedule().design());
    let shares = &match analysis.output(output) {
        Ok(shares) => shares,
        Err(StatsError::NoVariance { value }) => return Ok(OutputResult::constant(name, value)),
        Err(error) => return Err(Error::Run(format!("output `{name}`: {error}"))),
    };
    let in_scale = shares.clone().with_scale(units(request.options.scale));

    let mut result = OutputResult::new(name, shares.mean().into(), shares.variance().into());
    result.lists = lists::of_output(request, design, shares)?;
    result.noise = shares.noise().map(Into::into);
    // The totals of a noisy model are shares of more than its terms hold.
    if !request.dependent && result.noise.is_none_or(|noise| noise.estimate == 0.0) {
        result.mean_dimension = shares.mean_dimension().ok().map(Into::into);
    }
    result.tests = run_tests(&in_scale, &request.tests_of(name), request.factors)?;
    result.sorted_totals = sorted_totals(shares);
    result.histogram = Histogram::of(shares.sample());
    result.surrogate = shares.benefit().map(Into::into);
    result.convergence = history.convergence(output, request.factors);

    // The graph and the findings compare shares with the threshold, whatever the result's scale.
    add_graph(request, &mut result);
    let rows = analysis.rows() - analysis.dropped_rows();
    result.findings = Grounds { request, result: &result, shares, rows, is_biased }.findings()?;
    if let Some(roughness) = shares.roughness() {
        let message = format!("These intervals are rough: {}.", warnings::cause(roughness));
        result.findings.insert(0, Finding::new("rough-intervals", Vec::new(), message));
    }
    if request.options.scale != Scale::Share {
        result.lists = lists::of_output(request, design, &in_scale)?;
    }
    Ok(result)
}

/// The total shares of all sets in rising order, thinned evenly.
fn sorted_totals(shares: &Estimates<'_>) -> Vec<f64> {
    let Ok(mut totals) = shares.values(Index::SetTotal) else { return Vec::new() };
    totals.sort_unstable_by(f64::total_cmp);
    if totals.len() <= MAX_SORTED_TOTALS {
        return totals;
    }
    (0..MAX_SORTED_TOTALS)
        .map(|k| totals[k * (totals.len() - 1) / (MAX_SORTED_TOTALS - 1)])
        .collect()
}
