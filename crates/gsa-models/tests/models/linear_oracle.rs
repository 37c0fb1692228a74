//! Linear Gaussian models with known loadings, and their indices from the definitions.

use gsa_models::linear::LinearGaussian;
use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use crate::support::{assert_near, members, rng};

/// Y = βᵀX with X = A·Z for independent standard normal Z.
pub(crate) struct Case {
    pub(crate) coefficients: DVector<f64>,
    pub(crate) loadings: DMatrix<f64>,
}

impl Case {
    /// Any `rank` of the inputs determine the rest.
    pub(crate) fn dense(inputs: usize, rank: usize, seed: u64) -> Self {
        let mut rng = rng(seed);
        let coefficients = DVector::from_fn(inputs, |_, _| rng.random_range(-1.0..1.0));
        let loadings = DMatrix::from_fn(inputs, rank, |_, _| rng.random_range(-1.0..1.0));
        Self { coefficients, loadings }
    }

    /// Loadings of −1, 0 and 1: full of constants, copies, sums and independent groups.
    pub(crate) fn sparse(inputs: usize, rank: usize, seed: u64) -> Self {
        let mut case = Self::dense(inputs, rank, seed);
        case.loadings.apply(|x| *x = (*x * 1.5).trunc());
        case.loadings[(0, 0)] = 1.0;
        case
    }

    /// The coefficients and covariance when each input is measured in its own unit.
    pub(crate) fn in_units(&self, unit: impl Fn(usize) -> f64) -> (Vec<f64>, Vec<f64>) {
        let loadings = self.loadings.map_with_location(|i, _, x| x * unit(i));
        let coefficients = self.coefficients.iter().enumerate().map(|(i, c)| c / unit(i));
        (coefficients.collect(), (&loadings * loadings.transpose()).as_slice().to_vec())
    }

    pub(crate) fn model(&self) -> LinearGaussian {
        let (coefficients, covariance) = self.in_units(|_| 1.0);
        LinearGaussian::new(&coefficients, &covariance).unwrap()
    }

    /// What is left of Y outside the span of the inputs given. It never sees the covariance.
    pub(crate) fn variance_given(&self, given: &[usize]) -> f64 {
        let y = self.loadings.tr_mul(&self.coefficients);
        if given.is_empty() {
            return y.norm_squared();
        }
        let qr = self.loadings.select_rows(given).transpose().col_piv_qr();
        let r = qr.r();
        let rank = (0..r.nrows()).take_while(|&k| r[(k, k)].abs() > 1e-11).count();
        let basis = qr.q().columns(0, rank).into_owned();
        (&y - &basis * basis.tr_mul(&y)).norm_squared()
    }

    /// The share of the variance that each subset leaves.
    pub(crate) fn shares_left(&self) -> Vec<f64> {
        let (subsets, whole) = (0..1 << self.coefficients.len(), self.variance_given(&[]));
        subsets.map(|set| self.variance_given(&members(set)) / whole).collect()
    }

    /// Checks every index of `model`, which should be this case in some units.
    #[track_caller]
    pub(crate) fn check(&self, model: &LinearGaussian) {
        let (left, variance) = (self.shares_left(), self.variance_given(&[]));
        let (inputs, all) = (0..self.coefficients.len(), left.len() - 1);
        let table = model.conditional_variances().unwrap().map(|_, v| v / variance);
        assert_near(table.values(), &left, 1e-9);
        assert_near(&[model.variance() / variance], &[1.0], 1e-9);
        assert_near(&model.shapley(), &shapley(&left), 1e-9);
        let first_order: Vec<_> = inputs.clone().map(|j| 1.0 - left[1 << j]).collect();
        assert_near(&model.first_order(), &first_order, 1e-9);
        assert_near(&model.total(), &inputs.map(|j| left[all ^ 1 << j]).collect::<Vec<_>>(), 1e-9);

        for group in model.groups() {
            let (terms, own) = (group.sobol().unwrap(), group.conditional_variances().unwrap());
            for (bits, &term) in terms.values().iter().enumerate() {
                let given: Vec<usize> = members(bits).iter().map(|&k| group.inputs()[k]).collect();
                let set: usize = given.iter().map(|input| 1 << input).sum();
                let others = 1.0 - group.share();
                let found = model.conditional_variance(&given).unwrap() / variance;
                assert_near(
                    &[found, own.values()[bits] / variance + others],
                    &[left[set]; 2],
                    1e-9,
                );
                assert_near(&[term], &[sobol(&left, set)], 1e-9);
            }
        }
    }
}

/// Equation 1 of Broto et al.
pub(crate) fn sobol(left: &[f64], set: usize) -> f64 {
    let sign = |part: usize| (-1f64).powi((set ^ part).count_ones() as i32);
    (0..=set).filter(|part| part & !set == 0).map(|part| sign(part) * (1.0 - left[part])).sum()
}

/// Equation 9 of Broto et al.
pub(crate) fn shapley(left: &[f64]) -> Vec<f64> {
    let p = left.len().ilog2();
    let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
    let weight = |k: u32| factorial(k) * factorial(p - 1 - k) / factorial(p);
    let effect = |j: u32| {
        let without = (0..left.len()).filter(|set| set >> j & 1 == 0);
        without.map(|set| weight(set.count_ones()) * (left[set] - left[set | 1 << j])).sum()
    };
    (0..p).map(effect).collect()
}
