//! The lists of indices, as the result holds them.

use gsa_stats::{Index, holm};
use gsa_surrogate::{Estimates, Surrogate};

use crate::method::request::Request;
use crate::{Entry, Error, Lists};

/// Every list of one output. Without `all_sets`, the Sobol terms are the leading ones.
pub(super) fn of_output(
    request: &Request,
    surrogate: &Surrogate,
    estimates: &Estimates<'_>,
) -> Result<Lists, Error> {
    let mut lists = Lists::default();
    for &index in Index::ALL {
        let Some(sets) = surrogate.gives(index).filter(|sets| !sets.is_empty()) else { continue };
        let listed = match index {
            _ if request.options.all_sets => estimates.list_all(index)?,
            Index::Closed | Index::SetTotal | Index::Superset | Index::Dual => continue,
            _ => estimates.list(index)?,
        };
        let p_values: Vec<f64> = listed.iter().map(|entry| entry.p_value).collect();
        let entries = listed.iter().zip(holm(&p_values, sets.len())).map(|(listed, adjusted)| {
            let mut entry = Entry::new(Vec::new(), listed.estimate.into());
            match index {
                Index::VarianceByOrder => entry.order = listed.set.first().copied(),
                _ => entry.inputs = request.names(&listed.set),
            }
            (entry.p_value, entry.p_adjusted) = (Some(listed.p_value), Some(adjusted));
            entry
        });
        lists.set(index, entries.collect());
    }
    Ok(lists)
}
