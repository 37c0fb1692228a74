//! Which indices a table lists, in a terminal and on the page alike.

use gsa_study::{Entry, Index, Interval};

use crate::cell::Cell;
use crate::digits;
use crate::view::{Line, View, has_intervals, ranked};

const MAX_INTERACTIONS: usize = 8;

/// A line for each of some sets, and a column for each of some lists.
pub(crate) struct Table<'a> {
    view: View<'a>,
    /// What the lines are.
    pub(crate) corner: &'static str,
    pub(crate) indices: Vec<Index>,
    pub(crate) lines: Vec<Line<'a>>,
    decimals: Option<usize>,
}

impl<'a> Table<'a> {
    fn new(view: View<'a>, corner: &'static str, sets: &[&'a Entry], indices: &[Index]) -> Self {
        let indices = view.given(indices);
        let lines = view.lines(sets, &indices);
        let decimals = view.decimals(lines.iter().flat_map(|line| &line.values).flatten().copied());
        Self { view, corner, indices, lines, decimals }
    }

    pub(crate) fn inputs(view: View<'a>) -> Self {
        Self::new(view, "Input", &view.ranked_inputs(), &view.per_input())
    }

    /// The leading terms of several inputs or, without those, the leading pairs.
    pub(crate) fn interactions(view: View<'a>) -> Self {
        let (mut sets, mut indices) = (view.terms(), &[Index::Sobol, Index::TotalInteraction][..]);
        sets.retain(|term| term.inputs.len() > 1);
        if sets.is_empty() {
            (sets, indices) = (view.pairs(), &[Index::TotalInteraction]);
        }
        sets.truncate(MAX_INTERACTIONS);
        let corner = if view.result.dependent { "Leading sets" } else { "Leading interactions" };
        Self::new(view, corner, &sets, indices)
    }

    /// The lists that come with `--all-sets`, small sets first.
    pub(crate) fn sets(view: View<'a>) -> Self {
        let mut sets = ranked(view.list(Index::Closed), |set| set.value.estimate);
        sets.sort_by_key(|set| set.inputs.len());
        Self::new(
            view,
            "Set",
            &sets,
            &[Index::Closed, Index::SetTotal, Index::Superset, Index::Dual],
        )
    }

    pub(crate) fn cells(&self, line: &Line<'_>) -> Vec<Cell> {
        let cell = |(&index, value): (&Index, &Option<Interval>)| {
            value.map_or_else(Cell::default, |value| self.view.cell(index, value, self.decimals))
        };
        self.indices.iter().zip(&line.values).map(cell).collect()
    }
}

impl View<'_> {
    /// The decimals that suit these values, if they are shares.
    pub(crate) fn decimals(&self, values: impl IntoIterator<Item = Interval>) -> Option<usize> {
        self.variance.is_none().then(|| match self.result.runs {
            0 => 6,
            _ if has_intervals(self.result) => digits::share_decimals(values),
            _ => 4,
        })
    }

    pub(crate) fn cell(&self, index: Index, value: Interval, decimals: Option<usize>) -> Cell {
        Cell {
            may_be_zero: self.may_be_zero(index, value),
            ..Cell::new(self.result, value, decimals)
        }
    }
}
