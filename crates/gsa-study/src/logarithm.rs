//! The key `logarithm`: the indices of each output's natural logarithm.
//!
//! It is taken between the runs and the analysis, so the store holds the model's own outputs.

use gsa_stats::{Error, Source};

use crate::relay::relay;
use crate::words::number;

/// What the logarithm of an `output` is called in a result.
pub(crate) fn name(output: &str) -> String {
    format!("log({output})")
}

/// Passes on the outputs of a `source`, as logarithms if that `is_wanted`. Errors use their `names`.
pub(crate) fn of_source<'a>(
    source: &'a mut dyn Source,
    names: &'a [String],
    is_wanted: bool,
) -> impl Source + 'a {
    relay(source, move |source, runs, outputs| {
        source.outputs(runs.clone(), outputs)?;
        let mut columns = outputs.iter_mut().zip(names).filter(|_| is_wanted);
        columns.try_for_each(|(y, name)| take(y, name, |k| source.number(runs.start + k as u64)))
    })
}

/// Replaces the `values` of an `output` by their logarithms. Failed runs stay failed.
pub(crate) fn take(
    values: &mut [f64],
    output: &str,
    number_of: impl Fn(usize) -> u64,
) -> Result<(), Error> {
    // To drop such a run would leave out just the low end of the output, and bias every index.
    if let Some(run) = values.iter().position(|y| y.is_finite() && *y <= 0.0) {
        return Err(Error::Mismatch(format!(
            "`--logarithm` needs outputs above 0, but `{output}` is {} in run {}; leave it out, or \
             have the model give the logarithm of that output plus a small amount",
            number(values[run]),
            number_of(run)
        )));
    }
    values.iter_mut().for_each(|y| *y = y.ln());
    Ok(())
}
