use gsa_core::{ClosedToSobol, Operator, SetFunction, ShapeError, SobolToShapley, TotalToClosed};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn dense_l(d: usize) -> DMatrix<f64> {
    let all = (1 << d) - 1;
    DMatrix::from_fn(1 << d, 1 << d, |a, b| f64::from(b == all) - f64::from(b == all ^ a))
}

fn dense_m(d: usize) -> DMatrix<f64> {
    (0..d).fold(DMatrix::identity(1, 1), |power, _| {
        power.kronecker(&DMatrix::from_row_slice(2, 2, &[1.0, 0.0, -1.0, 1.0]))
    })
}

fn dense_n(d: usize) -> DMatrix<f64> {
    let share = |j, b: usize| if b >> j & 1 == 1 { 1.0 / f64::from(b.count_ones()) } else { 0.0 };
    DMatrix::from_fn(d, 1 << d, share)
}

fn assert_close(ours: &[f64], dense: &[f64]) {
    assert_eq!(ours.len(), dense.len());
    assert!(ours.iter().zip(dense).all(|(a, b)| (a - b).abs() < 1e-10), "{ours:?} ≠ {dense:?}");
}

fn assert_acts_as(operator: impl Operator + Copy, dense: DMatrix<f64>, values: &[f64]) {
    fn check(operator: impl Operator, dense: &DMatrix<f64>, values: &[f64]) {
        assert_eq!(operator.shape(), dense.shape());
        let width = dense.ncols();
        let x = DVector::from_column_slice(&values[..width]);
        assert_close(&operator.times(x.as_slice()).unwrap(), (dense * x).as_slice());
        let t = DMatrix::from_column_slice(width, width, &values[..width * width]);
        let ours = operator.two_sided(t.as_slice().to_vec()).unwrap();
        assert_close(&ours, (dense * t * dense.transpose()).as_slice());
    }
    check(operator, &dense, values);
    check(operator.transpose(), &dense.transpose(), values);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(24) })]

    #[test]
    fn operators_equal_their_matrices(d in 1..=5usize, values in prop::collection::vec(-1.0..1.0, 1024)) {
        let (l, m, n) = (TotalToClosed::new(d)?, ClosedToSobol::new(d)?, SobolToShapley::new(d)?);
        assert_acts_as(l, dense_l(d), &values);
        assert_acts_as(m, dense_m(d), &values);
        assert_acts_as(n, dense_n(d), &values);
        assert_acts_as(l.then(m).then(n), dense_n(d) * dense_m(d) * dense_l(d), &values);
    }

    #[test]
    fn set_functions_transform_as_the_matrices_do(values in prop::collection::vec(-1.0..1.0, 16)) {
        let (f, x) = (SetFunction::new(values.clone())?, DVector::from_vec(values));
        let (m, zeta) = (dense_m(4), dense_m(4).abs());
        assert_close(f.clone().dual().values(), (dense_l(4) * &x).as_slice());
        assert_close(f.clone().mobius().values(), (&m * &x).as_slice());
        assert_close(f.clone().zeta().values(), (&zeta * &x).as_slice());
        assert_close(f.clone().superset_mobius().values(), (m.transpose() * &x).as_slice());
        assert_close(f.superset_zeta().values(), (zeta.transpose() * &x).as_slice());
    }
}

#[test]
fn wrong_sizes_are_errors() {
    let m = ClosedToSobol::new(2).unwrap();
    assert_eq!(m.times(&[0.0; 8]), Err(ShapeError::Mismatch { expected: 4, found: 8 }));
    assert_eq!(m.two_sided(vec![0.0; 4]), Err(ShapeError::Mismatch { expected: 16, found: 4 }));
    assert!(m.then(SobolToShapley::new(3).unwrap()).times(&[0.0; 4]).is_err());
    assert_eq!(SetFunction::new(vec![0.0; 3]), Err(ShapeError::NotPowerOfTwo { len: 3 }));
    assert_eq!(TotalToClosed::new(64).unwrap_err(), ShapeError::TooManyFactors { factors: 64 });
}
