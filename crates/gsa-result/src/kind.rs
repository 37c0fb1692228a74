//! What each list is called, and which one ranks the inputs.

use crate::Index;

/// The lists with one entry for each factor, from the smallest index to the largest.
pub const PER_INPUT: [Index; 3] = [Index::FirstOrder, Index::Shapley, Index::Total];

/// Each index's title and phrase.
const INDICES: [(Index, &str, &str); Index::ALL.len()] = [
    (Index::FirstOrder, "First order", "first-order index"),
    (Index::Total, "Total", "total index"),
    (Index::Shapley, "Shapley", "Shapley effect"),
    (Index::Sobol, "Sobol term", "Sobol term"),
    (Index::TotalInteraction, "Total interaction", "total interaction index"),
    (Index::VarianceByOrder, "Sum of the terms", "variance by order"),
    (Index::Closed, "Closed", "closed index"),
    (Index::SetTotal, "Total", "total index"),
    (Index::Superset, "Superset", "superset importance"),
    (Index::Dual, "Dual", "dual term"),
];

/// What a list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind<'a> {
    /// Parts of the variance.
    Index(Index),
    /// Any other measure of sensitivity, by its name.
    Measure(&'a str),
}

impl<'a> Kind<'a> {
    /// Its name for programs, such as `first_order`: the list's key in JSON.
    pub fn name(self) -> &'a str {
        match self {
            Self::Index(index) => index.name(),
            Self::Measure(name) => name,
        }
    }

    /// Its name at the head of a column, such as "First order". An unknown measure goes by its name.
    pub fn title(self) -> &'a str {
        self.wording().map_or(self.name(), |(title, _)| title)
    }

    /// Its name in a sentence, such as "first-order index". An unknown measure goes by its name.
    pub fn phrase(self) -> &'a str {
        self.wording().map_or(self.name(), |(_, phrase)| phrase)
    }

    fn wording(self) -> Option<(&'static str, &'static str)> {
        let indices = INDICES.map(|(index, title, phrase)| (Kind::Index(index), title, phrase));
        let measures = crate::measures::WORDING
            .map(|(name, title, phrase)| (Kind::Measure(name), title, phrase));
        let mut all = indices.into_iter().chain(measures);
        all.find(|&(kind, ..)| self == kind).map(|(_, title, phrase)| (title, phrase))
    }
}

impl From<Index> for Kind<'_> {
    fn from(index: Index) -> Self {
        Self::Index(index)
    }
}

/// The per-input index by which factors are ranked, among those that are given.
///
/// It is the total index, except for dependent factors: their totals can be small although they
/// matter, so the Shapley effect comes first.
pub fn ranking_index(dependent: bool, is_given: impl Fn(Index) -> bool) -> Option<Index> {
    let best = if dependent { Index::Shapley } else { Index::Total };
    [best, Index::Total, Index::Shapley, Index::FirstOrder].into_iter().find(|&i| is_given(i))
}
