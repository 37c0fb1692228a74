use mobius_kernel::{Backend, Error, Layout, MatrixMut, Plan, Side, Transform, zeta};

#[test]
fn a_length_that_is_not_a_power_of_two_is_refused() {
    for len in [0, 3, 6, 1000] {
        let mut values = vec![1.0; len];
        let error = zeta(&mut values).unwrap_err();
        assert_eq!(error, Error::NotPowerOfTwo { len });
        assert!(error.to_string().contains(&format!("{len} is not a power of two")));
        assert_eq!(values, vec![1.0; len]);
    }
}

#[test]
fn a_plan_refuses_other_lengths_before_it_writes() {
    let plan = Plan::new(Transform::Zeta, 4).unwrap();
    let mut values = [1; 8];
    let mismatch = |found| Err(Error::LengthMismatch { expected: 4, found });
    assert_eq!(plan.apply(&mut values), mismatch(8));
    let incomplete = Error::IncompleteBatch { vector_len: 4, batch_len: 6 };
    assert_eq!(plan.apply_batch(&mut values[..6]), Err(incomplete));
    for layout in [Layout::RowMajor, Layout::ColumnMajor] {
        for (shape, side) in [((2, 4), Side::Left), ((4, 2), Side::Right), ((4, 2), Side::Both)] {
            let matrix = MatrixMut::new(&mut values, shape, layout).unwrap();
            assert_eq!(plan.apply_matrix(matrix, side), mismatch(2));
        }
    }
    assert_eq!(values, [1; 8]);
}

#[test]
fn a_matrix_must_fit_its_slice() {
    let mut values = [0.0; 10];
    let mut view = |shape, stride| {
        MatrixMut::with_stride(&mut values, shape, Layout::RowMajor, stride).map(|_| ())
    };
    assert_eq!(view((2, 4), 6), Ok(()));
    assert_eq!(view((2, 4), 7), Err(Error::SliceTooShort { len: 10, needed: 11 }));
    assert_eq!(view((2, 4), 3), Err(Error::StrideTooShort { stride: 3, needed: 4 }));
    let overflow = Error::SliceTooShort { len: 10, needed: usize::MAX };
    assert_eq!(view((3, 4), usize::MAX / 2 + 1), Err(overflow));
}

#[test]
fn a_back_end_of_another_architecture_is_refused() {
    let foreign = if cfg!(target_arch = "aarch64") { Backend::Avx2 } else { Backend::Neon };
    let plan = Plan::<f64>::new(Transform::Zeta, 4).unwrap();
    assert_eq!(plan.with_backend(foreign).unwrap_err(), Error::BackendUnavailable(foreign));
}
