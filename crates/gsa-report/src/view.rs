//! A result's lists as the text, the page and its figures read them: ranked, and looked up by name.
//!
//! A saved result may have been edited, so nothing here trusts a list's length or order.

use std::collections::HashMap;

use gsa_result::measures::{MU_STAR, SIGMA, WORDING};
use gsa_result::{
    Entry, Index, Interval, Kind, Lists, OutputResult, PER_INPUT, Scale, StudyResult, TestResult,
    axis, ranking_index,
};

use crate::digits::{self, finite};

/// More outputs than this get an overview in place of their sections in the text.
pub(crate) const FEW_OUTPUTS: usize = 12;
/// With more outputs than this, the page folds the sections of all but one.
pub(crate) const MAX_OPEN_OUTPUTS: usize = 6;
/// A part this small of a whole is rounding error.
pub(crate) const ROUNDING: f64 = 1e-13;

/// The indices of one output, or of all outputs together.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) result: &'a StudyResult,
    pub(crate) lists: &'a Lists,
    /// Whose variance the indices divide.
    pub(crate) subject: &'a str,
    /// That variance, if the indices are in its units.
    pub(crate) variance: Option<f64>,
}

/// A label, and its value in each of some lists.
pub(crate) struct Line<'a> {
    pub(crate) members: &'a [String],
    pub(crate) values: Vec<Option<Interval>>,
}

impl<'a> View<'a> {
    pub(crate) fn of(result: &'a StudyResult, output: &'a OutputResult) -> Self {
        let variance = (result.scale == Scale::Variance).then(|| finite(output.variance.estimate));
        Self { result, lists: &output.lists, subject: &output.name, variance }
    }

    pub(crate) fn aggregated(result: &'a StudyResult) -> Option<Self> {
        let lists = result.aggregated.as_ref()?;
        Some(Self { result, lists, subject: "all outputs", variance: None })
    }

    /// The same, if the outputs look as if they share a unit.
    pub(crate) fn of_like_outputs(result: &'a StudyResult) -> Option<Self> {
        Self::aggregated(result).filter(|_| has_like_outputs(result))
    }

    /// The list of a kind, which is empty if the result has none.
    pub(crate) fn list<'k>(&self, kind: impl Into<Kind<'k>>) -> &'a [Entry] {
        let kind = kind.into();
        self.lists.iter().find(|(other, _)| other == &kind).map_or(&[], |(_, list)| list)
    }

    /// The lists that are no shares of the variance.
    pub(crate) fn measures(&self) -> Vec<Kind<'a>> {
        let given = self.lists.measures.iter().filter(|(_, list)| !list.is_empty());
        let mut kinds = Vec::from_iter(given.map(|(name, _)| Kind::Measure(name)));
        let place = |kind: &Kind<'_>| WORDING.iter().position(|&(name, ..)| name == kind.name());
        kinds.sort_by_key(|kind| place(kind).unwrap_or(usize::MAX));
        kinds
    }

    /// A value of these lists as a share of the variance.
    pub(crate) fn share(&self, value: f64) -> f64 {
        finite(finite(value) / self.variance.unwrap_or(1.0))
    }

    /// The index by which inputs are ranked.
    pub(crate) fn ranking(&self) -> Option<Index> {
        ranking_index(self.result.dependent, |index| !self.list(index).is_empty())
    }

    /// Those of the `indices` that the result has.
    pub(crate) fn given(&self, indices: &[Index]) -> Vec<Kind<'a>> {
        let kinds = indices.iter().map(|&index| Kind::Index(index));
        kinds.filter(|&kind| !self.list(kind).is_empty()).collect()
    }

    pub(crate) fn per_input(&self) -> Vec<Kind<'a>> {
        self.given(&PER_INPUT)
    }

    /// The entries of the [`ranking`](Self::ranking), largest first.
    pub(crate) fn ranked_inputs(&self) -> Vec<&'a Entry> {
        let ranking = self.ranking().map_or(&[][..], |index| self.list(index));
        ranked(ranking, |entry| entry.value.estimate)
    }

    /// Each of the `sets`, with its value in each of the `kinds` of list.
    pub(crate) fn lines(&self, sets: &[&'a Entry], kinds: &[Kind<'_>]) -> Vec<Line<'a>> {
        let lists = Vec::from_iter(kinds.iter().map(|&kind| by_set(self.list(kind))));
        let line = |set: &&'a Entry| Line {
            members: &set.inputs,
            values: lists.iter().map(|list| list.get(&set.inputs[..]).copied()).collect(),
        };
        sets.iter().map(line).collect()
    }

    /// The Sobol terms other than 0, largest first; none if they only repeat the first order.
    pub(crate) fn terms(&self) -> Vec<&'a Entry> {
        let terms =
            Vec::from_iter(self.list(Index::Sobol).iter().filter(|term| self.is_seen(term)));
        if terms.iter().all(|term| term.inputs.len() < 2) {
            return Vec::new();
        }
        // With dependent inputs a negative term is real; otherwise it is noise.
        let size = if self.result.dependent { f64::abs } else { |x| x };
        ranked(terms, |term| size(term.value.estimate))
    }

    /// The total interaction indices other than 0, largest first.
    pub(crate) fn pairs(&self) -> Vec<&'a Entry> {
        let pairs = self.list(Index::TotalInteraction).iter().filter(|pair| self.is_seen(pair));
        ranked(pairs, |pair| pair.value.estimate)
    }

    /// Whether the interval of a value with a sampling error leaves room for 0.
    pub(crate) fn may_be_zero<'k>(&self, kind: impl Into<Kind<'k>>, value: Interval) -> bool {
        let is_signed = match kind.into() {
            Kind::Index(Index::Sobol | Index::VarianceByOrder) => self.result.dependent,
            Kind::Index(index) => index == Index::Dual,
            // One effect that was seen is proof enough.
            Kind::Measure(MU_STAR | SIGMA) => return false,
            _ => true,
        };
        finite(value.se) > 0.0
            && finite(value.low) <= 0.0
            && !(is_signed && finite(value.high) < 0.0)
    }

    pub(crate) fn is_seen(&self, entry: &Entry) -> bool {
        self.share(entry.value.estimate).abs() > ROUNDING
    }
}

