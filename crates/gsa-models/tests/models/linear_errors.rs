//! What `linear` refuses, and how it says so.

use gsa_core::SetFunction;
use gsa_models::linear::LinearError::{self, *};
use gsa_models::linear::{BlockAdditive, ConditionalVariances, LinearGaussian};
use nalgebra::DMatrix;

use crate::linear_oracle::Case;
use crate::support::assert_near;

fn refusal(coefficients: &[f64], covariance: &[f64]) -> LinearError {
    LinearGaussian::new(coefficients, covariance).unwrap_err()
}

fn reported_eigenvalue(covariance: &[f64]) -> f64 {
    match refusal(&vec![1.0; covariance.len().isqrt()], covariance) {
        Indefinite { smallest_eigenvalue } => smallest_eigenvalue,
        other => panic!("{other}"),
    }
}

#[test]
fn an_indefinite_matrix_is_refused_with_its_smallest_eigenvalue() {
    let matrices: [&[f64]; 5] = [
        &[1.0, 2.0, 2.0, 1.0],
        &[1.0, 0.9, -0.9, 0.9, 1.0, 0.9, -0.9, 0.9, 1.0],
        &[0.0, 0.1, 0.1, 5.0],
        &[-1.0, 0.0, 0.0, -3.0],
        &[1.0, 1.000001, 1.000001, 1.0],
    ];
    for matrix in matrices {
        let size = matrix.len().isqrt();
        let expected = DMatrix::from_row_slice(size, size, matrix).symmetric_eigenvalues().min();
        assert_near(&[reported_eigenvalue(matrix) / expected], &[1.0], 1e-3);
    }
    // A correlation of 2 hides behind scales: the eigenvalue is the determinant over the trace.
    assert_near(&[reported_eigenvalue(&[1e40, 2.0, 2.0, 1e-40]) / -3e-40], &[1.0], 1e-6);
    assert!(refusal(&[1.0, 1.0], matrices[0]).to_string().contains("eigenvalue is -1.000e0"));
}

#[test]
fn an_unsymmetric_matrix_is_refused_with_the_pair() {
    for (upper, lower) in [(0.5, 0.4), (0.0, 0.5), (0.5, 0.0)] {
        let error = refusal(&[1.0; 3], &[1.0, 0.0, upper, 0.0, 1.0, 0.0, lower, 0.0, 1.0]);
        assert_eq!(error, Unsymmetric { row: 0, column: 2, upper, lower });
        assert!(error.to_string().contains("row 1, column 3"));
    }
    assert!(matches!(refusal(&[1.0; 2], &[1e-30, 5e-31, 4e-31, 1e-30]), Unsymmetric { .. }));
    assert!(LinearGaussian::new(&[1.0; 2], &[1.0, 0.1 + 0.2, 0.3, 1.0]).is_ok());
}

#[test]
fn wrong_sizes_and_numbers_that_are_not_finite_are_refused() {
    assert_eq!(refusal(&[1.0; 3], &[1.0; 4]), SizeMismatch { coefficients: 3, entries: 4 });
    for bad in [f64::NAN, f64::INFINITY] {
        assert_eq!(refusal(&[1.0, bad], &[1.0; 4]), NonFiniteCoefficient { input: 1 });
        for entry in 0..4 {
            let mut covariance = [1.0, 0.0, 0.0, 1.0];
            covariance[entry] = bad;
            let expected = NonFiniteCovariance { row: entry / 2, column: entry % 2 };
            assert_eq!(refusal(&[1.0; 2], &covariance), expected);
        }
    }
}

#[test]
fn an_output_without_variance_is_refused() {
    assert_eq!(refusal(&[], &[]), NoVariance);
    assert_eq!(refusal(&[0.0, 0.0], &[1.0, 0.5, 0.5, 1.0]), NoVariance);
    assert_eq!(refusal(&[1.0, 1.0], &[0.0; 4]), NoVariance);
    assert_eq!(refusal(&[1.0, -1.0], &[1.0; 4]), NoVariance);
    // X3 = X1 + X2, up to the rounding of the entries.
    let covariance = [0.1, 0.0, 0.1, 0.0, 0.2, 0.2, 0.1, 0.2, 0.3];
    assert_eq!(refusal(&[1.0, 1.0, -1.0], &covariance), NoVariance);
}

#[test]
fn a_variance_that_does_not_fit_a_double_is_refused() {
    for (coefficient, variance) in [(1e200, 1.0), (1e300, 1e300), (1e-200, 1.0)] {
        assert_eq!(refusal(&[coefficient], &[variance]), VarianceOutOfRange);
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let (coefficients, covariance) = Case::dense(37, 37, 0).in_units(|_| 1.0);
    let expected = GroupTooLarge { first: 0, inputs: 37, limit: 36 };
    assert_eq!(refusal(&coefficients, &covariance), expected);

    let model = Case::dense(27, 27, 0).model();
    let too_many = |limit| Err(TooManyToList { inputs: 27, limit });
    assert_eq!(model.groups()[0].sobol(), too_many(20));
    assert_eq!(model.groups()[0].conditional_variances(), too_many(26));
    assert_eq!(model.conditional_variances(), too_many(26));
    assert_eq!(model.conditional_variance(&[27]), Err(UnknownInput { input: 27, count: 27 }));
}

#[test]
fn bad_tables_of_variances_are_refused() {
    let error = |table: [f64; 2]| {
        ConditionalVariances::new(SetFunction::new(table.into()).unwrap()).unwrap_err()
    };
    assert_eq!(error([0.0, 0.0]), NoVariance);
    assert_eq!(error([-1.0, 0.0]), InvalidVariance { position: 0, value: -1.0 });
    assert!(matches!(error([1.0, f64::NAN]), InvalidVariance { position: 1, .. }));
}

#[test]
fn bad_blocks_are_refused() {
    let sum = |second, variance| BlockAdditive::new([(vec![0, 1], 0.0), (vec![second], variance)]);
    assert_eq!(sum(1, 1.0).unwrap_err(), RepeatedInput { input: 1 });
    assert_eq!(sum(3, 1.0).unwrap_err(), UnknownInput { input: 3, count: 3 });
    assert_eq!(sum(2, -1.0).unwrap_err(), InvalidVariance { position: 1, value: -1.0 });
    assert_eq!(sum(2, 0.0).unwrap_err(), NoVariance);

    let sum = sum(2, 1.0).unwrap();
    assert_eq!(sum.per_input(&[vec![1.0], vec![1.0]]), Err(BlockMismatch { block: 0 }));
    assert_eq!(sum.per_input(&[vec![0.5, 0.5]]), Err(BlockMismatch { block: 1 }));
    assert_eq!(sum.sobol(&[], &[0]), Err(BlockMismatch { block: 0 }));
}
