//! The kinds of sensitivity index, and the sets of factors that a list of them covers.

use crate::Subset;

/// A kind of variance-based index. D is the set of all factors and σ* are the Sobol terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Index {
    /// Var E(Y | Xj): what a factor explains alone.
    FirstOrder,
    /// E Var(Y | all factors but j): what it explains alone and with others.
    Total,
    /// Σ σ*(B)/|B| over B ∋ j: its fair part of the variance.
    Shapley,
    /// σ*(A): what exactly the factors of A explain together.
    Sobol,
    /// Σ σ*(B) over B ⊇ {i, j}.
    TotalInteraction,
    /// Σ σ*(B) over the sets B of one size.
    VarianceByOrder,
    /// τ*(A) = Var E(Y | the factors in A).
    Closed,
    /// τ(A) = E Var(Y | the factors outside A).
    SetTotal,
    /// Υ(A) = Σ σ*(B) over B ⊇ A.
    Superset,
    /// The Möbius inverse of τ: Mazo & Tournier's second decomposition of the variance.
    Dual,
}

impl Index {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::FirstOrder,
        Self::Total,
        Self::Shapley,
        Self::Sobol,
        Self::TotalInteraction,
        Self::VarianceByOrder,
        Self::Closed,
        Self::SetTotal,
        Self::Superset,
        Self::Dual,
    ];

    /// The name of its list in a result, such as `first_order`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::FirstOrder => "first_order",
            Self::Total => "total",
            Self::Shapley => "shapley",
            Self::Sobol => "sobol",
            Self::TotalInteraction => "total_interaction",
            Self::VarianceByOrder => "variance_by_order",
            Self::Closed => "closed",
            Self::SetTotal => "set_total",
            Self::Superset => "superset",
            Self::Dual => "dual",
        }
    }

    /// The kind with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|index| index.name() == name)
    }
}

/// What the entries of a list of indices stand for, and in which order. The number is the count d
/// of factors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sets {
    /// {0}, {1}, …
    Singles(usize),
    /// {0, 1}, {0, 2}, …, {1, 2}, …
    Pairs(usize),
    /// The singles, then the pairs.
    SinglesAndPairs(usize),
    /// Every set but the empty one, in the order of their bits.
    All(usize),
    /// Not sets but their sizes 1, …, d. The only "member" of an entry is that size.
    Orders(usize),
    /// One set, with its members in rising order.
    One(Vec<usize>),
}

/// How many pairs of `d` factors start with a factor below `first`.
fn pairs_before(d: usize, first: usize) -> usize {
    first * (2 * d - first - 1) / 2
}

impl Sets {
    /// The number of entries.
    pub fn len(&self) -> usize {
        match *self {
            Self::Singles(d) | Self::Orders(d) => d,
            Self::Pairs(d) => d * d.saturating_sub(1) / 2,
            Self::SinglesAndPairs(d) => d * (d + 1) / 2,
            Self::All(d) => 2usize.saturating_pow(d as u32) - 1,
            Self::One(_) => 1,
        }
    }

    /// Whether there is no entry, as with the pairs of one factor.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The members of each entry, in the list's order.
    pub fn iter(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..self.len()).map_while(|position| self.members(position))
    }

    /// The members, in rising order, of the entry at `position`.
    pub fn members(&self, position: usize) -> Option<Vec<usize>> {
        if position >= self.len() {
            return None;
        }
        Some(match *self {
            Self::Singles(_) => vec![position],
            Self::Orders(_) => vec![position + 1],
            Self::SinglesAndPairs(d) if position < d => vec![position],
            Self::SinglesAndPairs(d) => return Self::Pairs(d).members(position - d),
            Self::Pairs(d) => {
                // Counted from the end, the pairs with one first member form a triangle.
                let from_end = self.len() - 1 - position;
                let first = d - 1 - (8 * from_end + 1).isqrt().div_ceil(2);
                vec![first, first + 1 + position - pairs_before(d, first)]
            }
            Self::All(_) => Subset::from_bits(position + 1).members().collect(),
            Self::One(ref members) => members.clone(),
        })
    }

    /// Where the entry with these `members`, in rising order, stands.
    pub fn position(&self, members: &[usize]) -> Option<usize> {
        if !members.is_sorted_by(|a, b| a < b) {
            return None;
        }
        match (self, members) {
            (&(Self::Singles(d) | Self::SinglesAndPairs(d)), &[j]) if j < d => Some(j),
            (&Self::Orders(d), &[order]) if order <= d => order.checked_sub(1),
            (&Self::Pairs(d), &[i, j]) if j < d => Some(pairs_before(d, i) + j - i - 1),
            (&Self::SinglesAndPairs(d), _) => Some(d + Self::Pairs(d).position(members)?),
            (&Self::All(d), &[.., last]) if last < d => Some(Subset::of(members)?.bits() - 1),
            (Self::One(set), _) if set == members => Some(0),
            _ => None,
        }
    }
}
