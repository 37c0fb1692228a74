use gsa_core::{Decomposition, Design, Form, Index, Mixtures, Row, Runs, Sets};

use super::{add_pair_products, check_factors, listed, pair_count, pooled, radial};
use crate::Error;

/// Saltelli's (2002) design, in SALib's order: the 2d + 2 runs ∅, each {j}, each D∖{j}, and D.
///
/// Choose it for second-order indices at a cost that is linear in d, or for small first-order
/// indices, which it estimates more precisely than [`Radial`](super::Radial) does.
///
/// A row changes each factor j twice: δj = y\[{j}\] − y\[∅\] with the others at X, and
/// εj = y\[D\] − y\[D∖{j}\] with the others at X′. It estimates:
///
/// | Index | By |
/// |---|---|
/// | first order | ½δj·εj |
/// | total | ¼(δj² + εj²) |
/// | second order | −½(δi·εj + εi·δj) |
/// | total interaction | ½(δi·δj + εi·εj) |
///
/// With up to three factors, prefer [`Full`](super::Full): it gets every index from the same points.
///
/// # Reference
///
/// The runs are those of Saltelli (2002), *Making best use of model evaluations to compute
/// sensitivity indices*, <https://doi.org/10.1016/S0010-4655(02)00280-1>.
#[derive(Clone, Debug)]
pub struct Saltelli {
    factors: usize,
    mixtures: Mixtures,
}

impl Saltelli {
    /// The design for so many `factors`. Past 500 it gives no indices of pairs.
    ///
    /// # Errors
    ///
    /// If there are none, or more than 10,000.
    pub fn new(factors: usize) -> Result<Self, Error> {
        check_factors(factors)?;
        let mut mixtures = radial::star(factors);
        (0..factors).for_each(|factor| mixtures.push(1, [factor], 0));
        mixtures.push(1, [], 0);
        Ok(Self { factors, mixtures })
    }
}

// After the pooled statistics: totals, first order, second order, total interaction.
impl Design for Saltelli {
    fn name(&self) -> &str {
        "saltelli"
    }

    fn factor_count(&self) -> usize {
        self.factors
    }

    fn runs_per_row(&self) -> usize {
        self.mixtures.run_count()
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        Runs::Mixtures(&self.mixtures)
    }

    fn statistic_count(&self) -> usize {
        pooled::LEN + 2 * (self.factors + pair_count(self.factors))
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let d = self.factors;
        let (first, last) = (outputs[0], outputs[2 * d + 1]);
        let sums = pooled::add(sums, &[first, last]);
        let (deltas, epsilons) = outputs[1..=2 * d].split_at_mut(d);
        for (j, (delta, epsilon)) in deltas.iter_mut().zip(epsilons.iter_mut()).enumerate() {
            (*delta, *epsilon) = (*delta - first, last - *epsilon);
            sums[j] += 0.25 * (*delta * *delta + *epsilon * *epsilon);
            sums[d + j] += 0.5 * *delta * *epsilon;
        }
        let (second_order, interaction) = sums[2 * d..].split_at_mut(pair_count(d));
        add_pair_products(second_order, -0.5, deltas, epsilons);
        add_pair_products(second_order, -0.5, epsilons, deltas);
        add_pair_products(interaction, 0.5, deltas, deltas);
        add_pair_products(interaction, 0.5, epsilons, epsilons);
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        let of = |index| listed(self, known, index);
        let interactions = of(Index::TotalInteraction);
        Some(pooled::expected(known, &[&of(Index::Total), &of(Index::Sobol), &interactions]))
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre(means, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let (d, has_pairs) = (self.factors, pair_count(self.factors) > 0);
        match index {
            Index::Sobol if has_pairs => Some((Sets::SinglesAndPairs(d), Form::Products)),
            Index::TotalInteraction if has_pairs => Some((Sets::Pairs(d), Form::Products)),
            Index::FirstOrder | Index::Sobol => Some((Sets::Singles(d), Form::SignedSquares)),
            Index::Total => Some((Sets::Singles(d), Form::Squares)),
            _ => None,
        }
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let (d, pairs, means) = (self.factors, pair_count(self.factors), &means[pooled::LEN..]);
        match index {
            Index::Total => means[..d].to_vec(),
            Index::FirstOrder => means[d..2 * d].to_vec(),
            Index::Sobol => means[d..2 * d + pairs].to_vec(),
            _ => means[2 * d + pairs..].to_vec(),
        }
    }
}
