//! The contenders that are written in Rust, behind one C function for `compare.py`.

mod baselines;
mod sparse;

use std::ffi::{CStr, c_char};
use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Instant;

use mobius_kernel::{Backend, Layout, MatrixMut, Plan, Side, Transform};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Kept between timings, as a program keeps its pool: new threads may start on one core.
static TWO_THREADS: LazyLock<ThreadPool> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(2).build().unwrap());

/// Runs a contender `repeats` times on `len` values, which it leaves transformed, and returns the
/// seconds a run. `backend` is the name of a back end, or empty for the best; if the CPU lacks it
/// the answer is NaN.
///
/// # Safety
/// The names must be C strings, and `values` an exclusive borrow of `len` values.
#[allow(unsafe_code, reason = "an entry point for Python's ctypes")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seconds(
    contender: *const c_char,
    backend: *const c_char,
    d: u32,
    values: *mut f64,
    len: usize,
    repeats: u32,
) -> f64 {
    // SAFETY: the caller's promise.
    let (contender, backend, values) = unsafe {
        let text = |name| CStr::from_ptr(name).to_string_lossy();
        (text(contender), text(backend), std::slice::from_raw_parts_mut(values, len))
    };
    Backend::available()
        .find(|available| backend.is_empty() || available.to_string() == backend)
        .map_or(f64::NAN, |backend| run(&contender, backend, d, values, repeats))
}

fn run(contender: &str, backend: Backend, d: u32, values: &mut [f64], repeats: u32) -> f64 {
    let n = 1 << d;
    let plan = |transform| Plan::new(transform, n).unwrap().with_backend(backend).unwrap();
    let (mobius, hadamard) = (plan(Transform::Mobius), plan(Transform::WalshHadamard));
    match contender {
        "Möbius" => time(values, repeats, |values| mobius.apply_batch(values).unwrap()),
        "Walsh–Hadamard" => time(values, repeats, |values| hadamard.apply_batch(values).unwrap()),
        "Walsh–Hadamard, two threads" => {
            let plan = hadamard.parallel();
            TWO_THREADS.broadcast(|_| ());
            TWO_THREADS
                .install(|| time(values, repeats, |values| plan.apply_batch(values).unwrap()))
        }
        "Möbius, both sides" => time(values, repeats, |values| {
            let matrix = MatrixMut::new(values, (n, n), Layout::ColumnMajor).unwrap();
            mobius.apply_matrix(matrix, Side::Both).unwrap();
        }),
        "triple loop" => time(values, repeats, baselines::triple_loop),
        "one pass" => time(values, repeats, baselines::one_pass),
        "faer CSR" => sparse::run(true, d, values, repeats),
        "faer CSC" => sparse::run(false, d, values, repeats),
        _ => panic!("there is no contender `{contender}`"),
    }
}

fn time(values: &mut [f64], repeats: u32, mut work: impl FnMut(&mut [f64])) -> f64 {
    let start = Instant::now();
    for _ in 0..repeats {
        work(black_box(values));
    }
    start.elapsed().as_secs_f64() / f64::from(repeats)
}
