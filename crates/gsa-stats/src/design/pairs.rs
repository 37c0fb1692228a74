use gsa_core::{Decomposition, Design, Form, Index, Mixtures, Row, Runs, Sets};

use super::{MAX_PAIR_FACTORS, check_factors, listed, pair_count, pairs, pooled, radial};
use crate::Error;

/// The design for screening interactions: the d(d + 1)/2 + 2 runs ∅, each {j}, each {i, j}, and D.
///
/// Choose it to find which pairs interact when [`Full`](super::Full) costs too much. With the
/// second difference δij = y\[{i, j}\] − y\[{i}\] − y\[{j}\] + y\[∅\] and y centred, a row
/// estimates:
///
/// | Index | By |
/// |---|---|
/// | total interaction | ¼δij², Liu & Owen's (2006) estimator |
/// | second order | y\[D\]·δij |
/// | first order, total | as in [`Radial`](super::Radial) |
///
/// If two factors never interact, δij is 0 in every row, and both their indices are exactly 0.
///
/// # Reference
///
/// Fruth, Roustant & Kuhnt (2014), *Total interaction index: a variance-based sensitivity index for
/// second-order interaction screening*, <https://doi.org/10.1016/j.jspi.2013.11.007>, compare this
/// estimator with the others.
#[derive(Clone, Debug)]
pub struct Pairs {
    factors: usize,
    mixtures: Mixtures,
}

impl Pairs {
    /// The design for so many `factors`.
    ///
    /// # Errors
    ///
    /// If there are none, or more than 500.
    pub fn new(factors: usize) -> Result<Self, Error> {
        check_factors(factors)?;
        let (what, way_out) =
            ("the number of inputs or groups in `pairs`", "group some, or use `radial`");
        Error::check_limit(what, MAX_PAIR_FACTORS, factors, way_out)?;
        let mut mixtures = radial::star(factors);
        pairs(factors).for_each(|(i, j)| mixtures.push(0, [i, j], 1));
        mixtures.push(1, [], 0);
        Ok(Self { factors, mixtures })
    }

    /// The number of singles and pairs.
    fn set_count(&self) -> usize {
        self.factors + pair_count(self.factors)
    }
}

// After the pooled statistics come y[D]·δ for each single and pair, then δ, then the squares.
impl Design for Pairs {
    fn name(&self) -> &str {
        "pairs"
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
        pooled::LEN + 3 * self.set_count()
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let (d, sets) = (self.factors, self.set_count());
        let (first, last) = (outputs[0], outputs[sets + 1]);
        let sums = pooled::add(sums, &[first, last]);
        let deltas = &mut outputs[1..=sets];
        deltas.iter_mut().for_each(|delta| *delta -= first);
        for (pair, (i, j)) in pairs(d).enumerate() {
            deltas[d + pair] -= deltas[i] + deltas[j];
        }
        for (set, delta) in deltas.iter().enumerate() {
            sums[set] += last * delta;
            sums[sets + set] += delta;
            sums[2 * sets + set] += if set < d { 0.5 } else { 0.25 } * delta * delta;
        }
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        let of = |index| listed(self, known, index);
        let squares = [of(Index::Total), of(Index::TotalInteraction)].concat();
        Some(pooled::expected(known, &[&of(Index::Sobol), &vec![0.0; self.set_count()], &squares]))
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        pooled::centre_products(pooled::centre(means, mean), self.set_count(), mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        pooled::variance(means)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let d = self.factors;
        match index {
            Index::FirstOrder => Some((Sets::Singles(d), Form::Products)),
            Index::Sobol => Some((Sets::SinglesAndPairs(d), Form::Products)),
            Index::Total => Some((Sets::Singles(d), Form::Squares)),
            Index::TotalInteraction => Some((Sets::Pairs(d), Form::Squares)),
            _ => None,
        }
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let (d, sets, means) = (self.factors, self.set_count(), &means[pooled::LEN..]);
        match index {
            Index::FirstOrder => means[..d].to_vec(),
            Index::Sobol => means[..sets].to_vec(),
            Index::Total => means[2 * sets..][..d].to_vec(),
            _ => means[2 * sets + d..].to_vec(),
        }
    }
}
