use mobius_kernel::{Layout, MatrixMut, Plan, Side, Transform};
use nalgebra::DMatrix;

use crate::oracle::{Number, assert_gives, entry, level_by_level, noise, transforms};
use crate::plans;

const SIDES: [Side; 3] = [Side::Left, Side::Right, Side::Both];

/// Checks a matrix whose untransformed side, if any, has `other` entries. The gaps between its
/// lines hold noise too, which must survive.
fn check<T: Number>(
    (transform, matrix): (Transform<T>, [[i8; 2]; 2]),
    (len, other, gap): (usize, usize, usize),
    side: Side,
    layout: Layout,
) {
    let (rows, columns) = match side {
        Side::Left => (len, other),
        Side::Right => (other, len),
        _ => (len, len),
    };
    let (stride, size, down, right) = match layout {
        Layout::RowMajor => (columns + gap, rows * (columns + gap), columns + gap, 1),
        _ => (rows + gap, columns * (rows + gap), 1, rows + gap),
    };
    let each_column = (0..columns).filter(|_| side != Side::Right).map(|j| (j * right, down, rows));
    let each_row = (0..rows).filter(|_| side != Side::Left).map(|i| (i * down, right, columns));
    let lines: Vec<_> = match layout {
        Layout::RowMajor => each_row.chain(each_column).collect(),
        _ => each_column.chain(each_row).collect(),
    };
    let input = noise::<T>(size);
    let mut expected = input.clone();
    lines.into_iter().for_each(|line| level_by_level(matrix, &mut expected, line));
    for plan in plans(transform, len) {
        let work = |values: &mut [T]| {
            let view = MatrixMut::with_stride(values, (rows, columns), layout, stride).unwrap();
            plan.apply_matrix(view, side).unwrap();
        };
        assert_gives(&input, other % 8, work, &expected, (plan, side, layout, other, gap));
    }
}

fn check_every_way<T: Number>(
    transform: (Transform<T>, [[i8; 2]; 2]),
    sides: &[Side],
    (len, other): (usize, usize),
) {
    for &side in sides {
        for layout in [Layout::RowMajor, Layout::ColumnMajor] {
            for gap in [0, 3, 16] {
                check(transform, (len, other, gap), side, layout);
            }
        }
    }
}

#[test]
fn small_matrices_of_every_shape_and_layout() {
    for len in [1, 2, 4, 8, 16, 32, 128] {
        for other in [0, 1, 3, 8, 9, 17, 37] {
            for transform in transforms::<f64>() {
                check_every_way(transform, &SIDES, (len, other));
            }
            check_every_way(transforms::<i32>()[3], &SIDES, (len, other));
        }
    }
}

#[test]
fn large_tall_and_wide_matrices() {
    let walsh_hadamard = transforms::<f64>()[4];
    check_every_way(walsh_hadamard, &SIDES, (512, 515));
    for shape in [(1 << 15, 3), (1 << 13, 21), (2, 70_001), (16, 9_002)] {
        check_every_way(walsh_hadamard, &[Side::Left], shape);
    }
}

#[test]
fn a_matrix_with_gaps_beyond_the_caches() {
    check(transforms::<f64>()[1], (1 << 10, 1_203, 5), Side::Left, Layout::RowMajor);
}

#[test]
fn an_empty_matrix_may_have_any_shape_and_stride() {
    let huge = 1 << (usize::BITS - 1);
    let plan = Plan::<f64>::new(Transform::Zeta, huge).unwrap();
    for layout in [Layout::RowMajor, Layout::ColumnMajor] {
        for (shape, side) in [((huge, 0), Side::Left), ((0, huge), Side::Right)] {
            for stride in [huge, usize::MAX] {
                let view = MatrixMut::with_stride(&mut [], shape, layout, stride).unwrap();
                assert_eq!(plan.apply_matrix(view, side), Ok(()));
            }
        }
    }
}

/// Entries small enough for dense products to be exact.
fn whole(i: usize, j: usize) -> f64 {
    ((i * 31 + j * j * 17) % 23) as f64 - 11.0
}

fn dense_product(side: Side, d: u32) -> DMatrix<f64> {
    let k = DMatrix::from_fn(1 << d, 1 << d, |i, j| entry([[1, 0], [-1, 1]], d, i, j) as f64);
    let a = DMatrix::from_fn(1 << d, 1 << d, whole);
    match side {
        Side::Left => k * a,
        Side::Right => a * k.transpose(),
        _ => &k * a * k.transpose(),
    }
}

