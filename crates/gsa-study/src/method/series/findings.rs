//! What the indices of a series say, in plain words.

use gsa_result::SeriesResult;

use crate::method::Request;
use crate::method::wording::leading_by_intervals;
use crate::words::{counted, join, list, percent, place};
use crate::{Finding, Kind, OutputResult};

/// The most stretches of the axis that a finding names the leader of.
const MAX_STRETCHES: usize = 5;

/// For a series as a `whole`, with these `points` in the order of its axis.
pub(super) fn of(
    request: &Request,
    whole: &SeriesResult,
    points: &[&OutputResult],
) -> Vec<Finding> {
    let varying = Vec::from_iter(points.iter().copied().filter(|y| y.variance.estimate != 0.0));
    let leading = leading(request, whole);
    let findings =
        [rough(&varying), leading, changing_lead(whole, &varying), fixable(request, &varying)];
    findings.into_iter().flatten().collect()
}

/// The factors that a `point`'s finding of this `kind` is about.
fn named<'a>(point: &'a OutputResult, kind: &str) -> Option<&'a [String]> {
    point.findings.iter().find(|finding| finding.kind == kind).map(|finding| &finding.inputs[..])
}

fn rough(points: &[&OutputResult]) -> Option<Finding> {
    const KIND: &str = "rough-intervals";
    let rough = points.iter().filter(|point| named(point, KIND).is_some()).count();
    let message = format!(
        "At {} the intervals are rough: a few runs carry the variance.",
        counted(rough as u64, "point")
    );
    (rough > 0).then(|| Finding::new(KIND, Vec::new(), message))
}

fn leading(request: &Request, whole: &SeriesResult) -> Option<Finding> {
    let (kind, entries) = whole.lists.ranking(request.dependent)?;
    let least = if matches!(kind, Kind::Index(_)) { request.settings.threshold } else { 0.0 };
    entries.iter().find(|entry| entry.value.estimate >= least)?;
    leading_by_intervals(kind, entries, "Over the whole series, ")
}

/// Where each factor is shown to matter most, if that is not the same one throughout.
fn changing_lead(whole: &SeriesResult, points: &[&OutputResult]) -> Option<Finding> {
    let led = points.iter().filter_map(|point| match named(point, "leading")? {
        [only] => Some((only, point.at?)),
        _ => None,
    });
    let led = Vec::from_iter(led);
    let stretches = Vec::from_iter(led.chunk_by(|a, b| a.0 == b.0));
    let words = stretches.iter().map(|stretch| match **stretch {
        [(name, first), .., (_, last)] => {
            format!("{name} from {} to {}", place(first), place(last))
        }
        _ => format!("{} at {}", stretch[0].0, place(stretch[0].1)),
    });
    let message = format!(
        "The lead changes along {}: {}.",
        whole.axis.as_deref().unwrap_or("the axis"),
        join(words, "and", MAX_STRETCHES)
    );
    let mut names = Vec::new();
    for &(name, _) in &led {
        names.extend((!names.contains(name)).then(|| name.clone()));
    }
    (names.len() > 1).then(|| Finding::new("changing-lead", names, message))
}

/// The factors that can be fixed at every point. A small aggregated share would not show that.
fn fixable(request: &Request, points: &[&OutputResult]) -> Option<Finding> {
    let mut names = named(points.first()?, "fixable")?.to_vec();
    for point in points {
        let here = named(point, "fixable")?;
        names.retain(|name| here.contains(name));
    }
    let message = match points[0].lists.total {
        Some(_) => format!(
            "{} can {}be fixed: the total's interval ends below {} at every point.",
            list(&names),
            if names.len() > 1 { "each " } else { "" },
            percent(request.settings.threshold)
        ),
        None => format!("Safe to set aside at every point: {}.", list(&names)),
    };
    (!names.is_empty()).then(|| Finding::new("fixable", names, message))
}
