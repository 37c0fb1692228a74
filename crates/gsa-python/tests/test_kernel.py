from functools import reduce

import mobius_gsa as gsa
import numpy as np
import pytest

MATRICES = {
    "zeta": [[1, 0], [1, 1]],
    "mobius": [[1, 0], [-1, 1]],
    "superset_zeta": [[1, 1], [0, 1]],
    "superset_mobius": [[1, -1], [0, 1]],
    "walsh_hadamard": [[1, 1], [1, -1]],
}


def dense(name, levels):
    return reduce(np.kron, [np.array(MATRICES[name])] * levels)


def integers(*shape):
    return np.random.default_rng(0).integers(0, 100, shape)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i8", "i4", "u8", "u4", ">f8", "q"])
@pytest.mark.parametrize("name", MATRICES)
def test_each_transform_is_its_kronecker_power(name, dtype):
    values = integers(64).astype(dtype)
    getattr(gsa.kernel, name)(values)
    np.testing.assert_array_equal(values, (dense(name, 6) @ integers(64)).astype(dtype))


@pytest.mark.parametrize("order", "CF")
def test_matrices_go_along_the_axis_in_either_order(order):
    lines, columns = (integers(8, 8).copy(order) for _ in range(2))
    gsa.kernel.zeta(lines)
    gsa.kernel.zeta(columns, axis=0)
    np.testing.assert_array_equal(lines, integers(8, 8) @ dense("zeta", 3).T)
    np.testing.assert_array_equal(columns, dense("zeta", 3) @ integers(8, 8))


def test_a_strided_view_leaves_its_gaps_alone():
    values, expected = integers(16), integers(16)
    gsa.kernel.mobius(values[::-2])
    expected[::-2] = dense("mobius", 3) @ expected[::-2]
    np.testing.assert_array_equal(values, expected)


def test_threads_change_no_bit():
    one, two = (np.random.default_rng(0).random(1 << 20) for _ in range(2))
    gsa.kernel.walsh_hadamard(one)
    gsa.kernel.walsh_hadamard(two, threads=2)
    np.testing.assert_array_equal(one, two)


@pytest.mark.parametrize(
    ("array", "error", "message"),
    [
        ([1.0, 2.0], TypeError, "not a list"),
        (np.zeros(4, np.complex64), TypeError, "complex64"),
        (np.zeros(4, np.int16), TypeError, "int16"),
        (np.zeros(6), gsa.InputError, "power of two"),
        (np.zeros(0), gsa.InputError, "power of two"),
        (np.broadcast_to(1.0, 4), gsa.InputError, "read-only"),
    ],
)
def test_what_cannot_be_done_in_place_is_refused(array, error, message):
    with pytest.raises(error, match=message):
        gsa.kernel.mobius(array)
