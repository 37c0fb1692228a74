//! The kernel alone, for spotting regressions: `cargo bench -p bench-kernel`.

use criterion::{BenchmarkId, Criterion, Throughput};
use mobius_kernel::{Backend, Element, Layout, MatrixMut, Plan, Side, Transform};

/// Times batches of `len` values in all. They are zeros, which no number of runs can overflow.
fn batch<T: Element + Default>(c: &mut Criterion, group: &str, d: u32, len: usize, plan: Plan<T>) {
    let mut values = vec![T::default(); len];
    c.benchmark_group(group).throughput(Throughput::Elements(len as u64)).bench_function(
        BenchmarkId::from_parameter(d),
        |b| {
            b.iter(|| plan.apply_batch(&mut values).unwrap());
        },
    );
}

fn vectors<T: Element + Default>(c: &mut Criterion, name: &str, transform: Transform<T>) {
    for d in [2, 4, 8, 12, 16, 20, 24] {
        batch(c, name, d, 1 << d, Plan::new(transform, 1 << d).unwrap());
    }
}

fn matrices(c: &mut Criterion) {
    let n = 1 << 10;
    let plan = Plan::new(Transform::Mobius, n).unwrap();
    for stride in [n, n + 8] {
        let mut values = vec![0.0; n * stride];
        for side in [Side::Left, Side::Right, Side::Both] {
            c.bench_function(&format!("matrix/{side:?}/stride {stride}"), |b| {
                b.iter(|| {
                    let matrix =
                        MatrixMut::with_stride(&mut values, (n, n), Layout::ColumnMajor, stride);
                    plan.apply_matrix(matrix.unwrap(), side).unwrap();
                });
            });
        }
    }
}

fn main() {
    let c = &mut Criterion::default().configure_from_args();
    vectors::<f64>(c, "mobius f64", Transform::Mobius);
    vectors::<u64>(c, "mobius u64", Transform::Mobius);
    vectors::<f64>(c, "hadamard f64", Transform::WalshHadamard);
    vectors::<f32>(c, "hadamard f32", Transform::WalshHadamard);
    vectors(c, "kronecker f64", Transform::Kronecker([[0.75, 0.25], [0.25, 0.75]]));
    let hadamard = |d: u32| Plan::<f64>::new(Transform::WalshHadamard, 1 << d).unwrap();
    for d in [2, 4, 8] {
        batch(c, "batch", d, 1 << 15, hadamard(d));
    }
    for backend in Backend::available() {
        batch(c, &backend.to_string(), 12, 1 << 12, hadamard(12).with_backend(backend).unwrap());
    }
    matrices(c);
    c.final_summary();
}
