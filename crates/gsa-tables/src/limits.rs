//! How large a table may be. The limits keep a small file from filling memory or the disk.

use crate::error::Fault;

pub(crate) const MOST_COLUMNS: usize = 100_000;
/// What a [`Table`](crate::Table) may take in memory.
pub(crate) const MOST_TABLE_BYTES: usize = 1 << 30;
pub(crate) const MOST_PARAMETER_CELLS: usize = 1_000_000;

pub(crate) fn too_wide() -> Fault {
    Fault::format(format!("the table has more than {MOST_COLUMNS} columns. Write one run a line"))
}

/// A column with more different words holds labels, not categories.
pub(crate) const MOST_LEVELS: usize = 20;
