//! What could make the numbers of a pick-freeze analysis mislead.

use std::fmt::Write;

use gsa_stats::{Analysis, DominantRuns, Estimates, Roughness, Source};

use crate::Warning;
use crate::method::evidence::Rows;
use crate::method::request::Request;
use crate::method::wording::{failure_pattern, no_variance};
use crate::words::{count, list, number, percent};

/// An output's rounding step, over its standard deviation, past which a share's third digit is at
/// risk.
const COARSE: f64 = 1e-3;
const FEW_ROWS: u64 = 32;
/// The most outputs that get a `dominant-run` warning of their own.
const MAX_DOMINANT: usize = 8;

pub(super) fn all(request: &Request, analysis: &Analysis, rows: &Rows) -> Vec<Warning> {
    let (source, has_curves) = (&*rows.source, rows.design.properties().has_curves);
    let mut warnings = Vec::new();
    if has_curves {
        let message = format!(
            "`{}` is biased, by the harmonics that it leaves out and by frequencies that \
             interfere, and its intervals do not cover that bias. `radial` and `pairs` have none.",
            rows.design.name()
        );
        warnings.push(Warning::new("biased-design", message));
    }
    warnings.extend(dropped_rows(request, analysis, source));
    let kept = analysis.rows() - analysis.dropped_rows();
    if kept < FEW_ROWS && !has_curves {
        let message = format!(
            "With only {kept} rows the intervals are rough, and often too narrow; use \
             {FEW_ROWS} or more."
        );
        warnings.push(Warning::new("few-rows", message));
    }
    let (mut constant, mut coarse, mut dominant) = (Vec::new(), Vec::new(), Vec::new());
    let mut rough = Vec::new();
    for (output, name) in request.outputs.iter().enumerate() {
        let Ok(estimates) = analysis.output(output) else {
            constant.push(name);
            continue;
        };
        coarse.extend((estimates.coarseness() > COARSE).then_some(name));
        let advice = advice(request, &estimates);
        rough.extend(estimates.roughness().map(|roughness| (name, (roughness, advice))));
        dominant
            .extend(estimates.dominant_runs().into_iter().map(|runs| (name, (name, runs, advice))));
    }
    warnings.extend(no_variance(request, &constant));
    while let Some(&(_, kind @ (roughness, advice))) = rough.first() {
        let names = request
            .list_outputs(rough.extract_if(.., |(_, own)| *own == kind).map(|(name, _)| name));
        let cause = cause(roughness);
        let message =
            format!("The runs cannot support the intervals of {names}, as {cause}; {advice}.");
        warnings.push(Warning::new("rough-intervals", message));
    }
    if !coarse.is_empty() {
        let message = format!(
            "The variation in {} is close to the rounding of its values, so small shares are lost; \
             subtract its offset in the model.",
            request.list_outputs(coarse)
        );
        warnings.push(Warning::new("coarse-output", message));
    }
    let dominant = request.gather(dominant, |(_, runs, _)| runs.part);
    for (label, (name, runs, advice)) in dominant.iter().take(MAX_DOMINANT) {
        let mut warning = dominant_runs(request, name, runs, source, advice);
        if label != *name {
            let _ = write!(warning.message, " This is the worst such point of {label}.");
        }
        warnings.push(warning);
    }
    if dominant.len() > MAX_DOMINANT {
        let mut rest: Vec<_> = dominant[MAX_DOMINANT..].iter().map(|(name, ..)| name).collect();
        rest.dedup();
        warnings.push(Warning::new(
            "dominant-run",
            format!("A few runs also carry most of an estimate in {}.", list(rest)),
        ));
    }
    warnings
}

/// What to do about an output whose variance a few runs carry.
fn advice(request: &Request, estimates: &Estimates<'_>) -> &'static str {
    if !request.settings.logarithm && estimates.sample().iter().all(|&y| y > 0.0) {
        "add rows, or analyse the logarithm with `--logarithm`"
    } else {
        "add rows, or analyse a tamer measure of the output"
    }
}

pub(super) fn cause(roughness: Roughness) -> &'static str {
    match roughness {
        Roughness::HeavyTail => "a few extreme runs carry the variance",
        Roughness::RareEvent => "nearly all runs have one value, and too few have another",
    }
}

/// Names the few runs that carry most of an estimate.
fn dominant_runs(
    request: &Request,
    output: &str,
    DominantRuns { runs, factor, part, .. }: &DominantRuns,
    source: &dyn Source,
    advice: &str,
) -> Warning {
    let name = |&(run, y)| format!("run {} ({output} = {})", source.number(run), number(y));
    let named = list(runs.iter().map(name));
    let quantity = factor.map_or("the variance".into(), |factor| {
        format!("the total index of {}", request.factors[factor])
    });
    let inputs = source.points(&[runs[0].0]).filter(|_| request.input_names.len() <= 12);
    let inputs = inputs.map_or(String::new(), |points| {
        format!(" Run {} is at {}.", source.number(runs[0].0), request.point(&points[0]))
    });
    Warning::new(
        "dominant-run",
        format!(
            "{} of {quantity} comes from {named}, counting from 0.{inputs} If that is no fault of \
             the model, it is a rare event: the intervals are then unreliable, so {advice}.",
            percent(part.min(1.0))
        ),
    )
}

/// Says how many rows were dropped, and which inputs go with failure.
fn dropped_rows(request: &Request, analysis: &Analysis, source: &dyn Source) -> Option<Warning> {
    let (failed, schedule) = (analysis.failed_runs(), analysis.schedule());
    let first = source.number(*failed.first()?);
    let mut message = format!(
        "{} of {} rows were dropped for a failed run, the first for run {first}. Unless failures \
         strike at random, the indices are biased.",
        count(analysis.dropped_rows()),
        count(analysis.rows())
    );
    // The first runs of the rows are a fair sample of the inputs.
    let fair: Vec<u64> =
        (0..analysis.rows().min(1024)).map(|row| schedule.run_count(row)).collect();
    if let Some(points) = source.points(&[failed, &fair].concat()) {
        let (failed, fair) = points.split_at(failed.len());
        message += &failure_pattern(request, failed, fair);
    }
    if let Some(reason) = source.failure_reason(failed[0]) {
        let _ = write!(message, " Run {first}: {}", reason.trim_end());
    }
    Some(Warning::new("dropped-rows", message))
}
