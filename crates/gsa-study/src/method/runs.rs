//! Having runs made, for a method that holds all their outputs.

use gsa_stats::{Failure, OnFailure, Source};

use crate::Error;
use crate::method::evidence::Origin;
use crate::method::request::Request;
use crate::words::count;

/// The outputs asked for at once.
const WAVE_VALUES: usize = 1 << 18;
/// How many failed runs an error names.
const NAMED_FAILURES: usize = 5;

/// The study and the method each hold a few copies of every value.
const BYTES_PER_VALUE: u64 = 64;

/// The runs that `max_memory` has room for, with their outputs and so many `inputs`.
pub(super) fn most(request: &Request, inputs: usize) -> u64 {
    request.settings.options.max_memory
        / (BYTES_PER_VALUE * (inputs + request.outputs.len()) as u64)
}

/// Refuses more runs than a `method` can hold, which keeps so many `inputs` of each.
pub(super) fn check_memory(
    request: &Request,
    origin: Origin,
    method: &str,
    inputs: usize,
) -> Result<(), Error> {
    let most = most(request, inputs);
    let runs = origin.schedule().run_count(origin.schedule().options().n);
    let message = format!(
        "{method} holds all its runs, and `max_memory` has room for {} of them, not {}; lower `n` or \
         `max_runs`, or take a pick-freeze design, which holds none",
        count(most),
        count(runs)
    );
    if runs > most { Err(request.settings.refuse("max_memory", message)) } else { Ok(()) }
}

/// Lengthens the columns of `outputs` to `n` runs.
pub(super) fn extend(
    request: &Request,
    source: &mut dyn Source,
    outputs: &mut [Vec<f64>],
    n: u64,
) -> Result<(), Error> {
    let (made, n, wave) = (outputs[0].len(), n as usize, WAVE_VALUES.div_ceil(outputs.len()));
    request.options.watch.plan((n - made) as u64);
    for start in (made..n).step_by(wave) {
        let end = n.min(start + wave);
        outputs.iter_mut().for_each(|column| column.resize(end, f64::NAN));
        let mut new: Vec<_> = outputs.iter_mut().map(|column| &mut column[start..]).collect();
        source.outputs(start as u64..end as u64, &mut new).map_err(|e| request.explain(e))?;
        if request.settings.options.on_failure == OnFailure::Drop {
            continue;
        }
        let failures = (start..end).filter_map(|run| {
            let values = outputs.iter().map(|column| column[run]);
            Some((run as u64, values.enumerate().find(|(_, y)| !y.is_finite())?))
        });
        let (runs, faults): (Vec<u64>, Vec<_>) = failures.take(NAMED_FAILURES).unzip();
        if let Some(&first) = faults.first() {
            return Err(request.explain(Failure::of(source, runs, Some(first), None)));
        }
    }
    Ok(())
}
