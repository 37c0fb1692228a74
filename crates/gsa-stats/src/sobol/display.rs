//! Indices as a table.

use std::fmt;

use gsa_core::Sets;

use super::indices::{Indices, Kind};
use crate::Estimate;
use crate::inference::largest;

const SHOWN_FACTORS: usize = 20;
const SHOWN_PAIRS: usize = 5;
const DECIMALS: usize = 4;
/// The least share that does not print as 0.
const LEAST_VISIBLE: f64 = 0.00005;

/// The 20 most important factors, the 5 strongest interactions, and any warnings.
impl fmt::Display for Indices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, runs, seed, level, .. } = self;
        let (designs, percent) = (self.designs.join(" + "), (level * 1e8).round() / 1e6);
        writeln!(f, "{runs} runs ({designs}, {rows} rows, seed {seed}), {percent}% intervals")?;
        write!(f, "mean {}, variance {}", self.mean(), self.variance())?;
        self.write_factors(f)?;
        self.write_pairs(f)?;
        self.warnings().iter().try_for_each(|warning| write!(f, "\n\nwarning: {warning}"))
    }
}

impl Indices {
    fn write_factors(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ranking = if self.inputs.has_dependent_factors() { Kind::Shapley } else { Kind::Total };
        let list = self.list(ranking).unwrap_or_default();
        let shown = largest(list.len(), SHOWN_FACTORS, |factor| list[factor].value);
        let columns =
            [(Kind::FirstOrder, "first order"), (Kind::Total, "total"), (Kind::Shapley, "Shapley")];
        self.write_table(f, "input", &Sets::Singles(list.len()), &shown, &columns)?;
        match list.len() - shown.len() {
            0 => Ok(()),
            hidden => write!(f, "\n… and {hidden} more"),
        }
    }

    /// Shows only the pairs whose interval lies above 0.
    fn write_pairs(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = self.list(Kind::TotalInteraction).unwrap_or_default();
        let size =
            |pair: usize| if list[pair].low >= LEAST_VISIBLE { list[pair].value } else { 0.0 };
        let mut shown = largest(list.len(), SHOWN_PAIRS, size);
        shown.retain(|&pair| size(pair) > 0.0);
        if shown.is_empty() {
            return Ok(());
        }
        let columns =
            [(Kind::SecondOrder, "second order"), (Kind::TotalInteraction, "total interaction")];
        self.write_table(f, "strongest pairs", &Sets::Pairs(self.names().len()), &shown, &columns)
    }

    /// A line for each of the `shown` positions in `sets`, and a column for each kind of index
    /// that was estimated.
    fn write_table(
        &self,
        f: &mut fmt::Formatter<'_>,
        heading: &str,
        sets: &Sets,
        shown: &[usize],
        kinds: &[(Kind, &str)],
    ) -> fmt::Result {
        let label = |&position: &usize| {
            let members = sets.members(position).unwrap_or_default().into_iter();
            members.map(|factor| &*self.names()[factor]).collect::<Vec<_>>().join(" × ")
        };
        let mut columns = vec![column(heading, shown.iter().map(label))];
        for &(kind, heading) in kinds {
            let Some(list) = self.list(kind) else { continue };
            columns.push(column(heading, shown.iter().map(|&position| share(list[position]))));
        }
        writeln!(f)?;
        for line in 0..=shown.len() {
            let cells: Vec<&str> = columns.iter().map(|column| &*column[line]).collect();
            write!(f, "\n{}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// The `heading` and the `cells`, padded to one width.
fn column(heading: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    let cells: Vec<String> = std::iter::once(heading.into()).chain(cells).collect();
    let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    cells.iter().map(|cell| format!("{cell:width$}")).collect()
}

fn share(estimate: Estimate) -> String {
    format!("{estimate:.DECIMALS$}")
}