#[test]
fn nalgebra_matrices_and_views_go_in_without_a_copy() {
    let plan = Plan::new(Transform::Mobius, 32).unwrap();
    for side in SIDES {
        let mut a = DMatrix::from_fn(32, 32, whole);
        let view = MatrixMut::new(a.as_mut_slice(), (32, 32), Layout::ColumnMajor).unwrap();
        plan.apply_matrix(view, side).unwrap();
        assert_eq!(a, dense_product(side, 5));

        let mut large = DMatrix::from_fn(45, 40, whole);
        let mut expected = large.clone();
        expected.view_mut((0, 0), (32, 32)).copy_from(&a);
        let corner =
            MatrixMut::with_stride(large.as_mut_slice(), (32, 32), Layout::ColumnMajor, 45);
        plan.apply_matrix(corner.unwrap(), side).unwrap();
        assert_eq!(large, expected);
    }
}

#[cfg(feature = "faer")]
#[test]
fn faer_matrices_and_views_go_in_without_a_copy() {
    for d in [0, 1, 2, 5] {
        let len = 1 << d;
        let plan = Plan::new(Transform::Mobius, len).unwrap();
        for side in SIDES {
            let product = dense_product(side, d);
            let expected = faer::Mat::from_fn(len + 3, len + 1, |i, j| {
                product.get((i, j)).copied().unwrap_or(whole(i, j))
            });

            let mut a = faer::Mat::from_fn(len + 3, len + 1, whole);
            let corner = a.as_mut().submatrix_mut(0, 0, len, len);
            plan.apply_matrix(corner.try_into().unwrap(), side).unwrap();
            assert_eq!(a, expected);

            let mut b = faer::Mat::from_fn(len + 1, len + 3, |j, i| whole(i, j));
            let row_major = b.as_mut().transpose_mut().submatrix_mut(0, 0, len, len);
            plan.apply_matrix(row_major.try_into().unwrap(), side).unwrap();
            assert_eq!(b.transpose(), expected.as_ref());
        }
    }
}

#[cfg(feature = "faer")]
#[test]
fn a_reversed_faer_view_is_refused() {
    use mobius_kernel::Error::UnsupportedStrides;

    let mut a = faer::Mat::from_fn(8, 8, whole);
    let upside_down = MatrixMut::try_from(a.as_mut().reverse_rows_mut());
    assert!(matches!(upside_down, Err(UnsupportedStrides { row_stride: -1, .. })));
    let mirrored = MatrixMut::try_from(a.as_mut().reverse_cols_mut());
    assert!(matches!(mirrored, Err(UnsupportedStrides { column_stride: ..0, .. })));
}

/// Lines a multiple of 256 MiB apart have passes of their own. Only the pages in use take memory.
#[test]
fn lines_far_apart() {
    fn check<T: Number + Default>(lines: usize, stride_bytes: usize, width: usize) {
        let stride = stride_bytes / size_of::<T>();
        let mut values = vec![T::default(); (lines - 1) * stride + width + 1];
        // Each line is followed by a value that must survive.
        let input = noise::<T>(lines * (width + 1));
        for (transform, matrix) in transforms::<T>() {
            let mut expected = input.clone();
            (0..width).for_each(|j| level_by_level(matrix, &mut expected, (j, width + 1, lines)));
            for plan in plans(transform, lines) {
                let work = |dense: &mut [T]| {
                    for (line, from) in values.chunks_mut(stride).zip(dense.chunks(width + 1)) {
                        line[..=width].copy_from_slice(from);
                    }
                    let shape = (lines, width);
                    let view = MatrixMut::with_stride(&mut values, shape, Layout::RowMajor, stride);
                    plan.apply_matrix(view.unwrap(), Side::Left).unwrap();
                    for (line, to) in values.chunks(stride).zip(dense.chunks_mut(width + 1)) {
                        to.copy_from_slice(&line[..=width]);
                    }
                };
                assert_gives(&input, 0, work, &expected, (plan, stride_bytes, width));
            }
        }
    }

    for (lines, stride_bytes) in [(2, 256 << 20), (8, 128 << 20), (8, 64 << 20), (64, 8 << 20)] {
        for width in [3, 8, 1_101] {
            check::<f64>(lines, stride_bytes, width);
            check::<f32>(lines, stride_bytes, width);
        }
    }
}
