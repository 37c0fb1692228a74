//! Outputs that are the points of a series: finding them, and speaking of them as one.

mod findings;
mod naming;
mod stated;

use gsa_result::{PER_INPUT, SeriesResult, axis};
use gsa_stats::{Error as StatsError, Estimate, Index};
pub(super) use stated::{all, suggestion};

use super::Request;
use crate::words::percent;
use crate::{Entry, Error, Lists, Series, StudyResult};

/// A series is unevenly spaced if a point stands for so many times the mean stretch of its axis.
const UNEVEN: f64 = 1.5;

/// An output's number, and its weight in a sum.
pub(super) type Weighted = (usize, f64);

/// Marks the points of each series in a `result`, and adds the series with the `lists` of those.
pub(super) fn describe(
    request: &Request,
    result: &mut StudyResult,
    lists: impl Fn(&[Weighted]) -> Result<Lists, Error>,
) -> Result<(), Error> {
    for series in request.series {
        let outputs = request.positions_of(series);
        let places = Vec::from_iter(series.points.iter().map(|&(_, at)| at));
        for (&output, &at) in outputs.iter().zip(&places) {
            let output = &mut result.outputs[output];
            (output.series, output.at) = (Some(series.name.clone()), Some(at));
        }
        let weights =
            if series.has_true_spacing { axis::weights(&places) } else { vec![1.0; places.len()] };
        result.notes.extend(uneven_spacing(series, &places));
        let weighted = Vec::from_iter(outputs.iter().copied().zip(weights));
        let mut whole = SeriesResult::new(&series.name, series.axis.clone());
        whole.lists = lists(&weighted)?;
        let points = Vec::from_iter(outputs.iter().map(|&output| &result.outputs[output]));
        whole.findings = findings::of(request, &whole, &points);
        result.series.push(whole);
    }
    Ok(())
}

/// Says how the points of a `series` weigh, if its `places` leave a choice.
fn uneven_spacing(series: &Series, places: &[f64]) -> Option<String> {
    let heaviest = axis::weights(places).into_iter().fold(0.0, f64::max);
    let scale = if axis::is_logarithmic(places) { "logarithmic" } else { "linear" };
    let how = match series.has_true_spacing {
        true => format!(
            "each counts by its stretch of a {scale} axis, the heaviest for {}",
            percent(heaviest / places.len() as f64)
        ),
        false => {
            "they count alike; with `at` in the key `series`, each counts by its stretch".into()
        }
    };
    (heaviest > UNEVEN).then(|| {
        format!("The points of {} are unevenly spaced. Over the whole series, {how}.", series.name)
    })
}

/// Adds to a `result` the shares that hold over several outputs. `shares` gives one kind of per-input
/// share of a weighted sum of the outputs' variances.
pub(super) fn aggregate(
    request: &Request,
    result: &mut StudyResult,
    shares: impl Fn(Index, &[Weighted]) -> Result<Vec<Estimate>, StatsError>,
) -> Result<(), Error> {
    describe(request, result, |points| lists(request, |index| shares(index, points)))?;
    // A study that has a series knows its other outputs to be something else. Without one, programs
    // that read this field are the judges of whether the outputs share a unit.
    let all = Vec::from_iter((0..request.outputs.len()).map(|output| (output, 1.0)));
    result.aggregated = match request.series {
        [] if all.len() > 1 => Some(lists(request, |index| shares(index, &all))?),
        [only] if only.points.len() == all.len() => Some(result.series[0].lists.clone()),
        _ => None,
    }
    .filter(|lists| *lists != Lists::default());
    Ok(())
}

fn lists(
    request: &Request,
    shares: impl Fn(Index) -> Result<Vec<Estimate>, StatsError>,
) -> Result<Lists, Error> {
    let entry = |(name, share): (&String, Estimate)| Entry::new(vec![name.clone()], share.into());
    let mut lists = Lists::default();
    for index in PER_INPUT {
        match shares(index) {
            Ok(shares) => lists.set(index, request.factors.iter().zip(shares).map(entry).collect()),
            Err(StatsError::NotGiven { .. } | StatsError::NoVariance { .. }) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(lists)
}
