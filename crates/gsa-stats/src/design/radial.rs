use gsa_core::{Decomposition, Design, Form, Index, Mixtures, Row, Runs, Sets};

use super::{add_pair_products, check_factors, listed, pair_count, pooled};
use crate::Error;

/// The cheapest design for first-order and total indices: the d + 2 runs ∅, each {j}, and D.
///
/// Choose it to rank many factors, or to find those that can be fixed. With δj = y\[{j}\] − y\[∅\]
/// and y centred, a row estimates:
///
/// | Index | By | From |
/// |---|---|---|
/// | first order | y\[D\]·δj | Saltelli et al. (2010) |
/// | total | ½δj² | Jansen (1999) |
/// | total interaction | δi·δj | the identity τ({i}) + τ({j}) − τ({i, j}) of Fruth et al. (2014) |
///
/// The interaction estimate is noisy even for a pair that does not interact. To find the pairs that
/// do, prefer [`Pairs`](super::Pairs).
///
/// # References
///
/// - Saltelli et al. (2010), *Variance based sensitivity analysis of model output. Design and
///   estimator for the total sensitivity index*, <https://doi.org/10.1016/j.cpc.2009.09.018>.
/// - Jansen (1999), *Analysis of variance designs for model output*,
///   <https://doi.org/10.1016/S0010-4655(98)00154-4>.
/// - Fruth, Roustant & Kuhnt (2014), *Total interaction index*,
///   <https://doi.org/10.1016/j.jspi.2013.11.007>.
#[derive(Clone, Debug)]
pub struct Radial {
    factors: usize,
    mixtures: Mixtures,
}

impl Radial {
    /// The design for so many `factors`. Past 500 it gives no total interaction indices.
    ///
    /// # Errors
    ///
    /// If there are none, or more than 10,000.
    pub fn new(factors: usize) -> Result<Self, Error> {
        check_factors(factors)?;
        let mut mixtures = star(factors);
        mixtures.push(1, [], 0);
        Ok(Self { factors, mixtures })
    }
}

/// The runs ∅ and each {j}.
pub(super) fn star(factors: usize) -> Mixtures {
    let mut mixtures = Mixtures::new(factors);
    mixtures.push(0, [], 1);
    (0..factors).for_each(|factor| mixtures.push(0, [factor], 1));
    mixtures
}

// The statistics: the pooled ones; d each of y[D]·δ, δ and ½δ²; then δi·δj for each pair. The mean
// of δ serves to centre y[D]·δ.
impl Design for Radial {
    fn name(&self) -> &str {
        "radial"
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
        pooled::LEN + 3 * self.factors + pair_count(self.factors)
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let d = self.factors;
        let (first, last) = (outputs[0], outputs[d + 1]);
        let sums = pooled::add(sums, &[first, last]);
        let deltas = &mut outputs[1..=d];
        for (j, delta) in deltas.iter_mut().enumerate() {
            *delta -= first;
            sums[j] += last * *delta;
            sums[d + j] += *delta;
            sums[2 * d + j] += 0.5 * *delta * *delta;
        }
        add_pair_products(&mut sums[3 * d..], 1.0, deltas, deltas);
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        let of = |index| listed(self, known, index);
        let (first_order, deltas) = (of(Index::FirstOrder), vec![0.0; self.factors]);
        let squares = [of(Index::Total), of(Index::TotalInteraction)].concat();
        Some(pooled::expected(known, &[&first_order, &deltas, &squares]))
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre_products(pooled::centre(means, mean), self.factors, mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let d = self.factors;
        match index {
            Index::FirstOrder | Index::Sobol => Some((Sets::Singles(d), Form::Products)),
            Index::Total => Some((Sets::Singles(d), Form::Squares)),
            Index::TotalInteraction if pair_count(d) > 0 => Some((Sets::Pairs(d), Form::Products)),
            _ => None,
        }
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let (d, means) = (self.factors, &means[pooled::LEN..]);
        match index {
            Index::Total => means[2 * d..3 * d].to_vec(),
            Index::TotalInteraction => means[3 * d..].to_vec(),
            _ => means[..d].to_vec(),
        }
    }
}
