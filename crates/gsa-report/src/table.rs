//! Which indices a table lists, in a terminal and on the page alike.

use std::collections::{HashMap, HashSet};

use gsa_result::{Entry, Index, Interval, Kind};

use crate::cell::Cell;
use crate::digits;
use crate::view::{Line, View, ranked};

const MAX_INTERACTIONS: usize = 8;

/// A line for each of some sets, and a column for each of some lists.
pub(crate) struct Table<'a> {
    view: View<'a>,
    /// What the lines are.
    pub(crate) corner: &'static str,
    pub(crate) kinds: Vec<Kind<'a>>,
    pub(crate) lines: Vec<Line<'a>>,
    decimals: Option<usize>,
    /// The adjusted p-value of each measure that has one, by its name and its inputs.
    p_values: HashMap<(&'a str, &'a [String]), f64>,
}

impl<'a> Table<'a> {
    fn new(view: View<'a>, corner: &'static str, sets: &[&'a Entry], kinds: Vec<Kind<'a>>) -> Self {
        let lines = view.lines(sets, &kinds);
        let decimals = view.decimals(lines.iter().flat_map(|line| &line.values).flatten().copied());
        Self { view, corner, kinds, lines, decimals, p_values: HashMap::new() }
    }

    pub(crate) fn inputs(view: View<'a>) -> Self {
        Self::new(view, "Input", &view.ranked_inputs(), view.per_input())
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
        Self::new(view, corner, &sets, view.given(indices))
    }

    /// The lists that come with `--all-sets`, small sets first.
    pub(crate) fn sets(view: View<'a>) -> Self {
        let kinds = view.given(&[Index::Closed, Index::SetTotal, Index::Superset, Index::Dual]);
        let mut sets = sets_of(view, &kinds);
        sets.sort_by_key(|set| set.inputs.len());
        Self::new(view, "Set", &sets, kinds)
    }

    /// The lists that are no shares of the variance. Each has its own units, and so its own digits.
    pub(crate) fn measures(view: View<'a>) -> Self {
        let mut kinds = view.measures();
        // A signed measure can average out to nothing, so one without signs ranks better.
        let is_signed =
            |kind| view.list(kind).iter().any(|x| x.value.estimate < 0.0 && x.p_value.is_none());
        let best = kinds.iter().position(|&kind| !is_signed(kind)).unwrap_or(0);
        if let Some(first) = kinds.get_mut(..=best) {
            first.rotate_right(1);
        }
        let entries = kinds.iter().flat_map(|&kind| view.list(kind).iter().map(move |x| (kind, x)));
        let p_values =
            entries.filter_map(|(kind, x)| Some(((kind.name(), &x.inputs[..]), x.p_adjusted?)));
        let p_values = p_values.collect();
        Self { decimals: None, p_values, ..Self::new(view, "Input", &sets_of(view, &kinds), kinds) }
    }

    pub(crate) fn cells(&self, line: &Line<'_>) -> Vec<Cell> {
        let cell = |(&kind, value): (&Kind<'_>, &Option<Interval>)| {
            let mut cell =
                value.map_or_else(Cell::default, |x| self.view.cell(kind, x, self.decimals));
            // A measure's test is sharper than its interval, which must allow for its bias too.
            if let Some(p) = self.p_values.get(&(kind.name(), line.members)) {
                cell.may_be_zero = *p >= 1.0 - self.view.result.level;
            }
            cell
        };
        self.kinds.iter().zip(&line.values).map(cell).collect()
    }
}

/// Every set that the lists of these `kinds` hold: those of the first from the largest down, and
/// then any that only later ones have.
fn sets_of<'a>(view: View<'a>, kinds: &[Kind<'_>]) -> Vec<&'a Entry> {
    let sets = kinds.iter().flat_map(|&kind| {
        let size = if matches!(kind, Kind::Measure(_)) { f64::abs } else { |x| x };
        ranked(view.list(kind), move |set| size(set.value.estimate))
    });
    let mut seen = HashSet::new();
    sets.filter(|set| seen.insert(&set.inputs)).collect()
}

impl View<'_> {
    /// The decimals that suit these values, if they are shares.
    pub(crate) fn decimals(&self, values: impl IntoIterator<Item = Interval>) -> Option<usize> {
        let values = Vec::from_iter(values);
        let is_error_unknown = values.iter().all(|value| !value.se.is_finite());
        let decimals = if is_error_unknown { 4 } else { digits::share_decimals(values) };
        self.variance.is_none().then_some(decimals)
    }

    pub(crate) fn cell(&self, kind: Kind<'_>, value: Interval, decimals: Option<usize>) -> Cell {
        Cell { may_be_zero: self.may_be_zero(kind, value), ..Cell::new(value, decimals) }
    }
}
