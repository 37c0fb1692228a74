//! The key `measures`: δ, PAWN, HSIC and the rank index, from the independent runs of any analysis.
//!
//! `gsa-screening` has the estimators and their papers.

mod cross_check;
mod sample;

use gsa_screening::{Measure, Measured, Measurer};
use gsa_stats::Error as StatsError;
pub(super) use sample::{Recorder, Sample};

use super::request::Request;
use crate::file::Named;
use crate::words::{count, list, p_value};
use crate::{Entry, Error, Finding, Kind, Method, StudyResult, Warning};

/// Refuses any measure that is asked for, as the runs are not independent for this `reason`.
pub(super) fn refuse(request: &Request, reason: &str) -> Result<(), Error> {
    if request.settings.measures.is_empty() {
        return Ok(());
    }
    let message =
        format!("`measures` needs independent runs and their inputs, but {reason}; leave it out");
    Err(request.settings.refuse("measures", message))
}

/// Adds to a `result` the measures that are asked for, and checks a surrogate's first-order indices.
pub(super) fn add(
    request: &Request,
    sample: &Sample,
    result: &mut StudyResult,
) -> Result<(), Error> {
    if result.method() == Method::Surrogate {
        result.warnings.extend(cross_check::warning(request, sample, result));
    }
    let measures = &request.settings.measures;
    let names = Vec::from_iter(sample.inputs.iter().map(|&input| request.input_names[input]));
    let level = request.level_of_each(names.len());
    let mut shortfall = None;
    for (output, own) in result.outputs.iter_mut().enumerate().filter(|_| !measures.is_empty()) {
        let (points, values) = sample.without_failed(output);
        let measurer = measurer(request, sample, &points).level(level);
        for &measure in measures {
            request.options.watch.check()?;
            match measurer.measure(measure, &values) {
                Ok(found) => {
                    own.findings.extend(finding(request, measure, &names, &found));
                    let entries = names.iter().zip(found).map(|(name, found)| entry(name, found));
                    own.lists.measures.insert(measure.name().into(), entries.collect());
                }
                Err(StatsError::NoVariance { .. }) => {}
                // The runs are paid for, and have an answer already.
                Err(error) => shortfall = Some(format!("`measures` of {}: {error}.", own.name)),
            }
        }
    }
    result.warnings.extend(shortfall.map(|message| Warning::new("no-measures", message)));
    if !measures.is_empty() && sample.run_count() as u64 != result.runs {
        result.notes.push(format!(
            "The measures come from {} independent runs among the {}.",
            count(sample.run_count() as u64),
            count(result.runs)
        ));
    }
    Ok(())
}

fn measurer<'a>(request: &Request, sample: &Sample, points: &'a [Vec<f64>]) -> Measurer<'a> {
    let has_words = |&column: &usize| !request.words_of(sample.inputs[column]).is_empty();
    let categories = (0..sample.inputs.len()).filter(has_words);
    Measurer::new(points).categories(categories).seed(request.settings.options.seed)
}

fn entry(name: &str, found: Measured) -> Entry {
    let mut entry = Entry::new(vec![name.into()], found.estimate.into());
    (entry.p_value, entry.p_adjusted) = (Some(found.p_value), Some(found.p_adjusted));
    entry
}

/// The inputs whose `measure` is shown to be above its floor, largest first.
fn finding(
    request: &Request,
    measure: Measure,
    names: &[&str],
    found: &[Measured],
) -> Option<Finding> {
    let mut shown = Vec::from_iter(names.iter().zip(found));
    shown.retain(|(_, own)| own.p_adjusted < request.alpha());
    shown.sort_by(|a, b| b.1.estimate.value.total_cmp(&a.1.estimate.value));
    let names = Vec::from_iter(shown.iter().map(|(name, _)| name.to_string()));
    let kind = Kind::Measure(measure.name()).phrase();
    let message = match shown.iter().map(|(_, own)| own.p_adjusted).reduce(f64::max) {
        Some(p) => {
            format!("Shown to matter by {kind}: {} (adjusted {}).", list(&names), p_value(p))
        }
        None => format!("No input's {kind} stands out from what chance gives."),
    };
    (!found.is_empty()).then(|| Finding::new(measure.name(), names, message))
}
