//! How much variance the runs leave room for in each set of factors.
//!
//! A Sobol term is at most the total index of each of its factors, and the superset importance of
//! each of its subsets. A design estimates those from differences of runs, to a few per cent however
//! small they are. So they keep noise out of the terms of weak factors, and keep exact zeros exact.

use gsa_core::{Design, Form, Index, Sets};

/// How far a term may pass an estimated bound, which is itself unsure.
const LEEWAY: f64 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Ceilings {
    totals: Vec<f64>,
    /// For each factor, its total less its first-order index: the bound of its terms with others.
    joint: Option<Vec<f64>>,
    pairs: Option<(Sets, Vec<f64>)>,
    supersets: Option<(Sets, Vec<f64>)>,
    /// A variance up to this is the outputs' rounding.
    pub(super) rounding: f64,
}

impl Ceilings {
    /// From each factor's total index alone.
    pub(super) fn of_totals(totals: Vec<f64>, rounding: f64) -> Self {
        Self { totals, joint: None, pairs: None, supersets: None, rounding }
    }

    /// Adds the indices of larger sets that a `design` makes of squares, from its centred `means`.
    pub(super) fn with_sets(self, design: &dyn Design, means: &[f64]) -> Self {
        let squares = |index| {
            let (sets, form) = design.gives(index)?;
            (form == Form::Squares).then(|| (sets, design.indices(index, means)))
        };
        // Where first order is made of squares too, the difference is a sum of squares.
        let joint =
            matches!(design.gives(Index::FirstOrder), Some((_, Form::SignedSquares))).then(|| {
                let gap = |(total, alone): (&f64, f64)| total * (1.0 - 64.0 * f64::EPSILON) - alone;
                self.totals.iter().zip(design.indices(Index::FirstOrder, means)).map(gap).collect()
            });
        Self {
            joint,
            pairs: squares(Index::TotalInteraction),
            supersets: squares(Index::Superset),
            ..self
        }
    }

    /// The most variance of a term in these `factors`, in rising order.
    pub(super) fn of(&self, factors: &[usize]) -> f64 {
        let listed = |list: &Option<(Sets, Vec<f64>)>, set: &[usize]| {
            list.as_ref().and_then(|(sets, values)| Some(values[sets.position(set)?]))
        };
        let pairs = factors.iter().enumerate().flat_map(|(place, &j)| {
            factors[..place].iter().filter_map(move |&i| listed(&self.pairs, &[i, j]))
        });
        let of_each = self.joint.as_ref().filter(|_| factors.len() > 1).unwrap_or(&self.totals);
        let bounds = factors.iter().map(|&j| of_each[j]).chain(pairs);
        let least = bounds.chain(listed(&self.supersets, factors)).fold(f64::INFINITY, f64::min);
        if least > self.rounding { LEEWAY * least } else { 0.0 }
    }
}
