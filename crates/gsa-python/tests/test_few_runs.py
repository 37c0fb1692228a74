import pickle
from concurrent.futures import ThreadPoolExecutor

import mobius_gsa as gsa
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:surrogate:mobius_gsa.StudyWarning")

INPUTS = {"a": (0, 1), "b": (0, 1), "c": (0, 1), "one": 1}
TOTALS = np.array([12, 4, 4]) / 19


def product(x):
    return x[:, 0] + x[:, 1] * x[:, 2] * x[:, 3]


@pytest.fixture(scope="module")
def fitted():
    return gsa.run(product, INPUTS, max_runs=40)


def test_a_small_budget_gives_intervals_tests_and_contrasts(fitted):
    total = fitted.indices("total")
    assert (fitted.method, fitted.runs) == ("surrogate", 40)
    assert (total.low <= TOTALS).all() and (total.high >= TOTALS).all()
    assert (total.high - total.low).max() < 0.01
    assert fitted.test("greater", index="total", inputs="a", than="b")["p_value"] < 1e-6
    gap = fitted.contrast([(1, "total", "b"), (-1, "first_order", "b")])
    assert gap.low <= 1 / 19 <= gap.high < gap.low + 0.01
    with pytest.raises(gsa.InputError, match="no batch sums"):
        fitted.covariance("total")


def test_predictions_take_points_by_place_or_by_name(fitted):
    x = np.column_stack([np.random.default_rng(1).random((5, 3)), np.ones(5)])
    frame = pd.DataFrame(x, columns=list(INPUTS))
    np.testing.assert_allclose(fitted.predict(x), product(x), atol=1e-3)
    np.testing.assert_array_equal(fitted.predict(frame[["c", "one", "a", "b"]]), fitted.predict(x))
    for point in (x[0], frame.iloc[0][::-1], dict(frame.iloc[0])):
        np.testing.assert_allclose(fitted.predict(point), fitted.predict(x)[:1], rtol=1e-12)
    with pytest.raises(gsa.InputError, match=r"\(points, 4\)"):
        fitted.predict(x[:, :3])
    with pytest.raises(gsa.InputError, match="no column .*'c'"):
        fitted.predict(frame.drop(columns="c"))
    with pytest.raises(gsa.InputError, match="finite"):
        fitted.predict([np.nan, 0, 0, 1])
    with pytest.raises(gsa.InputError, match="does not keep"):
        pickle.loads(pickle.dumps(fitted)).predict(x)
    with pytest.raises(gsa.InputError, match="surrogate=True"):
        gsa.run(product, INPUTS, n=64).predict(x)


def test_executors_stores_and_samples_give_the_same_bits(fitted, tmp_path):
    keys = {"surrogate": True, "store": tmp_path / "runs.sqlite", "version": "1"}
    with ThreadPoolExecutor(2) as executor:
        gsa.run(product, INPUTS, n=25, executor=executor, **keys)
        grown = gsa.run(product, INPUTS, n=40, executor=executor, **keys)
    x = gsa.sample(INPUTS, surrogate=True, n=40)
    assert grown.runs_reused == 25
    for result in (grown, gsa.analyze(x, product(x))):
        assert result.to_dict()["outputs"] == fitted.to_dict()["outputs"]


def test_the_covariance_of_few_rows_says_whose_it_is():
    result = gsa.run(product, INPUTS, max_runs=160)
    assert (result.method, result.design) == ("surrogate", "radial")
    with pytest.warns(gsa.StudyWarning, match="design's own estimates"):
        assert result.covariance("total").shape == (3, 3)


def test_a_progress_function_can_stop_a_fit():
    def stop(done, planned):
        raise KeyboardInterrupt

    x = np.random.default_rng(1).random((1500, 4))
    with pytest.raises(KeyboardInterrupt):
        gsa.analyze(x, np.abs(product(x) - 1), dict.fromkeys("abcd", (0, 1)), progress=stop)
