//! Setting up `control_variate`, and saying what it did or could do.

use gsa_stats::surrogate::ControlVariate;
use gsa_stats::{Analysis, Sampler};

use crate::method::evidence::Origin;
use crate::method::request::Request;
use crate::method::wording::explained;
use crate::words::count;
use crate::{Error, OutputResult, StudyResult, Surrogate};

/// With more outputs than this, one note speaks of them all.
const MAX_NOTES: usize = 6;
/// A gain from which the control variate is said to have helped.
const NOTABLE_GAIN: f64 = 1.1;
/// The rows from which a fit is likely to pay.
const PROMISING_ROWS: u64 = 128;

/// The control variate for rows of this `origin`, if the study asks for one, or has runs that
/// cost more than the fit and does not forbid it.
pub(super) fn requested(
    request: &Request,
    origin: Origin,
) -> Result<Option<ControlVariate>, Error> {
    match request.settings.control_variate {
        Some(true) => build(request, origin)
            .map(Some)
            .map_err(|error| request.settings.refuse("control_variate", error.to_string())),
        None if is_default(request, origin) => Ok(build(request, origin).ok()),
        _ => Ok(None),
    }
}

/// It is not where it may bring a bias: on one sequence, and in another tool's rows.
fn is_default(request: &Request, origin: Origin) -> bool {
    request.study.is_some_and(|study| study.has_command())
        && matches!(origin, Origin::Planned(_))
        && origin.schedule().options().sampler != Sampler::SobolSingle
}

fn build(request: &Request, origin: Origin) -> Result<ControlVariate, Error> {
    let needs = |what: &str| Err(Error::Input(format!("`control_variate` needs {what}")));
    let variate = match (origin, request.study) {
        (Origin::Planned(plan), _) => ControlVariate::new(plan)?,
        (_, None) => return needs("the inputs' distributions; give a study that states them"),
        (Origin::Foreign { points: None, .. }, _) => {
            return needs("the runs' inputs; give them with `-X`");
        }
        (_, Some(study)) if study.inputs.factor_names() != request.factors => {
            return needs("the study to have the same groups and constants as X");
        }
        (Origin::Foreign { points: Some(points), .. }, Some(study)) => {
            ControlVariate::at_points(&study.inputs, points()?)?
        }
    };
    variate.check(origin.schedule(), request.outputs.len())?;
    Ok(variate)
}

/// What the control variate did for these `outputs`.
pub(super) fn notes(
    request: &Request,
    analysis: &Analysis,
    outputs: &[OutputResult],
) -> Vec<String> {
    let varying = || outputs.iter().filter(|output| output.variance.estimate != 0.0);
    let mut fitted: Vec<_> = varying().filter_map(|o| Some((&o.name, o.surrogate?))).collect();
    let mut notes: Vec<String> = match fitted.len() {
        ..=MAX_NOTES => fitted
            .iter()
            .map(|&(name, fit)| format!("Control variate for {name}: {}.", describe(fit)))
            .collect(),
        _ => {
            fitted.sort_by(|a, b| a.1.gain.unwrap_or(1.0).total_cmp(&b.1.gain.unwrap_or(1.0)));
            let ends = [("most", fitted[fitted.len() - 1]), ("least", fitted[0])];
            ends.map(|(how, (name, fit))| {
                format!("The control variate did {how} for {name}: {}.", describe(fit))
            })
            .into()
        }
    };
    let unfitted =
        request.list_outputs(varying().filter(|o| o.surrogate.is_none()).map(|o| &o.name));
    notes.extend((!unfitted.is_empty()).then(|| {
        format!(
            "No control variate was fitted for {unfitted}: too few of the first rows were kept, \
         or they did not vary."
        )
    }));
    if analysis.schedule().options().sampler == Sampler::SobolSingle {
        notes.push(
            "The rows may be one sequence, whose halves are not independent, so the control \
             variate is not guaranteed to be unbiased."
                .into(),
        );
    }
    if analysis.dropped_rows() > 0 {
        notes.push(
            "The control variate's polynomials stand in for the dropped rows, and nothing checks \
             them where the model fails."
                .into(),
        );
    }
    notes
}

/// "12 terms explain 97% of the variance".
fn chaos_fit(terms: usize, r_squared: f64) -> String {
    let subject = if terms == 1 { "term explains" } else { "terms explain" };
    format!("{terms} {subject} {} of the variance", explained(r_squared))
}

fn describe(fit: Surrogate) -> String {
    let effect = match fit.gain.unwrap_or(1.0) {
        ..NOTABLE_GAIN => "which did not narrow the intervals".into(),
        gain @ ..10.0 => format!("which made the standard errors {gain:.1} times smaller"),
        gain => {
            let unit = 10f64.powf(gain.log10().floor() - 1.0);
            format!(
                "which made the standard errors {} times smaller",
                count(((gain / unit).round() * unit) as u64)
            )
        }
    };
    format!("{} in unseen rows, {effect}", chaos_fit(fit.terms, fit.r_squared))
}

/// Says that a control variate would probably help, on no more evidence than the `result` holds.
pub(super) fn advice(request: &Request, result: &StudyResult) -> Option<String> {
    let is_possible = request.settings.control_variate.is_none()
        && !request.study?.inputs.has_correlation()
        && result.n >= PROMISING_ROWS
        && result.batches >= 4;
    // Polynomials fit neither noise nor steps. Noise shows as a high mean dimension, and steps as a
    // histogram with mostly empty bins.
    let most_dimensions = f64::min(2.0, (1 + result.inputs.len()) as f64 / 2.0);
    let is_promising = |output: &&OutputResult| {
        let is_spread =
            |counts: &[u64]| 2 * counts.iter().filter(|&&count| count > 0).count() > counts.len();
        output.mean_dimension.is_some_and(|dimension| dimension.estimate < most_dimensions)
            && output.histogram.as_ref().is_some_and(|histogram| is_spread(&histogram.counts))
    };
    let names =
        request.list_outputs(result.outputs.iter().filter(is_promising).map(|output| &output.name));
    (is_possible && result.inputs.len() > 1 && !names.is_empty()).then(|| {
        format!(
            "`--control-variate` would probably narrow the intervals of {names} with no more runs, \
         as few inputs act together."
        )
    })
}
