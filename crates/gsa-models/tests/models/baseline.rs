//! The baselines, against the oracle and the fast algorithm.

use gsa_models::linear::{Baseline, LinearError};

use crate::linear_oracle::{Case, shapley};
use crate::support::assert_near;

fn baseline(case: &Case) -> Baseline {
    let (coefficients, covariance) = case.in_units(|i| 1e9f64.powi(i as i32 - 3));
    Baseline::new(&coefficients, &covariance).unwrap()
}

#[test]
fn one_solve_a_subset_agrees_with_the_walk() {
    for (seed, rank) in (0..).zip([7, 7, 7, 6, 5, 4, 3, 2, 1]) {
        for case in [Case::dense(7, rank, seed), Case::sparse(7, rank, seed)] {
            let model = case.model();
            let solved = baseline(&case).conditional_variances().unwrap();
            let walked = model.conditional_variances().unwrap();
            assert_near(solved.values(), walked.values(), 1e-9 * model.variance());
        }
    }
}

#[test]
fn all_permutations_give_the_shapley_effects() {
    for case in [Case::dense(1, 1, 0), Case::dense(5, 5, 1), Case::sparse(5, 3, 2)] {
        let found = baseline(&case).exact_permutations().unwrap();
        assert_near(&found, &shapley(&case.shares_left()), 1e-9);
    }
}

#[test]
fn random_permutations_estimate_them() {
    let case = Case::dense(5, 5, 3);
    let estimate = |count, seed| baseline(&case).random_permutations(count, seed).unwrap();
    // A gain lies in [0, 1], so the standard error is at most 0.5/√count.
    assert_near(&estimate(20_000, 0), &shapley(&case.shares_left()), 3.0 * 0.5 / 20_000f64.sqrt());
    assert_eq!(estimate(10, 1), estimate(10, 1));
    assert_ne!(estimate(10, 1), estimate(10, 2));
}

#[test]
fn hopeless_requests_are_refused() {
    let baseline = baseline(&Case::dense(11, 11, 0));
    let too_many = LinearError::TooManyToList { inputs: 11, limit: 10 };
    assert_eq!(baseline.exact_permutations(), Err(too_many));
    assert_eq!(baseline.random_permutations(0, 0), Err(LinearError::NoPermutation));
}
