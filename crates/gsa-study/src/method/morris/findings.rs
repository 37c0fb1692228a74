//! What Morris's measures say, in plain words.

use gsa_result::measures::{MU_STAR, SIGMA};
use gsa_screening::ElementaryEffects;

use crate::method::request::Request;
use crate::method::wording::leading_by_intervals;
use crate::words::{count, counted, join, list, percent};
use crate::{Finding, Kind, Lists, OutputResult};

/// The inputs that are set aside may together hold this many times the threshold.
const TOGETHER: f64 = 5.0;
/// An input's effects vary much if σ is shown to be over this part of μ*.
const UNSTEADY: f64 = 0.5;
const MAX_NAMED: usize = 20;

/// `noise` holds the effects of a step that moves nothing.
pub(super) fn of(
    request: &Request,
    lists: &Lists,
    effects: &[ElementaryEffects],
    noise: Option<&ElementaryEffects>,
) -> Vec<Finding> {
    let (sizes, spreads) = (&lists.measures[MU_STAR], &lists.measures[SIGMA]);
    let unit = sizes.iter().map(|entry| entry.value.estimate).fold(f64::MIN_POSITIVE, f64::max);
    let (mut aside, together) = to_set_aside(request, effects, noise, unit);
    // Where even the leading input seldom acts, another that was not seen to may matter as much.
    let seen = sizes.iter().position(|entry| entry.value.estimate == unit).map(|top| &effects[top]);
    let seldom = seen.filter(|top| top.nonzero_count() < top.count().min(super::FEW_EFFECTS));
    aside.retain(|_| seldom.is_none());
    let mut kept = Vec::from_iter((0..effects.len()).filter(|factor| !aside.contains(factor)));
    kept.sort_by(|&a, &b| sizes[b].value.estimate.total_cmp(&sizes[a].value.estimate));
    aside.sort_unstable();

    let finding = |kind, factors: &[usize], message: &dyn Fn(&[String]) -> String| {
        let names = request.names(factors);
        (!names.is_empty()).then(|| Finding::new(kind, names.clone(), message(&names)))
    };
    let keep = finding("influential", &kept, &|names| match aside.len() {
        0 => match seldom {
            Some(top) => format!(
                "No input is safe to set aside: even the leading one acted in only {} of {} steps. Add \
                 trajectories.",
                top.nonzero_count(),
                top.count()
            ),
            None => "No input is shown to be safe to set aside.".into(),
        },
        _ => format!(
            "Keep {}: {}.",
            counted(names.len() as u64, "input"),
            join(names, "and", MAX_NAMED)
        ),
    });
    let set_aside = finding("fixable", &aside, &|names| {
        let subject = format!("Safe to set aside: {}.", list(names));
        match together {
            0.0 if noise.is_none() => format!(
                "{subject} No such step changed the output; one may still do so in up to {} of all cases.",
                percent((3.0 / effects[aside[0]].count() as f64).min(1.0))
            ),
            _ if names.len() == 1 => {
                format!("{subject} It has {} of the squared effects.", percent(together))
            }
            _ => format!(
                "{subject} Each has under {} of the squared effects, and together they have {}.",
                percent(request.settings.threshold),
                percent(together)
            ),
        }
    });
    // Noise would pass for it.
    let varies =
        |&j: &usize| noise.is_none() && spreads[j].value.low > UNSTEADY * sizes[j].value.estimate;
    let unsteady =
        finding("nonlinear", &Vec::from_iter(kept.iter().copied().filter(varies)), &|names| {
            format!("Not linear, or acting with others, as σ is over half of μ*: {}.", list(names))
        });
    let leading = leading_by_intervals(Kind::Measure(MU_STAR), sizes, "");
    [leading, keep, set_aside, unsteady].into_iter().flatten().collect()
}

/// The factors that are shown to matter little, and their share together.
///
/// A factor's share is its mean squared effect over the sum of all. For a linear model of uniform
/// inputs that is its share of the variance. Many small shares add up, so the smallest are taken only
/// for as long as their sum stays small too.
fn to_set_aside(
    request: &Request,
    effects: &[ElementaryEffects],
    noise: Option<&ElementaryEffects>,
    unit: f64,
) -> (Vec<usize>, f64) {
    let (level, threshold) = (super::level(request), request.settings.threshold);
    let floor = noise.map(|noise| noise.mean_square(unit, level));
    let (floor, least_floor) = floor.map_or((0.0, 0.0), |floor| (floor.value, floor.low));
    let squares = Vec::from_iter(effects.iter().map(|own| own.mean_square(unit, level)));
    let part = |factor: usize| (squares[factor].value - floor).max(0.0);
    let whole: f64 = (0..squares.len()).map(part).sum();
    let is_small = |&factor: &usize| squares[factor].high - least_floor < threshold * whole;
    let mut small = Vec::from_iter((0..squares.len()).filter(is_small));
    small.sort_by(|&a, &b| part(a).total_cmp(&part(b)));
    let mut together = 0.0;
    small.retain(|&factor| {
        let fits = together + part(factor) / whole <= TOGETHER * threshold;
        together += if fits { part(factor) / whole } else { 0.0 };
        fits
    });
    (small, together)
}

/// With several outputs, says which inputs some output needs.
pub(super) fn over_all_outputs(outputs: &[OutputResult]) -> Option<String> {
    let findings = outputs.iter().flat_map(|output| &output.findings);
    let mut kept = Vec::new();
    for name in findings.filter(|x| x.kind == "influential").flat_map(|x| &x.inputs) {
        kept.extend((!kept.contains(&name)).then_some(name));
    }
    (outputs.len() > 1 && !kept.is_empty()).then(|| {
        format!(
            "To serve every output, keep {} of the inputs: {}.",
            count(kept.len() as u64),
            join(kept, "and", MAX_NAMED)
        )
    })
}