/// Whether the outputs are many, and their names differ only by a number. A sum over any others may
/// add decibels to hertz.
fn has_like_outputs(result: &StudyResult) -> bool {
    let names = Vec::from_iter(result.outputs.iter().map(|output| &*output.name));
    names.len() > FEW_OUTPUTS && axis::numbered(&names).is_some()
}

pub(crate) fn is_shown(result: &StudyResult, test: &TestResult) -> bool {
    test.p_adjusted < 1.0 - result.level
}

/// The most that a `contribution` test could have shown, rounded down.
pub(crate) fn shown_share(test: &TestResult) -> Option<String> {
    let share = test.shown_share.map(|share| (share * 1e3).floor() / 10.0);
    let share = share.filter(|&share| finite(share) > 0.0)?;
    Some(format!("A share of up to {}% could be shown.", digits::fixed(share, 1)))
}

/// The items from the largest `size` down; those without one come last, and ties keep their order.
pub(crate) fn ranked<T>(items: impl IntoIterator<Item = T>, size: impl Fn(&T) -> f64) -> Vec<T> {
    let size = |item: &T| finite(size(item)).max(f64::NEG_INFINITY);
    let mut items = Vec::from_iter(items);
    items.sort_by(|a, b| size(b).total_cmp(&size(a)));
    items
}

pub(crate) fn by_set(entries: &[Entry]) -> HashMap<&[String], Interval> {
    entries.iter().map(|entry| (&entry.inputs[..], entry.value)).collect()
}

/// Whether any value of the result has an interval. Exact ones have none, nor do those whose error
/// is unknown.
pub(crate) fn has_intervals(result: &StudyResult) -> bool {
    result.outputs.iter().any(|output| {
        let listed = output.lists.iter().flat_map(|(_, list)| list).map(|entry| entry.value);
        let mut values = [output.mean, output.variance].into_iter().chain(listed);
        values.any(|value| finite(value.low) < finite(value.high))
    })
}

/// "simultaneous 95% intervals".
pub(crate) fn intervals(result: &StudyResult) -> Option<String> {
    let jointly = if result.simultaneous { "simultaneous " } else { "" };
    has_intervals(result).then(|| format!("{jointly}{} intervals", digits::level(result)))
}

/// XML forbids most control characters, even escaped.
pub(crate) fn printable(markup: &str) -> String {
    let is_forbidden = |c: char| match c {
        '\n' | '\t' => false,
        _ => c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
    };
    markup.replace(is_forbidden, "\u{fffd}")
}
