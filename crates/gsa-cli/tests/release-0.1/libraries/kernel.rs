use std::fmt::{Debug, Display};
use std::hash::Hash;

use mobius_kernel::{Backend, Element, Error, Layout, MatrixMut, Plan, Side, Transform};

use crate::Tested;

functions! {
    mobius_kernel::zeta(&mut [f64]) -> Result<(), Error>;
    mobius_kernel::mobius(&mut [f32]) -> Result<(), Error>;
    mobius_kernel::superset_zeta(&mut [u64]) -> Result<(), Error>;
    mobius_kernel::superset_mobius(&mut [u32]) -> Result<(), Error>;
    mobius_kernel::walsh_hadamard(&mut [i64]) -> Result<(), Error>;
    Backend::best() -> Backend;
    Plan::new(Transform<i32>, usize) -> Result<Plan<i32>, Error>;
    Plan::with_backend(Plan<i32>, Backend) -> Result<Plan<i32>, Error>;
    Plan::parallel(Plan<i32>) -> Plan<i32>;
    Plan::apply(&Plan<i32>, &mut [i32]) -> Result<(), Error>;
    Plan::apply_batch(&Plan<i32>, &mut [i32]) -> Result<(), Error>;
    Plan::apply_matrix(&Plan<i32>, MatrixMut<i32>, Side) -> Result<(), Error>;
    MatrixMut::new(&mut [i32], (usize, usize), Layout) -> Result<MatrixMut<i32>, Error>;
    MatrixMut::with_stride(&mut [i32], (usize, usize), Layout, usize) -> Result<MatrixMut<i32>, Error>;
}
const _: unsafe fn(
    *mut f64,
    (usize, usize),
    (isize, isize),
) -> Result<MatrixMut<'static, f64>, Error> = MatrixMut::from_raw_parts;

variants! {
    Backend { Avx512, Avx2, Neon, Portable }
    Side { Left, Right, Both }
    Layout { RowMajor, ColumnMajor }
    Transform<f64> { Zeta, Mobius, SupersetZeta, SupersetMobius, WalshHadamard, Kronecker([[f64; 2]; 2]) }
    Error {
        NotPowerOfTwo { len: usize },
        LengthMismatch { expected: usize, found: usize },
        IncompleteBatch { vector_len: usize, batch_len: usize },
        StrideTooShort { stride: usize, needed: usize },
        SliceTooShort { len: usize, needed: usize },
        UnsupportedStrides { row_stride: isize, column_stride: isize },
        BackendUnavailable(Backend),
    }
}

traits! {
    [Element] for f64, f32, u64, u32, i64, i32;
    [Copy + Debug + Eq] for Backend, Error, Layout, Side;
    [Copy + Debug + Send + Sync] for Plan<f64>, Transform<f64>;
    [PartialEq] for Transform<f64>;
    [Display + Hash] for Backend;
    [std::error::Error + Send + Sync] for Error;
    [Debug + TryFrom<faer::MatMut<'static, f64>, Error = Error>] for MatrixMut<f64>;
}

#[test]
fn vectors_are_transformed_in_place() -> Tested {
    let mut values = [1, 2, 3, 4];
    mobius_kernel::zeta(&mut values)?;
    assert_eq!(values, [1, 3, 4, 10]);
    mobius_kernel::mobius(&mut values)?;
    mobius_kernel::superset_zeta(&mut values)?;
    assert_eq!(values, [10, 6, 7, 4]);
    mobius_kernel::superset_mobius(&mut values)?;
    mobius_kernel::walsh_hadamard(&mut values)?;
    assert_eq!(values, [10, -2, -4, 0]);
    assert_eq!(mobius_kernel::zeta(&mut [0.0; 3]), Err(Error::NotPowerOfTwo { len: 3 }));
    Ok(())
}

#[test]
fn a_plan_takes_batches_and_matrices_on_every_backend() -> Tested {
    for backend in Backend::available() {
        let plan = Plan::new(Transform::Kronecker([[1.0, 2.0], [3.0, 4.0]]), 2)?;
        let plan = plan.with_backend(backend)?.parallel();
        let mut values = [1.0, 0.0, 0.0, 1.0];
        plan.apply_batch(&mut values)?;
        assert_eq!(values, [1.0, 3.0, 2.0, 4.0]);

        let mut identity = [1.0, 0.0, 0.0, 1.0];
        plan.apply_matrix(MatrixMut::new(&mut identity, (2, 2), Layout::RowMajor)?, Side::Both)?;
        assert_eq!(identity, [5.0, 11.0, 11.0, 25.0]);
    }
    Ok(())
}
