//! Upper bounds on the variance of a term, from indices that a design has already estimated.
//!
//! A Sobol term is at most the total index of each of its factors, and at most the superset
//! importance of each of its subsets. A design estimates those to within a few per cent of their
//! own size, however small they are. A fitted term that is far above its bound must therefore be
//! noise, and is refused. In particular, a factor with no effect gets no term.

use gsa_core::{Design, Form, Index, Sets};

use crate::units::Units;

/// A term may exceed its bound by this factor, since the bound is only an estimate.
const SAFETY_FACTOR: f64 = 4.0;

/// The most variance that a term may have, for every set of factors.
#[derive(Clone, Debug)]
pub(crate) struct VarianceBounds {
    totals: Vec<f64>,
    /// For each factor, its total less its first-order index. This bounds its interaction terms.
    joint: Option<Vec<f64>>,
    pairs: Option<(Sets, Vec<f64>)>,
    supersets: Option<(Sets, Vec<f64>)>,
    /// The variance that rounding alone gives the outputs. Anything up to it counts as 0.
    pub(super) rounding: f64,
}

impl VarianceBounds {
    /// From each factor's total index alone.
    pub(crate) fn of_totals(totals: Vec<f64>, rounding: f64) -> Self {
        Self { totals, joint: None, pairs: None, supersets: None, rounding }
    }

    /// Adds the bounds that a `design` gives for sets of factors, from the centred `means` of its
    /// statistics. Only sums of squares serve, since other estimates of a small index are mostly
    /// noise.
    pub(crate) fn with_sets(self, design: &dyn Design, means: &[f64]) -> Self {
        let squares = |index| {
            let (sets, form) = design.gives(index)?;
            (form == Form::Squares).then(|| (sets, design.indices(index, means)))
        };
        // If the first-order estimate is made of squares too, total less first order is a sum of
        // squares.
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

    /// The bound for a term in these `factors`, which must be in rising order.
    pub(super) fn of(&self, factors: &[usize]) -> f64 {
        let listed = |list: &Option<(Sets, Vec<f64>)>, set: &[usize]| {
            list.as_ref().and_then(|(sets, values)| Some(values[sets.position(set)?]))
        };
        let pairs = factors.iter().enumerate().flat_map(|(place, &j)| {
            factors[..place].iter().filter_map(move |&i| listed(&self.pairs, &[i, j]))
        });
        let of_each = self.joint.as_ref().filter(|_| factors.len() > 1).unwrap_or(&self.totals);
        let limits = factors.iter().map(|&j| of_each[j]).chain(pairs);
        let least = limits.chain(listed(&self.supersets, factors)).fold(f64::INFINITY, f64::min);
        if least > self.rounding { SAFETY_FACTOR * least } else { 0.0 }
    }
}

impl Units {
    /// The variance, in these units, that rounding alone gives outputs of this `magnitude`.
    pub(crate) fn rounding_variance(self, magnitude: f64) -> f64 {
        (4.0 * f64::EPSILON * magnitude * self.scale).powi(2)
    }
}
