//! The transforms, on NumPy's memory.

use mobius_kernel::{Plan, Transform};
use numpy::{PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::refusal;
use crate::work::pool;

#[derive(FromPyObject)]
pub(crate) enum Vectors<'py> {
    F64(Bound<'py, PyArray2<f64>>),
    F32(Bound<'py, PyArray2<f32>>),
    I64(Bound<'py, PyArray2<i64>>),
    I32(Bound<'py, PyArray2<i32>>),
    U64(Bound<'py, PyArray2<u64>>),
    U32(Bound<'py, PyArray2<u32>>),
}

/// Transforms each line of a C-ordered matrix in place.
#[pyfunction]
pub(crate) fn transform(name: &str, vectors: Vectors<'_>, threads: Option<usize>) -> PyResult<()> {
    match vectors {
        Vectors::F64(vectors) => apply(name, &vectors, threads),
        Vectors::F32(vectors) => apply(name, &vectors, threads),
        Vectors::I64(vectors) => apply(name, &vectors, threads),
        Vectors::I32(vectors) => apply(name, &vectors, threads),
        Vectors::U64(vectors) => apply(name, &vectors, threads),
        Vectors::U32(vectors) => apply(name, &vectors, threads),
    }
}

fn apply<T: mobius_kernel::Element + numpy::Element>(
    name: &str,
    vectors: &Bound<'_, PyArray2<T>>,
    threads: Option<usize>,
) -> PyResult<()> {
    let transform = match name {
        "zeta" => Transform::Zeta,
        "mobius" => Transform::Mobius,
        "superset_zeta" => Transform::SupersetZeta,
        "superset_mobius" => Transform::SupersetMobius,
        "walsh_hadamard" => Transform::WalshHadamard,
        _ => return Err(refusal(format!("there is no transform `{name}`"))),
    };
    let plan = Plan::new(transform, vectors.shape()[1]).map_err(refusal)?;
    let mut borrowed = vectors.try_readwrite()?;
    // Unlike NumPy's own `as_slice_mut`, this refuses Fortran order.
    let values = borrowed.as_array_mut().into_slice();
    let values = values.ok_or_else(|| refusal("the array must be in C order"))?;
    vectors.py().detach(|| {
        let applied = match threads {
            Some(1) => plan.apply_batch(values),
            _ => pool(threads)?.install(|| plan.parallel().apply_batch(values)),
        };
        applied.map_err(refusal)
    })
}
