//! One output's part of the result.

use gsa_stats::Error as StatsError;
use gsa_surrogate::{Kind, Surrogate};

use super::direction::directions;
use super::lists;
use super::pictures::Pictures;
use crate::inference::{run_tests, units};
use crate::method::evidence::RunTable;
use crate::method::findings::Grounds;
use crate::method::graph::add_graph;
use crate::method::request::Request;
use crate::{Error, Histogram, OutputResult, Scale, SurrogateKind};

pub(super) fn summarise(
    request: &Request,
    table: &RunTable,
    surrogate: &Surrogate,
    output: usize,
    pictures: &Pictures,
) -> Result<OutputResult, Error> {
    request.options.watch.check()?;
    let (name, values) = (&request.outputs[output], &table.outputs[output]);
    let shares = &match surrogate.output(output) {
        Ok(shares) => shares,
        Err(StatsError::NoVariance { value }) => return Ok(OutputResult::constant(name, value)),
        Err(error) => return Err(Error::Input(format!("output `{name}`: {error}"))),
    };
    let kept = Vec::from_iter(values.iter().copied().filter(|y| y.is_finite()));
    let in_scale = shares.with_scale(units(request.options.scale));

    let mut result = OutputResult::new(name, shares.mean().into(), shares.variance().into());
    result.lists = lists::of_output(request, surrogate, shares)?;
    result.noise =
        shares.noise().filter(|noise| noise.value > 0.0 || request.settings.noisy).map(Into::into);
    // The totals of a noisy model are shares of more than its terms hold.
    if !request.dependent && result.noise.is_none_or(|noise| noise.estimate == 0.0) {
        result.mean_dimension = shares.mean_dimension().ok().map(Into::into);
    }
    result.tests = run_tests(&in_scale, &request.tests_of(name), request.factors)?;
    result.histogram = Histogram::of(&kept);
    result.surrogate = Some(crate::Surrogate::new(kind(shares.kind()), shares.r_squared()));
    result.unexplained = Some(shares.unexplained());

    // The graph and the findings compare shares with the threshold, whatever the result's scale.
    add_graph(request, &mut result);
    pictures.add_to(&mut result, shares, values);
    let rows = kept.len() as u64;
    result.findings =
        Grounds { request, result: &result, shares, rows, is_biased: false }.findings()?;
    let after_leading = usize::from(result.findings.first().is_some_and(|f| f.kind == "leading"));
    let directions = directions(request, &result);
    result.findings.splice(after_leading..after_leading, directions);
    if request.options.scale != Scale::Share {
        result.lists = lists::of_output(request, surrogate, &in_scale)?;
    }
    Ok(result)
}

fn kind(kind: Kind) -> SurrogateKind {
    match kind {
        Kind::Spectral => SurrogateKind::Spectral,
        Kind::Adapted => SurrogateKind::Adapted,
        Kind::Product => SurrogateKind::Product,
        Kind::Stationary => SurrogateKind::Stationary,
        Kind::Ridge => SurrogateKind::Ridge,
        Kind::Matern => SurrogateKind::Matern,
        Kind::Chaos => SurrogateKind::Chaos,
        _ => unreachable!("every member has a name in the result"),
    }
}
