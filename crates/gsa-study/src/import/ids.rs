//! The column that numbers the runs.

/// Whether a column of this `name` holds the runs' numbers. `sample` adds underscores to `run` if
/// an input has that name.
pub(super) fn is_id_name(name: &str) -> bool {
    ["run", "run_id"].iter().any(|id| name.trim_end_matches('_').eq_ignore_ascii_case(id))
}
