use fearless_simd::{Level, dispatch};
use gsa_core::{
    Decomposition, Design, Form, Index, Mixtures, Operator, Row, Runs, SetFunction, Sets,
    SobolToShapley, Subset,
};

use super::{Estimator, check_factors, pairs};
use crate::Error;

/// All 2^d mixtures of X and X′, which give every index of every set.
///
/// A row costs 2^d runs, and d·2^d additions. Choose it when you can afford that and want
/// interactions above the second order, or all kinds of index from the same runs.
///
/// # Estimators
///
/// [`Estimator::Jansen`] estimates the total index of every set A by τ(A) = ½(y\[∅\] − y\[A\])².
/// All other indices are linear in τ, and follow by the fast Möbius transform.
///
/// [`Estimator::Symmetric`] averages that over every two runs that differ exactly in A. One
/// Walsh–Hadamard transform does so for all sets at once, since each index is a sum over the row's
/// power spectrum P:
///
/// ```text
/// P[S] = (2^−d Σ_B (−1)^|S∩B| y[B])²
///
/// total of a set   τ(A) = 2 Σ P[S]                          over S with |S∩A| odd
/// superset         Υ(A) = 2^|A| Σ P[S]                      over S ⊇ A
/// Sobol term       σ(A) = 2^|A| Σ (−1)^(|S|−|A|) P[S]       over S ⊇ A
/// Shapley effect   θ(j) = 2 Σ P[S]/|S|                      over S ∋ j with |S| odd
/// ```
///
/// So in every sample first order ≤ total, 0 ≤ Shapley ≤ total, the Shapley effects sum to the
/// variance, no superset importance is negative, and factors that never interact get exactly 0.
///
/// # Reference
///
/// The design and its Jansen estimator are those of Mazo & Tournier, *An inference method for
/// global sensitivity analysis*.
#[derive(Clone, Debug)]
pub struct Full {
    factors: usize,
    estimator: Estimator,
    /// Set by [`Self::in_order_of`]: the set that each run takes from X′, and the same as mixtures.
    /// Otherwise run r takes the factors whose bits are set in r.
    order: Option<(Vec<Subset>, Mixtures)>,
}

impl Full {
    /// The most factors: a row of 2^24 runs.
    pub const MAX_FACTORS: usize = 24;

    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there are none, or more than [`Self::MAX_FACTORS`].
    pub fn new(factors: usize, estimator: Estimator) -> Result<Self, Error> {
        check_factors(factors)?;
        let way_out = "group some, or use `screen`, `pairs`, `radial` or `permutation`";
        Error::check_limit(
            "the number of inputs or groups in `full`",
            Self::MAX_FACTORS,
            factors,
            way_out,
        )?;
        Ok(Self { factors, estimator, order: None })
    }

    /// The same design with its runs in the order of `other`. `None` unless the runs of `other`
    /// include all 2^d mixtures.
    ///
    /// With two or three factors, the cheaper designs happen to make all the mixtures. This runs
    /// each of their distinct points once, in their order, and gets every index from them.
    pub fn in_order_of(self, other: &dyn Design) -> Option<Self> {
        let runs = other.runs(Row { seed: 0, number: 0 });
        let is_candidate = matches!(runs, Runs::Mixtures(_)) && runs.draw_count() == 2;
        let count = other.runs_per_row();
        if !is_candidate || other.factor_count() != self.factors || count < 1 << self.factors {
            return None;
        }
        let (mut corners, mut bits) = (vec![0; count], vec![0.0; count]);
        for factor in 0..self.factors {
            runs.fill(factor, &[0.0, 1.0], 0..count, &mut bits);
            corners
                .iter_mut()
                .zip(&bits)
                .for_each(|(corner, &bit)| *corner |= (bit as usize) << factor);
        }
        let mut seen = vec![false; 1 << self.factors];
        corners.retain(|&corner| !std::mem::replace(&mut seen[corner], true));
        let corners: Vec<_> = corners.into_iter().map(Subset::from_bits).collect();
        let mut mixtures = Mixtures::new(self.factors);
        corners.iter().for_each(|corner| mixtures.push(0, corner.members(), 1));
        (corners.len() == seen.len()).then_some(Self { order: Some((corners, mixtures)), ..self })
    }

    /// The statistics as a set function: the power spectrum P, or for Jansen's estimator the totals
    /// τ. Both are 0 at ∅, so `means` uses that place for the output's mean.
    fn statistics(means: &[f64]) -> SetFunction {
        let mut values = means.to_vec();
        values[0] = 0.0;
        SetFunction::new(values).expect("the full design has 2^d statistics")
    }

    // Sobol terms and superset importances come straight from P. Computed by way of τ, the small
    // ones would be differences of large numbers, and lose their digits.
    fn sobol(&self, means: &[f64]) -> SetFunction {
        match self.estimator {
            Estimator::Symmetric => {
                Self::statistics(means).superset_mobius().map(times_subset_count)
            }
            Estimator::Jansen => Self::statistics(means).dual().mobius(),
        }
    }

    fn superset(&self, means: &[f64]) -> SetFunction {
        match self.estimator {
            Estimator::Symmetric => Self::statistics(means).superset_zeta().map(times_subset_count),
            Estimator::Jansen => self.dual(means).map(negate_if_even),
        }
    }

    /// The dual decomposition M*τ, which is Υ(A) with the sign of (−1)^(|A|−1).
    fn dual(&self, means: &[f64]) -> SetFunction {
        match self.estimator {
            Estimator::Symmetric => self.superset(means).map(negate_if_even),
            Estimator::Jansen => Self::statistics(means).mobius(),
        }
    }

