//! The names that Python shares with the rest of the workspace.

use gsa_result::{Index, Kind, PER_INPUT};
use pyo3::prelude::*;

/// The name and title of each kind of index.
#[pyfunction]
pub(crate) fn index_titles() -> Vec<(&'static str, &'static str)> {
    Index::ALL.iter().map(|&index| (index.name(), Kind::from(index).title())).collect()
}

/// A measure's name at the head of a column, such as "μ*".
#[pyfunction]
pub(crate) fn measure_title(name: &str) -> &str {
    Kind::Measure(name).title()
}

/// The kinds with an entry for each input, from the smallest index to the largest.
#[pyfunction]
pub(crate) fn per_input_kinds() -> Vec<&'static str> {
    PER_INPUT.map(Index::name).into()
}

/// The kind by which inputs are ranked, among those `given`.
#[pyfunction]
pub(crate) fn ranking_kind(dependent: bool, given: Vec<String>) -> Option<&'static str> {
    let is_given = |index: Index| given.iter().any(|name| name == index.name());
    gsa_result::ranking_index(dependent, is_given).map(Index::name)
}

/// The keys of `[analysis]`.
#[pyfunction]
pub(crate) fn analysis_keys() -> Vec<&'static str> {
    gsa_study::ANALYSIS_KEYS.iter().map(|key| key.name).collect()
}

/// For each of the `wanted` names, its place among those `found`, as a table's header is matched.
#[pyfunction]
pub(crate) fn match_names(wanted: Vec<String>, found: Vec<String>) -> Vec<Option<usize>> {
    gsa_tables::match_names(&wanted, &found)
}
