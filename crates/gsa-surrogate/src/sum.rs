//! Every index is a weighted sum of Sobol terms.

/// A weighted sum of the variances of Sobol terms. Sets are factors in rising order.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sum {
    /// The term of exactly this set.
    Term(Vec<usize>),
    /// The terms of its subsets.
    Closed(Vec<usize>),
    /// The terms of its supersets.
    Superset(Vec<usize>),
    /// The terms that hold this factor, each over its size.
    Shapley(usize),
    /// The terms of this size.
    Order(usize),
}

impl Sum {
    /// All terms.
    pub(crate) const VARIANCE: Self = Self::Superset(Vec::new());

    /// The weight of the Sobol term of a `set` that is not empty.
    pub(crate) fn weight(&self, set: &[usize]) -> f64 {
        let is_within = |part: &[usize], whole: &[usize]| part.iter().all(|j| whole.contains(j));
        match self {
            Self::Term(own) => f64::from(set == own),
            Self::Closed(own) => f64::from(is_within(set, own)),
            Self::Superset(own) => f64::from(is_within(own, set)),
            Self::Shapley(factor) => f64::from(set.contains(factor)) / set.len() as f64,
            Self::Order(order) => f64::from(set.len() == *order),
        }
    }

    /// The factors that it names.
    pub(crate) fn factors(&self) -> &[usize] {
        match self {
            Self::Term(set) | Self::Closed(set) | Self::Superset(set) => set,
            Self::Shapley(factor) => std::slice::from_ref(factor),
            Self::Order(_) => &[],
        }
    }

    /// The same sum for a function of the `active` factors alone, which are numbered by their
    /// places in that rising list. `None` if it is then 0.
    pub(crate) fn among(&self, active: &[usize]) -> Option<Self> {
        let place = |factor: &usize| active.binary_search(factor).ok();
        Some(match self {
            Self::Term(set) => Self::Term(set.iter().map(place).collect::<Option<_>>()?),
            Self::Closed(set) => Self::Closed(set.iter().filter_map(place).collect()),
            Self::Superset(set) => Self::Superset(set.iter().map(place).collect::<Option<_>>()?),
            Self::Shapley(factor) => Self::Shapley(place(factor)?),
            Self::Order(order) => Self::Order((*order <= active.len()).then_some(*order)?),
        })
    }
}
