//! What the formats of a command's fields would do to the inputs' values.

use gsa_runner::{CommandModel, Format};
use gsa_stats::{Input, Plan};

use crate::words::{number, percent};
use crate::{Error, Study, Warning};

/// The runs whose values are held to their widths beforehand. Later ones are when they are made.
const CHECKED_RUNS: u64 = 1 << 16;
/// The runs whose points are held at once.
const BLOCK_RUNS: u64 = 1 << 10;
const QUANTILES: usize = 1000;
/// Rounding matters if it makes one value of more than this share of an input's distribution. For
/// a uniform input its error then has 0.1% of the input's variance.
const MOST_MERGED: f64 = 0.032;
/// The same share of the variance, or relative error of a constant.
const MOST_ERROR: f64 = 1e-3;

/// Refuses a field that a value of the `plan` does not fit, or that would all but erase an input.
/// Warns of one that rounds it coarsely.
pub(super) fn check(
    study: &Study,
    command: &CommandModel,
    plan: &Plan,
) -> Result<Vec<Warning>, Error> {
    let (spec, inputs) = (command.spec(), study.inputs.as_slice());
    let formats = Vec::from_iter(command.formats());
    let runs = if formats.is_empty() { 0 } else { plan.run_count().min(CHECKED_RUNS) };
    for first in (0..runs).step_by(BLOCK_RUNS as usize) {
        let block = first..runs.min(first + BLOCK_RUNS);
        let mut columns = plan.points(block.clone());
        columns.push(plan.seeds(block).into_iter().map(f64::from).collect());
        for &(input, format) in &formats {
            let words = spec.categories.get(input).map_or(&[][..], Vec::as_slice);
            let write =
                |&x: &f64| words.get(x as usize).cloned().unwrap_or_else(|| format.digits(x));
            if let Some(text) = columns[input].iter().map(write).find(|text| !format.fits(text)) {
                return Err(Error::Input(spec.too_wide(input, format, &text).to_string()));
            }
        }
    }
    let mut warnings = Vec::new();
    for (place, format) in formats {
        let is_number = |input: &&Input| study.categories(&input.name).is_empty();
        let Some(input) = inputs.get(place).filter(is_number) else { continue };
        let Some(Rounding { harm, is_fatal }) = rounding(input, format) else { continue };
        let fault = format!("field {} {harm}", spec.field(place, format));
        if is_fatal {
            return Err(Error::Input(format!(
                "the {fault}; give it more digits, or the notation `e`"
            )));
        }
        let message = format!(
            "The {fault}, so the program sees other values than the study states. Give it more digits."
        );
        let warning = Warning::new("coarse-field", message);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(warnings)
}

struct Rounding {
    harm: String,
    is_fatal: bool,
}

fn rounding(input: &Input, format: &Format) -> Option<Rounding> {
    let written = |x: f64| format.digits(x).parse().unwrap_or(x);
    let changes = |x: f64| format!("writes {} as {}", number(x), format.digits(x));
    if let Some(x) = input.distribution.as_constant() {
        let is_coarse = (written(x) - x).abs() > MOST_ERROR * x.abs();
        return is_coarse.then(|| Rounding { harm: changes(x), is_fatal: written(x) == 0.0 });
    }
    let mut values = Vec::from_iter((0..QUANTILES).map(|k| (k as f64 + 0.5) / QUANTILES as f64));
    input.distribution.quantiles(&mut values);
    // Values that were equal before the rounding have not been merged by it.
    let merged = |alike: &[f64]| {
        let equal = alike.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
        alike.len() - equal
    };
    let worst =
        values.chunk_by(|&a, &b| written(a) == written(b)).max_by_key(|alike| merged(alike))?;
    if merged(worst) as f64 > MOST_MERGED * QUANTILES as f64 {
        let share = worst.len() as f64 / QUANTILES as f64;
        let harm = format!(
            "writes {} of the values of `{}` as {}",
            percent(share),
            input.name,
            format.digits(worst[0])
        );
        return Some(Rounding { harm, is_fatal: share > 0.9 });
    }
    let mean = values.iter().sum::<f64>() / QUANTILES as f64;
    let spread: f64 = values.iter().map(|x| (x - mean).powi(2)).sum();
    let error = |x: f64| (written(x) - x).powi(2);
    let furthest = values.iter().copied().max_by(|&a, &b| error(a).total_cmp(&error(b)))?;
    let is_coarse = values.iter().copied().map(error).sum::<f64>() > MOST_ERROR * spread;
    is_coarse.then(|| Rounding { harm: changes(furthest), is_fatal: false })
}
