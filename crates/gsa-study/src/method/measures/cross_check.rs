//! A surrogate's first-order indices, beside those that the runs' ranks give without any fit.

use gsa_screening::Measure;
use rayon::prelude::*;

use super::Sample;
use crate::method::request::Request;
use crate::words::percent;
use crate::{Scale, StudyResult, Warning};

/// Two intervals disagree if this share lies between them.
const NOTABLE_GAP: f64 = 0.05;
/// The chance that any interval of the rank index misses.
const FALSE_ALARM: f64 = 1e-3;
const HALVES: usize = 30;
/// Under these warnings the runs are known not to follow the inputs that the indices are for.
const OTHER_INPUTS: [&str; 4] =
    ["other-distribution", "dependent-inputs", "unseen-range", "extrapolation"];

pub(super) fn warning(request: &Request, sample: &Sample, result: &StudyResult) -> Option<Warning> {
    if result.dropped_rows > 0 || result.warnings.iter().any(|x| OTHER_INPUTS.contains(&&*x.code)) {
        return None;
    }
    let level = 1.0 - FALSE_ALARM / (sample.inputs.len() * result.outputs.len()) as f64;
    let disagreements = result.outputs.par_iter().enumerate().flat_map_iter(|(output, own)| {
        let (points, values) = sample.without_failed(output);
        let measurer = super::measurer(request, sample, &points).level(level).resamples(HALVES, 0);
        let unit = if result.scale == Scale::Share { 1.0 } else { own.variance.estimate };
        let of_ranks = measurer.measure(Measure::Rank, &values).unwrap_or_default();
        sample.inputs.iter().zip(of_ranks).filter_map(move |(&input, of_ranks)| {
            let name = request.input_names[input];
            let fitted = own.lists.first_order.iter().flatten().find(|x| x.inputs == [name])?.value;
            let (low, high, of_ranks) = (fitted.low / unit, fitted.high / unit, of_ranks.estimate);
            let gap = f64::max(low - of_ranks.high, of_ranks.low - high);
            (gap > NOTABLE_GAP).then_some((
                gap,
                &own.name,
                name,
                fitted.estimate / unit,
                of_ranks.value,
            ))
        })
    });
    let (_, output, input, fitted, of_ranks) = disagreements.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let message = format!(
        "For {output}, the surrogate gives {input} a first-order index of {}, but the runs' ranks give \
         {} without any fit. The runs may not follow the inputs' distributions, or a few extreme ones \
         may carry the variance. `--measures rank` lists that index for every input.",
        percent(fitted),
        percent(of_ranks)
    );
    Some(Warning::new("surrogate-disagrees", message))
}
