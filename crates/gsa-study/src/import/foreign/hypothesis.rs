//! What a hypothesis about the design of X is tried on, and how it can turn out.

use std::sync::Arc;

use gsa_stats::Design;

use crate::Watch;
use crate::design::DesignName;
use crate::file::Settings;
use crate::import::layout::Layout;
use crate::import::table::Table;
use crate::words::count;

/// What the hypotheses are tried on.
pub(super) struct Observed<'a> {
    /// The columns of X that vary.
    pub(super) x: Table,
    pub(super) names: Vec<&'a str>,
    /// The number of other columns. The design may spend runs on moving them.
    pub(super) constants: usize,
    pub(super) settings: &'a Settings,
    pub(super) watch: &'a Watch,
}

/// A hypothesis that holds.
pub(super) struct Match {
    /// The design that the files follow.
    pub(super) name: DesignName,
    /// The richest design that its runs hold.
    pub(super) design: Arc<dyn Design>,
    pub(super) layout: Layout,
    /// The factor of each column, numbered in the order in which they first appear.
    pub(super) factor_of: Vec<usize>,
    /// Why its estimates would be biased, if they would.
    pub(super) bias: Option<String>,
}

/// Why X is not the design that it begins as.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Breach {
    pub(super) reason: String,
    /// Whether a plain table can look so too: a full factorial, or points that are each repeated.
    pub(super) may_be_table: bool,
}

/// How a hypothesis compares with X.
pub(super) enum Comparison {
    Matches(Match),
    /// It holds for so many rows and then fails, for the reason given.
    Breaks(u64, Breach),
    Fails,
}

impl Comparison {
    /// So many `rows` of a `design`, and then a `fault`.
    pub(super) fn after(rows: u64, design: DesignName, fault: &str, may_be_table: bool) -> Self {
        let (message, name) = (count(rows), design.name());
        let reason = format!("Its first {message} rows are those of `{name}`, but {fault}");
        Self::Breaks(rows, Breach { reason, may_be_table })
    }
}

impl Observed<'_> {
    /// Whether `factors` can fill so many `slots`, the others being those of constants.
    pub(super) fn can_fill(&self, factors: usize, slots: usize) -> bool {
        factors >= 2 && (factors..=factors + self.constants).contains(&slots)
    }
}

/// Numbers the distinct `keys` in the order in which they first appear. Gives each key's number,
/// and each number's key.
pub(super) fn number_in_order(keys: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut distinct = Vec::new();
    let mut number = |key: &usize| {
        distinct.iter().position(|other| other == key).unwrap_or_else(|| {
            distinct.push(*key);
            distinct.len() - 1
        })
    };
    (keys.iter().map(&mut number).collect(), distinct)
}
