//! About how many more runs would settle the ranking of the leading inputs.

use std::collections::BTreeMap;

use gsa_result::ranking_index;
use gsa_stats::Contrast;

use super::request::Request;
use crate::inference::Inference;
use crate::words::{about, list, percent};
use crate::{Error, OutputResult, Scale, StudyResult};

/// The places of the ranking that are to be settled.
const LEADING: usize = 5;
/// Of more single outputs than this, only the one that varies most is looked at.
const MAX_OUTPUTS: usize = 12;

/// The neighbours in one output's ranking whose order is furthest from settled.
pub(super) struct OpenPair {
    output: usize,
    factors: [usize; 2],
    /// How many times narrower the interval of their difference must become.
    narrowing: f64,
}

/// The outputs whose ranking is to be settled. The point that varies most stands for its series.
pub(super) fn outputs_to_settle(outputs: &[OutputResult]) -> Vec<usize> {
    let variance = |output: usize| outputs[output].variance.estimate;
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for output in (0..outputs.len()).filter(|&output| variance(output) > 0.0) {
        groups.entry(&outputs[output].series).or_default().push(output);
    }
    let chosen = |(series, mut group): (&Option<String>, Vec<usize>)| {
        if series.is_some() || group.len() > MAX_OUTPUTS {
            group.sort_by(|&a, &b| variance(b).total_cmp(&variance(a)));
            group.truncate(1);
        }
        group
    };
    groups.into_iter().flat_map(chosen).collect()
}

/// Two neighbours are settled once the interval of their difference excludes 0, or is narrower than
/// the threshold. Without the second rule, inputs that matter equally would never be.
pub(super) fn open_pair(
    request: &Request,
    (output, result): (usize, &OutputResult),
    shares: &dyn Inference,
) -> Result<Option<OpenPair>, Error> {
    let is_given = |index| result.lists.get(index).is_some();
    let Some(index) = ranking_index(request.dependent, is_given) else { return Ok(None) };
    let entries = result.lists.get(index).unwrap_or_default();
    let unit = if request.options.scale == Scale::Share { 1.0 } else { result.variance.estimate };
    let mut ranked: Vec<usize> = (0..entries.len()).collect();
    ranked.sort_by(|&a, &b| entries[b].value.estimate.total_cmp(&entries[a].value.estimate));

    let (threshold, mut furthest) = (tie(request), None::<OpenPair>);
    for pair in ranked.windows(2).take(LEADING) {
        if entries[pair[0]].value.estimate < threshold * unit {
            break;
        }
        let difference =
            Contrast::default().plus(1.0, index, &pair[..1]).plus(-1.0, index, &pair[1..]);
        let gap = shares.contrast(&difference)?;
        let narrowing = (gap.value - gap.low) / gap.value.max(threshold);
        if narrowing > furthest.as_ref().map_or(1.0, |pair| pair.narrowing) {
            furthest = Some(OpenPair { output, factors: [pair[0], pair[1]], narrowing });
        }
    }
    Ok(furthest)
}

/// The difference of shares under which two inputs count as tied.
fn tie(request: &Request) -> f64 {
    request.settings.threshold.max(1e-3)
}

/// Writes into a `result` what would settle the `open` pairs, if `growth` times the runs halve an
/// interval.
pub(super) fn advise(request: &Request, result: &mut StudyResult, open: &[OpenPair], growth: f64) {
    let hardest = open.iter().max_by(|a, b| a.narrowing.total_cmp(&b.narrowing));
    let Some(pair) = hardest.filter(|_| !request.has_suspect_values) else { return };
    // A step of less than a quarter would hardly show.
    let more = (result.runs as f64 * (pair.narrowing.powf(growth.log2()) - 1.0).max(0.25)).ceil();
    result.runs_to_settle = Some(more as u64);
    let output = match request.outputs.len() {
        1 => String::new(),
        _ => format!(" for {}", request.outputs[pair.output]),
    };
    result.notes.push(format!(
        "About {} more runs would settle the ranking of the leading inputs, or show them tied \
         within {}. The hardest to tell apart are {}{output}.",
        about(more.max(10.0)),
        percent(tie(request)),
        list(request.names(&pair.factors))
    ));
}
