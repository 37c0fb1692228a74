//! A run's record: the values that are stored for it.
//!
//! It holds each output in turn. A number is one value, and a series is a [`Curve`], so that
//! records differ in length, and none depends on another run.

use crate::CommandSpec;
use crate::curve::Curve;

/// The steps along a series at whose ends a repeat is compared.
const COMPARED_STEPS: usize = 16;

#[derive(Clone, Copy)]
pub(crate) enum Output<'a> {
    Number(f64),
    Series(Curve<'a>),
}

/// The outputs in a `record`, unless it is not one of this `spec`.
pub(crate) fn outputs<'a>(spec: &CommandSpec, mut record: &'a [f64]) -> Option<Vec<Output<'a>>> {
    let outputs = (0..spec.outputs.len()).map(|output| match spec.is_series(output) {
        true => Curve::split_off(&mut record).map(Output::Series),
        false => record.split_off_first().copied().map(Output::Number),
    });
    outputs.collect::<Option<_>>().filter(|_| record.is_empty())
}

/// A fixed number of values by which two records can be compared, named by [`summary_names`].
pub(crate) fn summary(spec: &CommandSpec, record: &[f64]) -> Vec<f64> {
    let mut summary = Vec::new();
    for output in outputs(spec, record).unwrap_or_default() {
        match output {
            Output::Number(value) => summary.push(value),
            Output::Series(curve) => {
                let [low, high] = curve.ends();
                // A sweep over decades would otherwise be compared in its last decade alone.
                let place = |share: f64| match low > 0.0 && high > 100.0 * low {
                    true => low * (high / low).powf(share),
                    false => low + share * (high - low),
                };
                let shares = (0..=COMPARED_STEPS).map(|step| step as f64 / COMPARED_STEPS as f64);
                summary.extend(shares.filter_map(|share| curve.at(place(share).clamp(low, high))));
                let values = || curve.values.iter().copied();
                summary
                    .extend(values().reduce(f64::min).into_iter().chain(values().reduce(f64::max)));
            }
        }
    }
    summary
}

pub(crate) fn summary_names(spec: &CommandSpec) -> Vec<String> {
    let mut names = Vec::new();
    for (output, name) in spec.outputs.iter().enumerate() {
        if spec.is_series(output) {
            let percents = (0..=COMPARED_STEPS).map(|step| 100 * step / COMPARED_STEPS);
            names.extend(percents.map(|percent| format!("{name} ({percent}% along its axis)")));
            names.extend(["min", "max"].map(|extreme| format!("{extreme}({name})")));
        } else {
            names.push(name.clone());
        }
    }
    names
}
