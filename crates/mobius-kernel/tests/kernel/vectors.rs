use mobius_kernel::{
    Error, Transform, mobius, superset_mobius, superset_zeta, walsh_hadamard, zeta,
};

use crate::oracle::{Number, assert_gives, entry, level_by_level, noise, transforms};
use crate::plans;

#[test]
fn every_transform_is_the_dense_kronecker_power() {
    for (transform, matrix) in transforms::<f64>() {
        for d in 0..=8 {
            let input: Vec<i64> = noise::<i64>(1 << d).iter().map(|n| n % 1000).collect();
            let product = |i| (0..1 << d).map(|j| entry(matrix, d, i, j) * input[j]).sum::<i64>();
            let expected: Vec<f64> = (0..1 << d).map(|i| product(i) as f64).collect();
            for plan in plans(transform, 1 << d) {
                let mut values: Vec<f64> = input.iter().map(|&n| n as f64).collect();
                plan.apply(&mut values).unwrap();
                assert_eq!(values, expected, "{plan:?}");
            }
        }
    }
}

#[test]
fn the_functions_are_the_transforms_they_name() {
    type Function = fn(&mut [f64]) -> Result<(), Error>;
    let functions: [Function; 5] = [zeta, mobius, superset_zeta, superset_mobius, walsh_hadamard];
    for (function, (transform, matrix)) in functions.into_iter().zip(transforms::<f64>()) {
        let input = noise(512);
        let mut expected = input.clone();
        level_by_level(matrix, &mut expected, (0, 1, 512));
        assert_gives(&input, 2, |values| function(values).unwrap(), &expected, transform);
    }
}

fn check_batch<T: Number>(
    (transform, matrix): (Transform<T>, [[i8; 2]; 2]),
    d: u32,
    count: usize,
    offsets: &[usize],
) {
    let input = noise::<T>(count << d);
    let mut expected = input.clone();
    (0..count).for_each(|i| level_by_level(matrix, &mut expected, (i << d, 1, 1 << d)));
    for plan in plans(transform, 1 << d) {
        for &offset in offsets {
            let work = |values: &mut [T]| plan.apply_batch(values).unwrap();
            assert_gives(&input, offset, work, &expected, (plan, count));
        }
    }
}

fn check_type<T: Number>() {
    let every_offset: Vec<usize> = (0..64 / size_of::<T>()).collect();
    for transform in transforms::<T>() {
        for d in 0..=11 {
            check_batch(transform, d, 1, &every_offset);
            for count in [0, 3, 21] {
                check_batch(transform, d, count, &[1]);
            }
        }
        for d in 12..=17 {
            check_batch(transform, d, 1, &[0, 3]);
        }
    }
}

#[test]
fn floats_have_the_same_bits_on_every_back_end_and_alignment() {
    check_type::<f64>();
    check_type::<f32>();
}

#[test]
fn integers_wrap() {
    check_type::<u64>();
    check_type::<i64>();
    check_type::<u32>();
    check_type::<i32>();
}

#[test]
fn vectors_and_batches_beyond_the_caches() {
    let [_, mobius, .., walsh_hadamard, _] = transforms::<f64>();
    for d in 18..=22 {
        check_batch(walsh_hadamard, d, 1, &[2]);
    }
    check_batch(mobius, 23, 1, &[2]);
    for (d, count) in [(1, 300_001), (6, 9_001), (13, 67), (17, 3)] {
        check_batch(mobius, d, count, &[0, 5]);
    }
}

#[test]
fn what_is_not_finite_reaches_only_the_entries_that_depend_on_it() {
    let sparse = [[[2, 0], [-1, 1]], [[0, 1], [1, 0]], [[1, 3], [0, 0]]]
        .map(|matrix| (Transform::Kronecker(matrix.map(|row| row.map(f64::from))), matrix));
    for (transform, matrix) in transforms::<f64>().into_iter().chain(sparse) {
        for plan in plans(transform, 256) {
            for (j, poison) in (0..256).zip([f64::NAN, f64::INFINITY, -f64::INFINITY].repeat(86)) {
                let mut values = noise::<f64>(256);
                values[j] = poison;
                plan.apply(&mut values).unwrap();
                for (i, value) in values.iter().enumerate() {
                    assert_eq!(value.is_finite(), entry(matrix, 8, i, j) == 0, "{plan:?} {i} {j}");
                }
            }
        }
    }
}

#[test]
fn zeros_keep_their_signs() {
    fn check<T: Number>(input: &[T]) {
        for (transform, matrix) in transforms() {
            let mut expected = input.to_vec();
            level_by_level(matrix, &mut expected, (0, 1, input.len()));
            for plan in plans(transform, input.len()) {
                assert_gives(input, 1, |values| plan.apply(values).unwrap(), &expected, plan);
            }
        }
    }

    let mixed: Vec<f64> = noise::<f64>(512).iter().map(|&sign| 0f64.copysign(sign)).collect();
    for input in [mixed, vec![-0.0; 512]] {
        check(&input);
        check(&Vec::from_iter(input.iter().map(|&zero| zero as f32)));
    }
}

#[cfg(feature = "rayon")]
#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let [.., (transform, matrix), _] = transforms::<f64>();
    let input = noise(1 << 19);
    let mut expected = input.clone();
    level_by_level(matrix, &mut expected, (0, 1, 1 << 19));
    let plan = mobius_kernel::Plan::new(transform, 1 << 19).unwrap().parallel();
    for threads in [1, 2, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let work = |values: &mut [f64]| pool.install(|| plan.apply(values)).unwrap();
        assert_gives(&input, 2, work, &expected, threads);
    }
}
