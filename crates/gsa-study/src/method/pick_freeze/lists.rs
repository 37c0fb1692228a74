//! The lists of indices, as the result holds them.

use gsa_stats::{Design, Estimates, Index, Sets, holm};

use crate::file::needs_independence;
use crate::method::request::{MAX_SOBOL_TERMS, Request};
use crate::{Entry, Error, Lists};

/// How many indices of a kind the result lists.
pub(super) fn length(request: &Request, design: &dyn Design, index: Index) -> usize {
    let Some((sets, _)) = design.gives(index) else { return 0 };
    match index {
        _ if request.dependent && needs_independence(index) => 0,
        _ if request.options.all_sets => sets.len(),
        Index::Closed | Index::SetTotal | Index::Superset | Index::Dual => 0,
        Index::Sobol => sets.len().min(MAX_SOBOL_TERMS),
        _ => sets.len(),
    }
}

/// Every list of one output.
pub(super) fn of_output(
    request: &Request,
    design: &dyn Design,
    estimates: &Estimates<'_>,
) -> Result<Lists, Error> {
    let mut lists = Lists::default();
    for &index in Index::ALL {
        if let count @ 1.. = length(request, design, index) {
            lists.set(index, largest_entries(request, estimates, index, count)?);
        }
    }
    Ok(lists)
}

/// The `count` largest indices of a kind, in the design's order.
fn largest_entries(
    request: &Request,
    estimates: &Estimates<'_>,
    index: Index,
    count: usize,
) -> Result<Vec<Entry>, Error> {
    let list = estimates.list(index)?;
    let mut positions = list.largest(count);
    positions.sort_unstable();
    let p_values: Vec<f64> =
        positions.iter().filter_map(|&position| list.p_value(position)).collect();
    let adjusted = holm(&p_values, list.sets().len());
    let estimates = list.select(positions.iter().copied());
    let entries = estimates.into_iter().enumerate().map(|(k, estimate)| {
        let members = list.sets().members(positions[k]).unwrap_or_default();
        let mut entry = Entry::new(Vec::new(), estimate.into());
        match list.sets() {
            Sets::Orders(_) => entry.order = members.first().copied(),
            _ => entry.inputs = request.names(&members),
        }
        (entry.p_value, entry.p_adjusted) = (Some(p_values[k]), Some(adjusted[k]));
        entry
    });
    Ok(entries.collect())
}