    fn set_total(&self, means: &[f64]) -> SetFunction {
        match self.estimator {
            Estimator::Symmetric => self.dual(means).zeta(),
            Estimator::Jansen => Self::statistics(means),
        }
    }

    fn shapley(&self, means: &[f64]) -> Vec<f64> {
        let terms = match self.estimator {
            Estimator::Symmetric => Self::statistics(means).map(twice_if_odd),
            Estimator::Jansen => self.sobol(means),
        };
        let shared = SobolToShapley::new(self.factors).and_then(|n| n.times(terms.values()));
        shared.expect("N* has one column for each statistic")
    }
}

#[inline(always)]
fn add_squares(sums: &mut [f64], weight: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += weight * value * value;
    }
}

fn times_subset_count(set: Subset, value: f64) -> f64 {
    if set.is_empty() { 0.0 } else { value * f64::from(1u32 << set.len()) }
}

fn negate_if_even(set: Subset, value: f64) -> f64 {
    if set.len() % 2 == 1 { value } else { -value }
}

fn twice_if_odd(set: Subset, power: f64) -> f64 {
    (set.len() % 2 * 2) as f64 * power
}

impl Design for Full {
    fn name(&self) -> &str {
        "full"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        1 << self.factors
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        self.order.as_ref().map_or(Runs::Cube, |(_, mixtures)| Runs::Mixtures(mixtures))
    }

    fn allows_dependence(&self) -> bool {
        self.estimator == Estimator::Jansen
    }

    fn statistic_count(&self) -> usize {
        1 << self.factors
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        if let Some((corners, _)) = &self.order {
            corners.iter().zip(outputs.to_vec()).for_each(|(corner, y)| outputs[corner.bits()] = y);
        }
        let weight = (outputs.len() as f64).recip();
        match self.estimator {
            Estimator::Symmetric => {
                mobius_kernel::walsh_hadamard(outputs).expect("a row has 2^d runs");
                sums[0] += outputs[0] * weight;
                let weight = weight * weight;
                dispatch!(Level::new(), _ => add_squares(&mut sums[1..], weight, &outputs[1..]));
            }
            Estimator::Jansen => {
                let first = outputs[0];
                sums[0] += outputs.iter().sum::<f64>() * weight;
                let terms = sums[1..].iter_mut().zip(&outputs[1..]);
                terms.for_each(|(sum, y)| *sum += 0.5 * (y - first) * (y - first));
            }
        }
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        let mut terms = vec![0.0; self.statistic_count()];
        for (set, term) in known.terms() {
            *terms.get_mut(Subset::of(set)?.bits())? = term;
        }
        let terms = SetFunction::new(terms).ok()?;
        let statistics = match self.estimator {
            // A term spreads its power evenly over the subsets of its set.
            Estimator::Symmetric => {
                terms.map(|set, term| term / f64::from(1u32 << set.len())).superset_zeta()
            }
            Estimator::Jansen => terms.zeta().dual(),
        };
        let mut means = statistics.into_values();
        means[0] = known.mean();
        Some(means)
    }

    fn variance(&self, means: &[f64]) -> f64 {
        let odd_power = |(bits, &power)| twice_if_odd(Subset::from_bits(bits), power);
        match self.estimator {
            Estimator::Symmetric => means.iter().enumerate().skip(1).map(odd_power).sum(),
            Estimator::Jansen => means[means.len() - 1],
        }
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let d = self.factors;
        let (sets, symmetric_form) = match index {
            Index::FirstOrder => (Sets::Singles(d), Form::SignedSquares),
            Index::Total | Index::Shapley => (Sets::Singles(d), Form::Squares),
            Index::TotalInteraction => (Sets::Pairs(d), Form::Squares),
            Index::VarianceByOrder => (Sets::Orders(d), Form::SignedSquares),
            Index::Superset | Index::SetTotal => (Sets::All(d), Form::Squares),
            Index::Sobol | Index::Closed | Index::Dual => (Sets::All(d), Form::SignedSquares),
            _ => return None,
        };
        let is_direct = matches!(index, Index::Total | Index::SetTotal);
        let is_from_squares = self.estimator == Estimator::Symmetric || is_direct;
        Some((sets, if is_from_squares { symmetric_form } else { Form::Products }))
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let d = self.factors;
        let singles = |f: SetFunction| (0..d).map(|j| f.values()[1 << j]).collect();
        let all = |f: SetFunction| {
            let mut values = f.into_values();
            values.remove(0);
            values
        };
        match index {
            Index::FirstOrder => singles(self.sobol(means)),
            Index::Total => singles(self.superset(means)),
            Index::Shapley => self.shapley(means),
            Index::TotalInteraction => {
                let superset = self.superset(means);
                pairs(d).map(|(i, j)| superset.values()[1 << i | 1 << j]).collect()
            }
            Index::VarianceByOrder => {
                let mut orders = vec![0.0; d];
                for (bits, term) in self.sobol(means).values().iter().enumerate().skip(1) {
                    orders[bits.count_ones() as usize - 1] += term;
                }
                orders
            }
            Index::Closed => all(self.sobol(means).zeta()),
            Index::SetTotal => all(self.set_total(means)),
            Index::Superset => all(self.superset(means)),
            Index::Dual => all(self.dual(means)),
            _ => all(self.sobol(means)),
        }
    }
}
