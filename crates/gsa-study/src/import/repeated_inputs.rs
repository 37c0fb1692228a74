//! The columns of Y that only repeat inputs.

use gsa_tables::match_names;

use super::load::is_word;
use super::points::Points;
use super::roles::no_output;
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
        let first_runs = Vec::from_iter(table.runs().take(16));
        let agrees = |repeats: &[(usize, usize)]| {
            let has_numbers = |&(column, _): &(usize, usize)| {
                let values = table.select([column]).read(first_runs.iter().copied());
                values.is_ok_and(|values| values.iter().any(|value| value.is_finite()))
            };
            repeats.iter().all(has_numbers) && compare(table, x, repeats, &first_runs).is_ok()
        };
        repeats = match &table.names {
            Some(names) => {
                let headings = x.table.names.as_ref().unwrap_or(&x.names);
                let [stated, headed] = [&x.names, headings].map(|known| match_names(names, known));
                let pairs = (0..names.len()).filter_map(|c| Some((c, stated[c].or(headed[c])?)));
                // An output `A` may stand beside an input `a`, so a like name needs like values.
                let is_repeat = |&(column, input): &(usize, usize)| {
                    let name = &names[column];
                    is_word(name) && (*name == x.names[input] || *name == headings[input])
                        || agrees(&[(column, input)])
                };
                pairs.filter(is_repeat).collect()
            }
            None if table.width() >= width => {
                let block = |first: usize| (first..).zip(0..width).collect::<Vec<_>>();
                let blocks = [block(0), block(table.width() - width)];
                blocks.into_iter().find(|block| agrees(block)).unwrap_or_default()
            }
            None => Vec::new(),
        };
        for runs in table.run_blocks().take_while(|_| !repeats.is_empty()) {
            compare(table, x, &repeats, &runs)?;
        }
    }
    let inputs = study.map_or(&[][..], |study| study.inputs.as_slice());
    let is_output = |&column: &usize| {
        repeats.iter().all(|repeat| repeat.0 != column)
            && inputs.iter().all(|i| i.name != table.name(column))
    };
    let outputs = table.select((0..table.width()).filter(is_output));
    if outputs.width() == 0 {
        return Err(no_output(table));
    }
    Ok(outputs)
}

/// Makes sure that each of the `repeats`, a column of `table` and one of X, agrees in these `runs`.
fn compare(
    table: &Table,
    x: &Points,
    repeats: &[(usize, usize)],
    runs: &[u64],
) -> Result<(), Error> {
    let (ours, theirs): (Vec<usize>, Vec<usize>) = repeats.iter().copied().unzip();
    let (repeated, inputs) = (table.select(ours), x.table.select(theirs.clone()));
    let read = |table: &Table| table.read(runs.iter().copied());
    for (k, (found, expected)) in read(&repeated)?.into_iter().zip(read(&inputs)?).enumerate() {
        let (run, column) = (runs[k / repeats.len()], k % repeats.len());
        let extent = inputs.extent(column);
        // A simulator may print its inputs with few digits.
        if (found - expected).abs() > 0.01 * (extent.high - extent.low) + 1e-3 * expected.abs() {
            return Err(Error::Input(format!(
                "{}: `{}` is {}, but {} in {}; put the lines of Y in the order of X, or give both \
                 a `run` column, or rename the column if it is an output",
                table.place(run),
                x.names[theirs[column]],
                number(found),
                number(expected),
                x.table.place(run)
            )));
        }
    }
    Ok(())
}
