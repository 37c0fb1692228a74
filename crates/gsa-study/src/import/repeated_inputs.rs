//! The columns of Y that only repeat inputs.

use std::ops::Range;

use super::points::Points;
use super::table::Table;
use crate::words::number;
use crate::{Error, Study};

/// Leaves out the columns that repeat inputs, once they are seen to agree with X.
pub(super) fn without_inputs(
    table: &Table,
    x: Option<&Points>,
    study: Option<&Study>,
) -> Result<Table, Error> {
    let mut repeats = Vec::new();
    if let Some(x) = x {
        let width = x.table.width();
        repeats = match &table.names {
            Some(names) => {
                let input = |name| {
                    x.names
                        .iter()
                        .position(|n| n == name)
                        .or_else(|| x.table.names.as_ref()?.iter().position(|n| n == name))
                };
                names
                    .iter()
                    .zip(0..)
                    .filter_map(|(name, column)| Some((column, input(name)?)))
                    .collect()
            }
            None if table.width() >= width => {
                let block = |first: usize| (first..).zip(0..width).collect::<Vec<_>>();
                let start = table.id_span().0 - table.origin;
                let agrees = |repeats: &Vec<_>| {
                    compare(table, x, repeats, start..x.table.len().min(start + 16)).is_ok()
                };
                [block(0), block(table.width() - width)]
                    .into_iter()
                    .find(agrees)
                    .unwrap_or_default()
            }
            None => Vec::new(),
        };
        if !repeats.is_empty() {
            compare(table, x, &repeats, 0..x.table.len())?;
        }
    }
    let inputs = study.map_or(&[][..], |study| study.inputs.as_slice());
    let is_output = |&column: &usize| {
        repeats.iter().all(|repeat| repeat.0 != column)
            && inputs.iter().all(|i| i.name != table.name(column))
    };
    let outputs = table.select((0..table.width()).filter(is_output));
    if outputs.width() == 0 {
        return Err(Error::Input(format!(
            "{} has no output: each of its columns is an input or the runs' numbers; if one table \
             holds both X and Y, give a study that names the inputs",
            table.label()
        )));
    }
    Ok(outputs)
}

/// Makes sure that each of the `repeats`, a column of `table` and one of X, agrees in these `runs`.
fn compare(
    table: &Table,
    x: &Points,
    repeats: &[(usize, usize)],
    runs: Range<u64>,
) -> Result<(), Error> {
    let (ours, theirs): (Vec<usize>, Vec<usize>) = repeats.iter().copied().unzip();
    let (repeated, inputs) = (table.select(ours), x.table.select(theirs.clone()));
    for block in table.blocks(runs) {
        let pairs = repeated.read(block.clone())?.into_iter().zip(inputs.read(block.clone())?);
        for (k, (found, expected)) in pairs.enumerate() {
            let (run, column) = (block.start + (k / repeats.len()) as u64, k % repeats.len());
            let extent = inputs.extent(column);
            // A simulator may print its inputs with few digits.
            if (found - expected).abs() > 0.01 * (extent.high - extent.low) + 1e-3 * expected.abs()
            {
                return Err(Error::Input(format!(
                    "{}: `{}` is {}, but {} in {}; put the lines of Y in the order of X, or give \
                     both a `run` column, or rename the column if it is an output",
                    table.place(run),
                    x.names[theirs[column]],
                    number(found),
                    number(expected),
                    x.table.place(run)
                )));
            }
        }
    }
    Ok(())
}
